/* bu-bench compare */
#include <math.h>
#include <string.h>

#include "plots/views.h"
#include "runs/commands.h"
#include "runs/compare_names.h"
#include "runs/machine.h"
#include "runs/sweep/method.h"

const cli_command compare_command = {
    .name = "bu-bench compare",
    .purpose = "ratios between two folders of results",
    .usage = "A B [FLAG]...",
    .about = "For each cell that both have, gives B's time over A's with a 99% interval. The "
             "interval comes from the repeats, "
             "and is widened by as much as the copy yardstick differs between the two runs. If it "
             "includes 1, or if a run was on busy cores, the verdict "
             "is \"cannot tell\". A regression is a cell that is surely slower by more than the "
             "threshold, or that in B "
             "fails, is skipped, stops at an earlier limit or reaches another optimum. With few "
             "repeats, a cell is surely slower once it is past all usual noise. A and B are "
             "folders or CSV files.",
    .examples = "bu-bench compare before after\nbu-bench compare before after --metric update_s "
                "--threshold 5 --fail-on-regression",
    .flags = bench_flags,
    .flag_count = BENCH_FLAGS,
    .omitted = ~(FLAG_BIT(FLAG_METRIC) | FLAG_BIT(FLAG_THRESHOLD) | FLAG_BIT(FLAG_FAIL)),
    .operands = 2,
    .operand_names = "two folders of results",
};

/* Optima that differ by a larger share are different answers. A spreadsheet may have kept no more
 * than ten digits. */
static const double SAME_OBJECTIVE = 1e-9;

/* Two runs of one build differ by less than the first factor if they are long, and by less than the
 * second however short they are. */
static const double LONG_RUN_NOISE = 1.5, SHORT_RUN_NOISE = 20, INTERRUPTION_S = 0.1;

typedef enum finding { FASTER, SLOWER, REGRESSION, CANNOT_TELL, FINDINGS } finding;
static const char *const finding_names[FINDINGS] = {"faster", "slower", "regression",
                                                    "cannot tell"};

static const char DISTURBED[] = "a run was on busy cores";

typedef struct comparison {
    results a, b;
    measure metrics[5];
    int metric_count;
    double threshold; /* a ratio */
    bool same_machine;
    axis_set shown;
    table table;
    int64_t counts[FINDINGS], matched;
} comparison;

static bu_status read_flags(comparison *c, const cli_arguments *given, bu_error *error)
{
    static const measure known[COUNT(c->metrics)] = {UPDATE_S, FTRAN_S, BTRAN_S, FACTORISE_S,
                                                     SOLVE_S};
    const char *names[COUNT(known)];
    for (int i = 0; i < COUNT(known); i++)
        names[i] = measure_name(known[i]);
    cli_words words = {2, (const char *[]){"update_s", "solve_s"}};
    TRY(cli_split(given, FLAG_METRIC, &c->a.memory, &words, error));
    for (; c->metric_count < words.count; c->metric_count++) {
        int found = choose_name("metric", words.words[c->metric_count], names, COUNT(names), error);
        if (found < 0)
            return BU_INVALID;
        c->metrics[c->metric_count] = known[found];
    }
    double percent = 10;
    TRY(cli_positive(given, FLAG_THRESHOLD, &percent, error));
    c->threshold = 1 + percent / 100;
    return BU_OK;
}

static void compare_machines(comparison *c)
{
    const notes *a = &c->a.machine, *b = &c->b.machine;
    const char *key;
    c->same_machine = true;
    if (!a->count || !b->count) {
        cli_warn("a machine.txt is missing, so the machines may differ");
        return;
    }
    for (int at = 0; (at = machine_difference(a, b, at, &key)) >= 0; at++) {
        cli_say("warning: the machines differ: %s is '%s' in A, and '%s' in B", key,
                notes_get(a, key), notes_get(b, key));
        c->same_machine = false;
    }
}

static void add_row(comparison *c, const cell *a, const char *metric, const char *const fields[4],
                    finding found, const char *why)
{
    table_add_text(&c->table, problem_label(a->row).text);
    table_add_text(&c->table, series_label(a->row, c->shown).text);
    table_add_text(&c->table, metric);
    for (int i = 0; i < 4; i++)
        table_add_text(&c->table, fields[i]);
    table_add(&c->table, "%s%s%s", finding_names[found], *why ? ": " : "", why);
    c->counts[found]++;
}

/* The factor that noise does not explain, whatever the repeats say. A short run can lose most of
 * its time to one interruption. */
static double usual_noise(const cell *a, const cell *b, measure metric)
{
    const double shorter = fmin(cell_median(a, metric), cell_median(b, metric)),
                 pivots = metric == SOLVE_S ? 1 : fmax(1, cell_median(a, ITERATIONS));
    return fmin(LONG_RUN_NOISE + INTERRUPTION_S / (shorter * pivots), SHORT_RUN_NOISE);
}

