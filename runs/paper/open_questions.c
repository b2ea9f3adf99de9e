/* The experiments that Shah et al. (2020) only remark on, or leave for later: single precision
 * (their sections III-E and V), and an inverse on several GPUs (VI). */
#include <math.h>

#include "plots/summary.h"
#include "runs/paper/items.h"

static const cell *in_double(const results *r, const cell *c)
{
    return find_cell(r, (pick){.scheme = c->row->scheme, .precision = "double"}, c);
}

static bool is_single(const cell *c)
{
    return picks((pick){.precision = "single"}, c);
}

static void draw_times(report *out, const evidence *e)
{
    report_view(out, &e->runs,
                (figure){.name = "precision-update",
                         .title = "The update in both precisions",
                         .y_label = "seconds a pivot",
                         .log_y = true},
                (figure_view){.x = BY_M, .y = UPDATE_S});
    report_view(out, &e->runs,
                (figure){.name = "precision-pivot",
                         .title = "A whole pivot in both precisions",
                         .y_label = "seconds a pivot",
                         .log_y = true},
                (figure_view){.x = BY_M, .y = PIVOT_S, .without_parts = true});
    table t = {.note = "Double precision over single, for the same scheme."};
    table_columns(&t, "m|<scheme|update|whole pivot|memory");
    for (const cell *c = e->runs.cells; c < e->runs.cells + e->runs.count; c++) {
        if (!is_single(c))
            continue;
        const measure shown[] = {UPDATE_S, PIVOT_S, SCHEME_BYTES};
        table_add(&t, "%ld", (long)c->row->m);
        table_add_text(&t, c->row->scheme);
        for (int i = 0; i < COUNT(shown); i++)
            table_add_number(
                &t, 3, cell_median(in_double(&e->runs, c), shown[i]) / cell_median(c, shown[i]));
    }
    report_table(out, "precision-time", &t);
}

/* It has taken all the pivots that it would, whether or not its last basis is optimal. */
static bool has_ended(const cell *c)
{
    return cell_finished(c) || (c && c->row->status == LP_NOT_OPTIMAL);
}

static void draw_pivots(report *out, const evidence *e)
{
    table t = {.note = "Whole solves without reinversion. The last basis of a run in single "
                       "precision is judged in double, "
                       "and its objective is compared with that of the run in double."};
    table_columns(
        &t, "<problem|m|seed|<scheme|pivots in double|in single|<status in single|residual|primal "
            "infeasibility|dual infeasibility|relative error of the objective");
    for (const cell *c = e->runs.cells; c < e->runs.cells + e->runs.count; c++) {
        if (!is_single(c))
            continue;
        const cell *twin = in_double(&e->runs, c);
        table_add_text(&t, c->row->problem);
        table_add(&t, "%ld", (long)c->row->m);
        table_add(&t, "%ld", (long)c->row->seed);
        table_add_text(&t, c->row->scheme);
        table_add_number(&t, 9, cell_median(twin, ITERATIONS));
        table_add_number(&t, 9, cell_median(c, ITERATIONS));
        table_add_text(&t, lp_verdict_names[c->row->status]);
        table_add_number(&t, 2, cell_median(c, RESIDUAL));
        table_add_number(&t, 2, cell_median(c, PRIMAL_INFEASIBILITY));
        table_add_number(&t, 2, cell_median(c, DUAL_INFEASIBILITY));
        table_add_number(&t, 2, fabs(cell_median(c, OBJECTIVE) / cell_median(twin, OBJECTIVE) - 1));
    }
    report_table(out, "precision-pivots", &t);
}

typedef struct parting {
    int problems; /* that two schemes or more have solved */
    int parted;   /* on which their counts differ */
} parting;

static parting count_partings(const results *r, const char *precision)
{
    const pick runs = {.precision = precision};
    parting found = {0};
    for (const cell *first = r->cells; first < r->cells + r->count; first++) {
        if (find_cell(r, runs, first) != first)
            continue;
        int solves = 0;
        double least = INFINITY, most = 0;
        for (const cell *c = first; c < r->cells + r->count; c++) {
            if (!picks(runs, c) || !same_problem(c->row, first->row) || !has_ended(c))
                continue;
            solves++;
            least = fmin(least, cell_median(c, ITERATIONS));
            most = fmax(most, cell_median(c, ITERATIONS));
        }
        found.problems += solves > 1;
        found.parted += solves > 1 && least < most;
    }
    return found;
}

