/* What every sweep shows of itself. */
#include <math.h>

#include "plots/field.h"

static void add_timing(table *t, const cell *c, measure which)
{
    summary s = cell_summary(c, which);
    table_add_text(t, format_seconds(s.median).text);
    if (isnan(summary_spread(s)))
        table_add_text(t, "-");
    else
        table_add(t, "%.0f%%", 100 * summary_spread(s));
}

table summary_table(const results *r)
{
    table t = {
        .note =
            "Medians. update, ftran and btran are per pivot; ± is half the range of the repeats; "
            "/copy is update over one copy of the inverse; ! marks a suspect residual."};
    table_columns(&t, "<problem|m|n|<scheme|<status|pivots|update|±|/"
                      "copy|ftran|btran|solve|±|residual");
    bool has_replays = false, has_solves = false;
    for (const cell *c = r->cells; c < r->cells + r->count; c++)
        *(is_replay(c) ? &has_replays : &has_solves) = true;
    if (has_replays)
        table_columns(&t, "wall|backward error");
    if (has_solves)
        table_columns(&t, "objective");
    axis_set shown = setting_axes(r);
    for (const cell *c = r->cells; c < r->cells + r->count; c++) {
        double residual = cell_summary(c, RESIDUAL).most;
        table_add_text(&t, c->row->problem);
        table_add(&t, "%ld", (long)c->row->m);
        table_add(&t, "%ld", (long)c->row->n);
        table_add_text(&t, series_label(c->row, shown).text);
        table_add_text(&t, lp_verdict_names[c->row->status]);
        table_add_number(&t, 9, round(cell_median(c, ITERATIONS)));
        add_timing(&t, c, UPDATE_S);
        table_add_number(&t, 2, cell_median(c, UPDATE_S) / cell_median(c, COPY_S));
        table_add_text(&t, format_seconds(cell_median(c, FTRAN_S)).text);
        table_add_text(&t, format_seconds(cell_median(c, BTRAN_S)).text);
        add_timing(&t, c, SOLVE_S);
        if (isnan(residual))
            table_add_text(&t, "-");
        else
            table_add(&t, "%s%.1e", residual > SUSPECT_RESIDUAL ? "! " : "", residual);
        if (has_replays) {
            table_add_text(&t, format_seconds(cell_median(c, WALL_S)).text);
            table_add_number(&t, 2, cell_summary(c, BACKWARD_ERROR).most);
        }
        if (has_solves)
            table_add_number(&t, 10, cell_median(c, OBJECTIVE));
    }
    return t;
}

static void report_reasons(report *out, const results *r)
{
    table t = {.title = "Cells that were skipped, stopped or flagged"};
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
    axis_set varying = varying_axes(r);
    axis size = varying.has[BY_M] ? BY_M : BY_PROBLEM;
    for (int64_t c = 0; c < r->count; c++)
        if (r->cells[c].row->seed < 0)
            size = BY_PROBLEM;
    figure update = {
        .name = "update", .title = "Basis update", .y_label = "seconds a pivot", .log_y = true};
    report_view(out, r, update, (figure_view){.x = size, .y = UPDATE_S, .with_limits = true});
    report_view(
        out, r,
        (figure){.name = "solve", .title = "Whole solve", .y_label = "seconds", .log_y = true},
        (figure_view){.x = size,
                      .y = SOLVE_S,
                      .remark = "A run that stopped early would have taken longer."});
    for (int i = 0; i < COUNT(settings); i++) {
        update.name = settings[i].name;
        if (varying.has[settings[i].x])
            report_view(out, r, update,
                        (figure_view){.x = settings[i].x, .y = UPDATE_S, .with_limits = true});
    }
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

bu_status report_sweep(report *out, const results *r, const char *folder, bu_error *error)
{
    TRY(report_open(out, folder, "bu-bench sweep", error));
    if (*notes_get(&r->machine, "warning"))
        report_paragraph(out, "Warning: %s.", notes_get(&r->machine, "warning"));
    report_busy_cores(out, r);
    report_heading(out, "Figures");
    report_figures(out, r);
    report_field(out, r);
    report_error_curves(out, r);
    report_heading(out, "Results");
    table t = summary_table(r);
    report_table(out, "summary", &t);
    report_reasons(out, r);
    report_machine(out, &r->machine);
    return report_close(out, error);
}
