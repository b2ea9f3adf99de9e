#include "lp/run.h"

#include <math.h>
#include <string.h>

#include "base/cores.h"
#include "bu/device/real.h"

const char *const lp_verdict_names[LP_VERDICTS] = {"optimal",     "infeasible",  "unbounded",
                                                   "replayed",    "pivot-limit", "time-limit",
                                                   "not-optimal", "skipped",     "failed"};

const char *const lp_pricing_names[LP_PRICINGS] = {"auto", "dantzig", "devex", "steepest",
                                                   "sketch"};

double lp_resting_value(lp_basis_status basis_status, double lower, double upper)
{
    return isfinite(upper) && (basis_status == LP_AT_UPPER || isinf(lower)) ? upper
           : isfinite(lower)                                                ? lower
                                                                            : 0;
}

lp_answer lp_answer_create(const lp_problem *p, arena *memory)
{
    return (lp_answer){ARENA_NEW(memory, double, p->n), ARENA_NEW(memory, double, p->m),
                       ARENA_NEW(memory, double, p->n),
                       ARENA_NEW(memory, lp_basis_status, p->n + p->m)};
}

void lp_copy_point(const lp_problem *p, lp_answer to, lp_answer from)
{
    if (p->n)
        memcpy(to.values, from.values, (size_t)p->n * sizeof *to.values);
    if (p->m)
        memcpy(to.duals, from.duals, (size_t)p->m * sizeof *to.duals);
}

void lp_copy_point_and_basis(const lp_problem *p, lp_answer to, lp_answer from)
{
    lp_copy_point(p, to, from);
    memcpy(to.basis_status, from.basis_status, (size_t)(p->n + p->m) * sizeof *to.basis_status);
}

bu_status lp_require_double(const lp_options *options, const char *who, bu_error *error)
{
    if (precision_named(options->basis.precision) == BU_DOUBLE)
        return BU_OK;
    return FAIL(error, BU_INVALID,
                "%s does not take --precision single, as its tolerances are finer than the "
                "rounding of a float. Use bu-bench with --method minimal or replay",
                who);
}

bool lp_limit_pivots(lp_options *options, int64_t limit)
{
    const bool lowers = !options->pivot_limit || limit < options->pivot_limit;
    options->pivot_limit = lowers ? limit : options->pivot_limit;
    return lowers;
}

lp_problem lp_with_threads(const lp_problem *p, const lp_options *options)
{
    lp_problem view = *p;
    view.threads = options->basis.threads ? (int)options->basis.threads : default_threads();
    return view;
}

lp_run lp_run_start(const lp_options *options, lp_outcome *outcome)
{
    *outcome = (lp_outcome){.verdict = LP_RUNNING,
                            .objective = NAN,
                            .residual = NAN,
                            .primal_infeasibility = NAN,
                            .dual_infeasibility = NAN,
                            .stats = {.size = sizeof(bu_stats), .gpu_share = NAN},
                            .proof = lp_no_proof};
    return (lp_run){options, outcome, now_seconds(), LP_WATCH_INTERVAL};
}

lp_run lp_run_within(const lp_run *outer, const lp_options *options, lp_outcome *outcome)
{
    lp_run run = lp_run_start(options, outcome);
    outcome->iterations = outer->outcome->iterations;
    outcome->barrier_steps = outer->outcome->barrier_steps;
    run.started = outer->started;
    run.next_watch = outer->next_watch;
    return run;
}

double lp_run_seconds(const lp_run *run)
{
    return now_seconds() - run->started;
}

void lp_run_end(lp_run *run, lp_verdict verdict, const char *reason)
{
    run->outcome->verdict = verdict;
    format_into(run->outcome->reason, sizeof run->outcome->reason, "%s", reason ? reason : "");
}

void lp_run_conclude(lp_run *run, const lp_problem *problem, lp_verdict verdict, lp_proof proof)
{
    lp_outcome *outcome = run->outcome;
    lp_run_end(run, verdict, NULL);
    outcome->proof = proof;
    if (proof.grade == LP_WITHIN_TOLERANCE && proof.worst.share > 0)
        lp_describe_flaw(problem, proof.worst, outcome->reason, sizeof outcome->reason);
}

static void end_at_time_limit(lp_run *run)
{
    const double limit = run->options->time_limit;
    if (limit > 0 && lp_run_seconds(run) >= limit)
        lp_run_end(
            run, LP_STOPPED_EARLY,
            format_short("stopped early at the time limit of %s", format_seconds(limit).text).text);
}

bool lp_run_at_limit(lp_run *run)
{
    const lp_options *options = run->options;
    int64_t done = run->outcome->iterations;
    if (options->pivot_limit && done >= options->pivot_limit)
        lp_run_end(run, LP_PIVOT_LIMIT,
                   format_short("stopped at the limit of %ld pivots", (long)done).text);
    /* One pivot always runs, so that even the slowest scheme yields a time for it. */
    else if (done + run->outcome->barrier_steps > 0)
        end_at_time_limit(run);
    return run->outcome->verdict != LP_RUNNING;
}

bool lp_run_interrupted(lp_run *run, const char *phase)
{
    if (run->outcome->verdict == LP_RUNNING)
        end_at_time_limit(run);
    if (run->outcome->verdict == LP_RUNNING && lp_run_watch_due(run))
        lp_run_watch(run, (lp_progress){.objective = NAN, .phase = phase});
    return run->outcome->verdict == LP_STOPPED_EARLY;
}

bool lp_run_watch_due(lp_run *run)
{
    return run->options->watch && lp_run_seconds(run) >= run->next_watch;
}

bool lp_run_watch(lp_run *run, lp_progress progress)
{
    progress.iterations = run->outcome->iterations;
    if (progress.phase && strcmp(progress.phase, LP_BARRIER_PHASE) == 0)
        progress.barrier_steps = run->outcome->barrier_steps + 1;
    progress.seconds = lp_run_seconds(run);
    run->next_watch = progress.seconds + LP_WATCH_INTERVAL;
    const char *reason = run->options->watch(run->options->user, &progress);
    if (reason)
        lp_run_end(run, LP_STOPPED_EARLY, reason);
    return reason != NULL;
}

bool lp_run_must_stop(lp_run *run, bu_basis *basis)
{
    if (lp_run_at_limit(run))
        return true;
    if (!lp_run_watch_due(run))
        return false;
    bu_stats stats = {.size = sizeof stats};
    if (basis)
        bu_get_stats(basis, &stats);
    return lp_run_watch(run, (lp_progress){.update_s = stats.update_s, .objective = NAN});
}

void lp_add_counters(lp_outcome *outcome, const bu_basis *basis)
{
    double value;
    for (int i = 0;
         i < BU_MOST_COUNTERS && bu_get_counter(basis, i, &outcome->counters[i].name, &value); i++)
        outcome->counters[i].value += value;
}

bu_status lp_run_collect(lp_run *run, bu_basis *basis)
{
    lp_outcome *outcome = run->outcome;
    memset(outcome->counters, 0, sizeof outcome->counters);
    lp_add_counters(outcome, basis);
    for (outcome->step_count = 0; outcome->step_count < LP_MOST_STEPS; outcome->step_count++) {
        bu_step_stats *step = &outcome->steps[outcome->step_count];
        step->size = sizeof *step;
        if (!bu_get_step(basis, outcome->step_count, step))
            break;
    }
    return bu_get_stats(basis, &outcome->stats);
}

bu_status lp_basis_result(const bu_basis *basis, bu_status status, bu_error *error)
{
    return status == BU_OK ? BU_OK : FAIL(error, status, "%s", bu_last_error(basis)->message);
}