static void compare_metric(comparison *c, const cell *a, const cell *b, measure metric)
{
    summary before = cell_summary(a, metric), after = cell_summary(b, metric);
    ratio_pool pool = {0};
    ratio_add(&pool, after, before);
    if (!pool.count)
        return;
    interval ratio = ratio_interval(pool, CONFIDENCE_99);
    /* Repeats within a run cannot show that the machine itself was slower that day. */
    double drift = exp(fabs(log(cell_median(b, COPY_S) / cell_median(a, COPY_S))));
    if (!c->same_machine || !isfinite(drift))
        drift = 1;
    /* One repeat gives no interval, and two may give one that says nothing. */
    const double noise = fmax(usual_noise(a, b, metric), LONG_RUN_NOISE * drift);
    const bool is_lone = isnan(ratio.low);
    ratio.low = fmax(ratio.low / drift, after.least / before.most / noise);
    ratio.high = fmin(ratio.high * drift, after.most / before.least * noise);
    bool unequal = metric == SOLVE_S && !(cell_finished(a) && cell_finished(b)) &&
                   cell_median(a, ITERATIONS) != cell_median(b, ITERATIONS);
    finding found = unequal || ratio.is_disturbed ? CANNOT_TELL
                    : ratio.low > c->threshold    ? REGRESSION
                    : ratio.low > 1               ? SLOWER
                    : ratio.high < 1              ? FASTER
                                                  : CANNOT_TELL;
    short_text texts[] = {format_seconds(before.median), format_seconds(after.median),
                          format_short("%.3f", ratio.value),
                          format_short("%.3g to %.3g", ratio.low, ratio.high)};
    add_row(c, a, measure_name(metric),
            (const char *[]){texts[0].text, texts[1].text, texts[2].text, texts[3].text}, found,
            unequal              ? "stopped after different pivots"
            : ratio.is_disturbed ? DISTURBED
            : is_lone            ? "one repeat"
                                 : "");
}

/* The worst agreement of a repeat of B with the first of A, and the two optima. */
static agreement compare_answers(const cell *a, const cell *b, short_text optima[2])
{
    agreement worst = SAME_OPTIMUM;
    for (int64_t i = 0; a->row->status == LP_OPTIMAL && i < b->count; i++) {
        const double before = a->row->value[OBJECTIVE], after = b->repeats[i]->value[OBJECTIVE];
        const agreement found = compare_optima(before, after, SAME_OBJECTIVE);
        if (found > worst) {
            worst = found;
            optima[0] = format_short("%.12g", before);
            optima[1] = format_short("%.12g", after);
        }
    }
    return worst;
}

static bool are_other_traces(const cell *a, const cell *b)
{
    const double *first = a->row->value, *second = b->row->value;
    return fabs(first[DENSITY] - second[DENSITY]) > 1e-5 * first[DENSITY] ||
           (a->row->status == LP_REPLAYED && b->row->status == LP_REPLAYED &&
            first[ITERATIONS] != second[ITERATIONS]);
}

static void compare_cell(comparison *c, const cell *a, const cell *b)
{
    const char *statuses[] = {lp_verdict_names[a->row->status], lp_verdict_names[b->row->status],
                              "-", "-"};
    short_text optima[2];
    const bool both = cell_finished(a) && cell_finished(b);
    const agreement found = both ? compare_answers(a, b, optima) : SAME_OPTIMUM;
    const char *objectives[] = {optima[0].text, optima[1].text, "-", "-"};
    c->matched++;
    if (cell_ran(a) && !cell_ran(b) && !(row_is_inaccurate(a->row) && row_is_inaccurate(b->row)))
        add_row(c, a, "status", statuses, REGRESSION, "no longer runs");
    else if (a->row->status < LP_STOPPED_EARLY && b->row->status == LP_STOPPED_EARLY &&
             b->row->was_disturbed)
        add_row(c, a, "status", statuses, CANNOT_TELL, DISTURBED);
    else if (cell_ran(a) && cell_ran(b) && b->row->status >= LP_PIVOT_LIMIT &&
             b->row->status > a->row->status)
        add_row(c, a, "status", statuses, REGRESSION,
                cell_finished(a) ? "no longer finishes" : "no longer reaches its pivots");
    else if (both && a->row->status != b->row->status)
        add_row(c, a, "status", statuses, REGRESSION, "a different answer");
    else if (found == ANOTHER_OPTIMUM)
        add_row(c, a, "objective", objectives, REGRESSION, "a different answer");
    else if (found == BOTH_NEAR_ZERO)
        add_row(c, a, "objective", objectives, CANNOT_TELL, "both may be zero");
    else if (!cell_ran(a) || !cell_ran(b))
        add_row(c, a, "status", statuses, CANNOT_TELL, "A did not run");
    else if (are_other_traces(a, b))
        add_row(c, a, "status", statuses, CANNOT_TELL, "different traces");
    for (int i = 0; i < c->metric_count && !are_other_traces(a, b); i++)
        compare_metric(c, a, b, c->metrics[i]);
}

