/* What every sweep shows of itself. */
#include <math.h>
#include <string.h>

#include "plots/baseline.h"
#include "plots/field.h"
#include "plots/summary.h"

static short_text causes_of(const cell *c)
{
    static const char *const names[] = {"cost",  "pivot error", "small pivot", "drift",
                                        "limit", "switch",      "other"};
    _Static_assert(COUNT(names) == FOR_OTHER - FOR_COST + 1, "a name for each cause");
    short_text list = {""};
    for (int i = 0; i < COUNT(names); i++)
        if (c->row->value[FOR_COST + i] > 0)
            append_to(list.text, sizeof list.text, "%s%s %.0f", *list.text ? ", " : "", names[i],
                      c->row->value[FOR_COST + i]);
    return list;
}

static void report_factors(report *out, const results *r)
{
    table t = {.title = "The factors, and why they were formed anew",
               .note = "The density of the solves' results, the entries, their number over that of "
                       "B, and the order of "
                       "the nucleus are means over the pivots."};
    table_columns(&t, "<problem|<scheme|result "
                      "density|entries|fill|nucleus|memory|factorisations|<causes|<counters");
    const axis_set shown = setting_axes(r);
    for (const cell *c = r->cells; c < r->cells + r->count; c++) {
        const double *value = c->row->value;
        if (isnan(value[RESULT_DENSITY]))
            continue;
        table_add_text(&t, problem_label(c->row).text);
        table_add_text(&t, series_label(c->row, shown).text);
        table_add_number(&t, 2, value[RESULT_DENSITY]);
        table_add_number(&t, 9, value[FACTOR_ENTRIES]);
        table_add(&t, isnan(value[FILL]) ? "-" : "%.2f", value[FILL]);
        table_add_number(&t, 9, value[NUCLEUS]);
        table_add_text(&t,
                       isnan(value[SCHEME_BYTES]) ? "-" : format_bytes(value[SCHEME_BYTES]).text);
        table_add_number(&t, 9, value[REINVERSIONS]);
        table_add_text(&t, causes_of(c).text);
        table_add_text(&t, c->row->counters);
    }
    if (t.fields > t.columns)
        report_table(out, "factors", &t);
    table_free(&t);
}

static void report_reasons(report *out, const results *r)
{
    table t = {.title = "Cells that were skipped, stopped, failed or flagged"};
    table_columns(&t, "<problem|<scheme|<status|<reason");
    for (const cell *c = r->cells; c < r->cells + r->count; c++) {
        if (!*c->row->reason)
            continue;
        table_add_text(&t, problem_label(c->row).text);
        table_add(&t, "%s %s", c->row->scheme, c->row->variant);
        table_add_text(&t, lp_verdict_names[c->row->status]);
        table_add_text(&t, c->row->reason);
    }
    if (t.fields > t.columns)
        report_table(out, "reasons", &t);
    table_free(&t);
}

static void report_update(report *out, const results *r, const char *name, axis x)
{
    report_view(
        out, r,
        (figure){
            .name = name, .title = "Basis update", .y_label = "seconds a pivot", .log_y = true},
        (figure_view){.x = x, .y = UPDATE_S, .with_limits = true});
}

static void report_pivot(report *out, const results *r, const char *name, axis x, const char *key)
{
    report_view(
        out, r,
        (figure){
            .name = name, .title = "A whole pivot", .y_label = "seconds a pivot", .log_y = true},
        (figure_view){.x = x, .key = key, .y = PIVOT_S});
}

static bool varies(const results *r, const char *key)
{
    double first = NAN;
    for (const cell *c = r->cells; c < r->cells + r->count; c++) {
        const double value = variant_value(c->row, key);
        if (!isnan(first) && !isnan(value) && value != first)
            return true;
        first = isnan(first) ? value : first;
    }
    return false;
}