/* The pivots of eq. (16) over those of eq. (17). A solve repeats exactly, so the interval is from
 * the scatter among the problems. */
static interval gain_of_reordering(const results *r)
{
    arena memory = {0};
    double *ratios = ARENA_NEW(&memory, double, r->count);
    int64_t count = 0;
    for (const cell *c = r->cells; ratios && c < r->cells + r->count; c++) {
        const cell *reordered =
            find_cell(r, (pick){.scheme = "ele-mod-17", .precision = "single"}, c);
        if (picks((pick){.scheme = "ele-mod", .precision = "single"}, c) && has_ended(c) &&
            has_ended(reordered))
            ratios[count++] = cell_median(c, ITERATIONS) / cell_median(reordered, ITERATIONS);
    }
    const interval found = mean_of_ratios(ratios, count, CONFIDENCE_95);
    arena_free(&memory);
    return found;
}

static void judge_pivots(const evidence *e)
{
    const parting single = count_partings(&e->runs, "single"),
                  twice = count_partings(&e->runs, "double");
    claim_fact(e, "iteration counts part in single precision, and not in double", "no figure",
               format_short("on %d of %d problems; in double on %d of %d", single.parted,
                            single.problems, twice.parted, twice.problems)
                   .text,
               !single.problems || !twice.problems ? CANNOT_TELL
               : single.parted && !twice.parted    ? HOLDS
                                                   : DOES_NOT_HOLD);
    claim(e, "in single precision, the pivots of eq. (16) over those of eq. (17)", "over 1",
          gain_of_reordering(&e->runs), nextafter(1, 2), INFINITY);
}

static void draw_errors(report *out, const evidence *e)
{
    report_view(out, &e->runs,
                (figure){.name = "precision-error",
                         .title = "Residual against pivots, with and without reinversion",
                         .y_label = "relative residual",
                         .log_y = true},
                (figure_view){.x = BY_PIVOTS, .y = RESIDUAL});
}

static void draw_gpus(report *out, const evidence *e)
{
    report_paragraph(out, "On two GPUs the engine prices on the host, so compare the update and "
                          "the solves, and not whole pivots.");
    report_view(out, &e->runs,
                (figure){.name = "inverse-gpus",
                         .title = "The update on one GPU and on two",
                         .y_label = "seconds a pivot",
                         .log_y = true},
                (figure_view){.x = BY_M, .y = UPDATE_S});
    table t = summary_table(&e->runs);
    report_table(out, "inverse-gpus", &t);
}

static void judge_gpus(const evidence *e)
{
    const pick one = {.scheme = "ele-pro", .least_m = largest_m(&e->runs), .place = ON_ONE_GPU},
               two = {.scheme = "ele-pro", .place = ON_TWO_GPUS};
    claim(e, "ele-pro's update, one GPU over two, at the largest m", "over 1",
          mean_ratio(&e->runs, one, two, UPDATE_S), 1, INFINITY);
}

const item open_question_items[] = {{.names = "precision-time precision open",
                                     .title = "Single precision: time and memory",
                                     .experiments = "precision-time",
                                     .draw = draw_times,
                                     .is_later = true},
                                    {.names = "precision-pivots precision open",
                                     .title = "Single precision: pivots, and where they end",
                                     .experiments = "precision-pivots",
                                     .draw = draw_pivots,
                                     .judge = judge_pivots,
                                     .is_later = true},
                                    {.names = "precision-error precision open",
                                     .title = "Single precision: error against pivots",
                                     .experiments = "precision-error",
                                     .draw = draw_errors,
                                     .is_later = true},
                                    {.names = "inverse-gpus open",
                                     .title = "An inverse on one GPU and on two",
                                     .experiments = "inverse-gpu inverse-gpus",
                                     .draw = draw_gpus,
                                     .judge = judge_gpus,
                                     .is_later = true},
                                    {0}};
