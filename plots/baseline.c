#include "plots/baseline.h"

#include <math.h>

#include "plots/grid.h"

enum { MOST_SETTINGS = (MOST_COLUMNS - 4) / 3 };

typedef struct comparison {
    grid grid;
    int64_t baseline;
    measure shown; /* of the baseline itself */
    double unit;   /* of that, in seconds */
    bool as_csv;
    table table;
} comparison;

static int64_t find_baseline(const grid *g, const char *name)
{
    for (int64_t s = 0; s < g->settings.count; s++)
        for (int64_t p = 0; p < g->problems.count; p++)
            if (grid_at(g, p, s) && row_is_named(grid_at(g, p, s)->row, name))
                return s;
    return -1;
}

static bool did_the_work(const cell *c)
{
    return cell_ran(c) && c->row->status != LP_STOPPED_EARLY && c->row->status != LP_NOT_OPTIMAL &&
           !row_is_inaccurate(c->row);
}

/* Whole runs are compared by their times. Runs to one limit of pivots leave out their set-up. */
static bool add_ratio(ratio_pool *pool, const cell *c, const cell *base)
{
    const bool are_whole = cell_finished(c) && cell_finished(base);
    if (!did_the_work(c) || !did_the_work(base) ||
        (!are_whole && cell_median(c, ITERATIONS) != cell_median(base, ITERATIONS)))
        return false;
    const int64_t before = pool->count;
    const measure which = are_whole ? SOLVE_S : PIVOT_S;
    ratio_add(pool, cell_summary(c, which), cell_summary(base, which));
    return pool->count > before;
}

/* With a fixed number of decimals, so that a column's points line up. */
static void add_value(comparison *c, int decimals, double value)
{
    if (isnan(value))
        table_add_text(&c->table, c->as_csv ? "" : "-");
    else
        table_add(&c->table, c->as_csv && decimals ? "%.*g" : "%.*f",
                  c->as_csv && decimals ? 6 : decimals, value);
}

static void add_interval(comparison *c, ratio_pool pool, const char *absence)
{
    const interval ratio = ratio_interval(pool, CONFIDENCE_95);
    const bool has_ends = !isnan(ratio.low) && !ratio.is_disturbed;
    const int decimals = ratio.value < 0.1 ? 4 : 2;
    add_value(c, decimals, ratio.value);
    if (c->as_csv) {
        add_value(c, decimals, has_ends ? ratio.low : NAN);
        add_value(c, decimals, has_ends ? ratio.high : NAN);
    } else if (has_ends) {
        table_add(&c->table, "%.*f to %.*f", decimals, ratio.low, decimals, ratio.high);
    } else {
        table_add_text(&c->table, !pool.count          ? absence
                                  : ratio.is_disturbed ? "busy cores"
                                                       : "one repeat");
    }
}

static const char *absence_of(const cell *c, const cell *base)
{
    return !c                               ? "not run"
           : row_is_inaccurate(c->row)      ? "failed"
           : !did_the_work(c)               ? lp_verdict_names[c->row->status]
           : !did_the_work(base)            ? "no baseline"
           : isnan(cell_median(c, SOLVE_S)) ? "not timed"
                                            : "other pivots";
}

/* The largest unit in which no time is below 1. */
static void add_headings(comparison *c)
{
    static const char *const units[] = {"s", "ms", "µs"};
    const grid *g = &c->grid;
    double least = INFINITY;
    for (int64_t p = 0; p < g->problems.count; p++)
        least = fmin(least, cell_median(grid_at(g, p, c->baseline), c->shown));
    const int unit = c->as_csv || least >= 1 ? 0 : least >= 1e-3 ? 1 : 2;
    c->unit = pow(1000, -unit);
    table_columns(&c->table, "<problem|m|pivots");
    table_column(&c->table,
                 format_path("%s, %s%s", names_at(&g->settings, c->baseline), units[unit],
                             c->shown == PIVOT_S ? " a pivot" : "")
                     .text,
                 false);
    for (int64_t s = 0; s < g->settings.count; s++) {
        const char *label = names_at(&g->settings, s);
        if (s == c->baseline)
            continue;
        table_column(&c->table, label, false);
        table_column(&c->table, c->as_csv ? format_path("%s low", label).text : "95% interval",
                     false);
        if (c->as_csv)
            table_column(&c->table, format_path("%s high", label).text, false);
    }
}

