#include "runs/sweep/measures.h"

#include <math.h>

static double positive_or_empty(int64_t value)
{
    return value > 0 ? (double)value : NAN;
}

static bool had_basis(const bu_stats *stats)
{
    return stats->bytes || stats->ftrans;
}

static void take_reinversions(double *value, const bu_stats *stats)
{
    const int64_t causes[] = {stats->cost_loads,        stats->pivot_error_loads,
                              stats->small_pivot_loads, stats->drift_loads,
                              stats->limit_loads,       stats->switch_loads};
    _Static_assert(COUNT(causes) == FOR_OTHER - FOR_COST, "a column for each cause");
    value[FOR_OTHER] = value[REINVERSIONS] = (double)stats->loads;
    for (int i = 0; i < COUNT(causes); i++) {
        value[FOR_COST + i] = (double)causes[i];
        value[FOR_OTHER] = fmax(value[FOR_OTHER] - (double)causes[i], 0);
    }
}

static void take_findings(result_row *row, const replay_findings *found)
{
    row->value[DENSITY] = found->density;
    row->value[RESULT_DENSITY] = found->result_density;
    row->value[FACTOR_ENTRIES] = found->factor_entries;
    row->value[FILL] = found->fill;
    row->value[NUCLEUS] = found->nucleus;
    row->value[BACKWARD_ERROR] = found->backward_error;
    row->error_curve = found->error_curve.text;
    row->entries_curve = found->entries_curve.text;
}

/* A residual grows with the condition of B, so only a backward error is held against a scheme. */
static void judge_accuracy(result_row *row, char *reason, size_t size)
{
    const char *before = *reason ? "; " : "";
    if (row_is_inaccurate(row)) {
        row->status = LP_FAILED;
        append_to(reason, size, "%sbackward error of %.1e, above %g: the scheme is inaccurate",
                  before, row->value[BACKWARD_ERROR], row_backward_error_limit(row));
    } else if (row_has_suspect_residual(row)) {
        append_to(reason, size,
                  "%ssuspect residual of %.1e; --method replay tells an ill-conditioned basis from "
                  "a wrong scheme",
                  before, row->value[RESIDUAL]);
    } else if (row->value[RESIDUAL] > row_residual_limit(row)) {
        append_to(reason, size,
                  "%sresidual of %.1e, but a small backward error: the basis is ill-conditioned",
                  before, row->value[RESIDUAL]);
    }
}

void row_take_counts(result_row *row, const run_result *result, bool is_replay, row_texts *texts)
{
    const lp_outcome *outcome = &result->outcome;
    const bu_stats *stats = &outcome->stats;
    const double pivots = positive_or_empty(stats->updates);
    double *value = row->value;
    row->status = outcome->verdict;
    value[ITERATIONS] = (double)outcome->iterations;
    value[OBJECTIVE] = outcome->objective;
    value[RESIDUAL] = outcome->residual;
    value[SCHEME_BYTES] = stats->bytes_are_partial ? NAN : positive_or_empty(stats->bytes);
    value[BLOCK_SIZE] = positive_or_empty(stats->block_size);
    value[DELAY] = positive_or_empty(stats->delay);
    value[GPU_SHARE] = stats->gpu_share;
    value[PRIMAL_INFEASIBILITY] = outcome->primal_infeasibility;
    value[DUAL_INFEASIBILITY] = outcome->dual_infeasibility;
    value[LAUNCHES] = positive_or_empty(stats->launches) / pivots;
    value[WAITS] = stats->launches ? (double)stats->waits / pivots : NAN;
    value[TRANSFER_BYTES] = stats->launches ? (double)stats->transfer_bytes / pivots : NAN;
    if (had_basis(stats))
        take_reinversions(value, stats);
    if (is_replay)
        take_findings(row, &result->replay);
    *texts->counters = '\0';
    for (int i = 0; i < BU_MOST_COUNTERS && outcome->counters[i].name; i++)
        append_to(texts->counters, sizeof texts->counters, "%s%s=%.15g", i ? " " : "",
                  outcome->counters[i].name, outcome->counters[i].value);
    format_into(texts->reason, sizeof texts->reason, "%s", outcome->reason);
    judge_accuracy(row, texts->reason, sizeof texts->reason);
    row->counters = texts->counters;
    row->reason = texts->reason;
}

void row_take_times(result_row *row, const run_result *result, bool is_replay)
{
    const bu_stats *stats = &result->outcome.stats;
    const double pivots = positive_or_empty(stats->updates);
    double *value = row->value;
    value[UPDATE_S] = stats->update_s / pivots;
    value[FTRAN_S] = stats->ftran_s / pivots;
    value[BTRAN_S] = stats->btran_s / pivots;
    value[SOLVE_S] = result->outcome.solve_s;
    value[SETUP_S] = result->outcome.setup_s;
    if (had_basis(stats)) {
        value[REINVERT_S] = stats->load_s;
        value[FACTORISE_S] = stats->load_s / pivots;
    }
    if (is_replay) {
        value[WALL_S] = result->replay.wall_s;
        row->cost_curve = result->replay.cost_curve.text;
    }
}