/* Any other key of the variants is a scheme's parameter. It names a file, so it must be plain. */
static void report_parameters(report *out, const results *r)
{
    static const char plain[] = "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789-_.";
    name_set drawn = {0};
    for (const cell *c = r->cells; c < r->cells + r->count; c++) {
        for (const char *word = c->row->variant; *word; word += strspn(word, " ")) {
            const short_text key =
                format_short("%.*s", (int)min64((int64_t)strspn(word, plain), 40), word);
            const int64_t known = drawn.count;
            word += strcspn(word, " ");
            if (!has_word("block-size delay gpu-share pivots reinvert skip", key.text) &&
                names_add(&drawn, key.text) == known && varies(r, key.text))
                report_pivot(out, r, format_short("set-%s", key.text).text, BY_VARIANT, key.text);
        }
    }
    names_free(&drawn);
}

static void report_figures(report *out, const results *r)
{
    static const struct {
        axis x;
        const char *name;
    } settings[] = {{BY_BLOCK_SIZE, "block-size"},
                    {BY_DELAY, "delay"},
                    {BY_THREADS, "threads"},
                    {BY_RANKS, "ranks"},
                    {BY_GPU_SHARE, "gpu-share"}};
    const bool is_about_update = contents_of(r).is_about_update;
    axis_set varying = varying_axes(r);
    bool is_any_stopped = false;
    for (const cell *c = r->cells; c < r->cells + r->count; c++)
        is_any_stopped |= cell_ran(c) && !cell_finished(c);
    axis size = varying.has[BY_M] ? BY_M : BY_PROBLEM;
    for (int64_t c = 0; c < r->count; c++)
        if (r->cells[c].row->seed < 0)
            size = BY_PROBLEM;
    if (is_about_update)
        report_update(out, r, "update", size);
    else
        report_pivot(out, r, "pivot", size, NULL);
    report_view(
        out, r,
        (figure){.name = "solve", .title = "Whole solve", .y_label = "seconds", .log_y = true},
        (figure_view){.x = size,
                      .y = SOLVE_S,
                      .without_parts = !is_about_update,
                      .remark = is_any_stopped
                                    ? "A run that stopped early has not reached the optimum, so "
                                      "its time is not that of a whole solve."
                                    : NULL});
    if (!is_about_update)
        report_update(out, r, "update", size);
    for (int i = 0; i < COUNT(settings); i++) {
        if (varying.has[settings[i].x] && is_about_update)
            report_update(out, r, settings[i].name, settings[i].x);
        else if (varying.has[settings[i].x])
            report_pivot(out, r, settings[i].name, settings[i].x, NULL);
    }
    report_parameters(out, r);
    report_view(out, r,
                (figure){.name = "residual",
                         .title = "Accuracy at the end",
                         .y_label = "relative residual",
                         .log_y = true},
                (figure_view){.x = varying.has[BY_PIVOTS] ? BY_PIVOTS : size, .y = RESIDUAL});
}

void report_busy_cores(report *out, const results *r)
{
    const int64_t busy = rows_on_busy_cores(&r->list);
    if (busy)
        report_paragraph(
            out, "Warning: %ld of the %ld runs were on busy cores, so their times are too long.",
            (long)busy, (long)r->list.count);
}

static void report_failures(report *out, const results *r)
{
    int64_t failed = 0;
    for (const cell *c = r->cells; c < r->cells + r->count; c++)
        failed += c->row->status == LP_FAILED || row_is_inaccurate(c->row);
    if (failed)
        report_paragraph(out, "Warning: %ld of the %ld cells failed. A table below says why.",
                         (long)failed, (long)r->count);
}

bu_status report_sweep(report *out, const results *r, const char *folder, const char *baseline,
                       bu_error *error)
{
    TRY(report_open(out, folder, "bu-bench sweep", error));
    if (*notes_get(&r->machine, "warning"))
        report_paragraph(out, "Warning: %s.", notes_get(&r->machine, "warning"));
    report_busy_cores(out, r);
    report_failures(out, r);
    if (baseline)
        report_baseline(out, r, baseline);
    report_heading(out, "Figures");
    report_figures(out, r);
    report_field(out, r);
    report_curves(out, r);
    report_heading(out, "Results");
    table t = summary_table(r);
    report_table(out, "summary", &t);
    report_factors(out, r);
    report_reasons(out, r);
    report_machine(out, &r->machine);
    return report_close(out, error);
}