static void add_problem(comparison *c, int64_t p, ratio_pool *means)
{
    const grid *g = &c->grid;
    const cell *base = grid_at(g, p, c->baseline);
    table_add_text(&c->table, names_at(&g->problems, p));
    add_value(c, 0, base ? (double)base->row->m : NAN);
    add_value(c, 0, cell_median(base, ITERATIONS));
    add_value(c, 2, cell_median(base, c->shown) / c->unit);
    for (int64_t s = 0; s < g->settings.count; s++) {
        ratio_pool pool = {0};
        if (s == c->baseline)
            continue;
        if (add_ratio(&pool, grid_at(g, p, s), base))
            add_ratio(&means[s], grid_at(g, p, s), base);
        add_interval(c, pool, absence_of(grid_at(g, p, s), base));
    }
}

static void add_blanks(table *t, int count)
{
    for (int i = 0; i < count; i++)
        table_add_text(t, "");
}

static void add_means(comparison *c, const ratio_pool *means)
{
    table_add_text(&c->table, "geometric mean");
    add_blanks(&c->table, 3);
    for (int64_t s = 0; s < c->grid.settings.count; s++)
        if (s != c->baseline)
            add_interval(c, means[s], "-");
    table_add_text(&c->table, "problems in the mean");
    add_blanks(&c->table, 3);
    for (int64_t s = 0; s < c->grid.settings.count; s++) {
        if (s == c->baseline)
            continue;
        add_value(c, 0, (double)means[s].count);
        add_blanks(&c->table, c->as_csv ? 2 : 1);
    }
}

static bu_status fill_table(comparison *c, const char *name, bu_error *error)
{
    if (c->grid.memory.failed)
        return OUT_OF_MEMORY(error);
    if (c->grid.settings.count > MOST_SETTINGS)
        return FAIL(error, BU_INVALID, "--baseline takes at most %d settings, and there are %ld",
                    MOST_SETTINGS, (long)c->grid.settings.count);
    c->baseline = find_baseline(&c->grid, name);
    if (c->baseline < 0)
        return FAIL(error, BU_INVALID,
                    "--baseline '%s' is none of the settings in these results, such as '%s'",
                    excerpt(name).text,
                    c->grid.settings.count ? names_at(&c->grid.settings, 0) : "");
    ratio_pool means[MOST_SETTINGS] = {0};
    add_headings(c);
    for (int64_t p = 0; p < c->grid.problems.count; p++)
        add_problem(c, p, means);
    add_means(c, means);
    return BU_OK;
}

/* Call table_free whatever the result. */
static bu_status make_table(const results *r, const char *name, bool as_csv, table *t,
                            bu_error *error)
{
    comparison c = {.grid = grid_of(r, false),
                    .shown = PIVOT_S,
                    .as_csv = as_csv,
                    .table = {.title = "Time over the baseline's",
                              .note = "Above 1, the baseline is faster. A ratio is that of the "
                                      "repeats' geometric means. An interval shows the "
                                      "noise of the repeats, and not the choice of problems."}};
    for (const cell *one = r->cells; one < r->cells + r->count; one++)
        c.shown = is_replay(one) ? c.shown : SOLVE_S;
    const bu_status status = fill_table(&c, name, error);
    *t = c.table;
    grid_free(&c.grid);
    return status;
}

static bu_status print_and_save(const table *text, const table *csv, const char *folder,
                                bu_error *error)
{
    putchar('\n');
    TRY(table_print(text, stdout, AS_PLAIN, error));
    TRY(make_folders(format_path("%s/tables", folder).text, error));
    TRY(table_save(text, format_path("%s/tables/baseline.md", folder).text, AS_MARKDOWN, error));
    TRY(table_save(text, format_path("%s/tables/baseline.tex", folder).text, AS_LATEX, error));
    return table_save(csv, format_path("%s/tables/baseline.csv", folder).text, AS_CSV, error);
}

bu_status baseline_show(const results *r, const char *name, const char *folder, bu_error *error)
{
    table text = {0}, csv = {0};
    bu_status status = make_table(r, name, false, &text, error);
    if (status == BU_OK)
        status = make_table(r, name, true, &csv, error);
    if (status == BU_OK)
        status = print_and_save(&text, &csv, folder, error);
    table_free(&text);
    table_free(&csv);
    return status;
}

void report_baseline(report *out, const results *r, const char *name)
{
    table t;
    if (make_table(r, name, false, &t, NULL) == BU_OK)
        report_table(out, "baseline", &t);
    table_free(&t);
}