/* The folder's GPU, or else the CPU. Beside a GPU, some schemes still run on the host. */
static const result_row *main_row(const results *r)
{
    for (const cell *c = r->cells; c < r->cells + r->count; c++)
        if (strcmp(c->row->device, "cpu") != 0)
            return c->row;
    return r->cells[0].row;
}

/* Folders that each have one such device and one number of threads are matched across those. */
static const cell *partner(const comparison *c, const cell *a, const result_row *across)
{
    result_row like = *a->row;
    if (!across)
        return results_find(&c->b, &like);
    like.device = across->device;
    like.threads = across->threads;
    like.ranks = across->ranks;
    const cell *found = results_find(&c->b, &like);
    like.device = "cpu";
    return found ? found : results_find(&c->b, &like);
}

static bool has_one_device(const results *r)
{
    const char *device = main_row(r)->device;
    for (const cell *c = r->cells; c < r->cells + r->count; c++)
        if (strcmp(c->row->device, device) != 0 && strcmp(c->row->device, "cpu") != 0)
            return false;
    const axis_set varying = varying_axes(r);
    return !varying.has[BY_THREADS] && !varying.has[BY_RANKS];
}

static bu_status compare(comparison *c, const cli_arguments *given, bu_error *error)
{
    TRY(results_load(&c->a, cli_nth(given, CLI_OPERAND, 0), error));
    TRY(results_load(&c->b, cli_nth(given, CLI_OPERAND, 1), error));
    TRY(adopt_file_names(&c->b, cli_nth(given, CLI_OPERAND, 1), &c->a,
                         cli_nth(given, CLI_OPERAND, 0), error));
    TRY(read_flags(c, given, error));
    if (c->a.list.cut_short || c->b.list.cut_short)
        cli_warn("the last row of a CSV is cut short, and is left out");
    if (rows_on_busy_cores(&c->a.list) || rows_on_busy_cores(&c->b.list))
        cli_say("warning: %ld runs of A and %ld of B were on busy cores",
                (long)rows_on_busy_cores(&c->a.list), (long)rows_on_busy_cores(&c->b.list));
    rows_leave_out_setup(&c->a.list);
    rows_leave_out_setup(&c->b.list);
    compare_machines(c);
    const result_row *a = main_row(&c->a), *b = main_row(&c->b);
    bool across =
        has_one_device(&c->a) && has_one_device(&c->b) &&
        (strcmp(a->device, b->device) != 0 || a->threads != b->threads || a->ranks != b->ranks);
    if (across) {
        cli_say("warning: A ran on %s with %ld threads and %ld ranks, and B on %s with %ld and %ld",
                a->device, (long)a->threads, (long)a->ranks, b->device, (long)b->threads,
                (long)b->ranks);
        c->same_machine = false;
    }
    c->shown = setting_axes(&c->a);
    table_columns(&c->table, "<problem|<scheme|<metric|A|B|B/A|99% interval|<verdict");
    for (const cell *first = c->a.cells; first < c->a.cells + c->a.count; first++) {
        const cell *second = partner(c, first, across ? b : NULL);
        if (second)
            compare_cell(c, first, second);
    }
    if (!c->matched)
        return FAIL(error, BU_INVALID,
                    "A and B have no cell in common: the problem, method, scheme, precision and "
                    "variant must "
                    "match, and so must the device and the threads where a folder has several");
    TRY(table_print(&c->table, stdout, AS_PLAIN, error));
    printf("%ld faster, %ld slower, %ld too noisy to tell, %ld slower by more than %g%% or broken; "
           "%ld cells only in A, %ld only in B\n",
           (long)c->counts[FASTER], (long)c->counts[SLOWER], (long)c->counts[CANNOT_TELL],
           (long)c->counts[REGRESSION], 100 * (c->threshold - 1), (long)(c->a.count - c->matched),
           (long)(c->b.count - c->matched));
    if (c->counts[REGRESSION] && cli_value(given, FLAG_FAIL))
        return FAIL(error, BU_FAILED, "B has %ld regressions", (long)c->counts[REGRESSION]);
    return BU_OK;
}

bu_status run_compare(const cli_arguments *given, bu_registry *registry, bu_error *error)
{
    (void)registry;
    comparison c = {0};
    bu_status status = compare(&c, given, error);
    table_free(&c.table);
    results_free(&c.a);
    results_free(&c.b);
    return status;
}
