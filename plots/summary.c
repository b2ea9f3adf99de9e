#include "plots/summary.h"

#include <math.h>

static void add_timing(table *t, const cell *c, measure which)
{
    summary s = cell_summary(c, which);
    table_add_text(t, format_seconds(s.median).text);
    if (isnan(summary_spread(s)))
        table_add_text(t, "-");
    else
        table_add(t, "%.0f%%", 100 * summary_spread(s));
}

contents contents_of(const results *r)
{
    contents has = {.is_about_update = true};
    for (const cell *c = r->cells; c < r->cells + r->count; c++) {
        const bool has_copy = !isnan(c->row->value[COPY_S]);
        *(is_replay(c) ? &has.replays : &has.solves) = true;
        has.is_about_update &= !is_replay(c) && (has_copy || !cell_ran(c));
    }
    return has;
}

static void add_seconds(table *t, const cell *c, measure which)
{
    table_add_text(t, format_seconds(cell_median(c, which)).text);
}

static void add_times(table *t, const cell *c, contents has)
{
    if (has.is_about_update) {
        add_timing(t, c, UPDATE_S);
        table_add_number(t, 2, cell_median(c, UPDATE_S) / cell_median(c, COPY_S));
    } else {
        add_timing(t, c, SOLVE_S);
    }
    add_seconds(t, c, FTRAN_S);
    add_seconds(t, c, BTRAN_S);
    if (!has.is_about_update)
        add_seconds(t, c, UPDATE_S);
    add_seconds(t, c, FACTORISE_S);
    if (has.is_about_update)
        add_timing(t, c, SOLVE_S);
}

static void add_residual(table *t, const cell *c)
{
    const double residual = cell_summary(c, RESIDUAL).most;
    bool is_suspect = false;
    for (int64_t i = 0; i < c->count; i++)
        is_suspect |= row_has_suspect_residual(c->repeats[i]);
    table_add(t, isnan(residual) ? "-" : "%s%.1e", is_suspect ? "! " : "", residual);
}

table summary_table(const results *r)
{
    const contents has = contents_of(r);
    table t = {.note = has.is_about_update ? "Medians. update, ftran, btran and factorise are per "
                                             "pivot; ± is half the range of the "
                                             "repeats; /copy is update over one copy of the "
                                             "inverse; ! marks a suspect residual."
                                           : "Medians. ftran, btran, update and factorise are per "
                                             "pivot; ± is half the range of the "
                                             "repeats; ! marks a suspect residual."};
    table_columns(&t, "<problem|m|n|<scheme|<status|pivots");
    table_columns(&t, has.is_about_update ? "update|±|/copy|ftran|btran|factorise|solve|±|residual"
                                          : "solve|±|ftran|btran|update|factorise|residual");
    if (has.replays)
        table_columns(&t, "wall|backward error");
    if (has.solves)
        table_columns(&t, "objective");
    axis_set shown = setting_axes(r);
    for (const cell *c = r->cells; c < r->cells + r->count; c++) {
        table_add_text(&t, c->row->problem);
        table_add(&t, "%ld", (long)c->row->m);
        table_add(&t, "%ld", (long)c->row->n);
        table_add_text(&t, series_label(c->row, shown).text);
        table_add_text(&t, lp_verdict_names[c->row->status]);
        table_add_number(&t, 9, round(cell_median(c, ITERATIONS)));
        add_times(&t, c, has);
        add_residual(&t, c);
        if (has.replays) {
            add_seconds(&t, c, WALL_S);
            table_add_number(&t, 2, cell_summary(c, BACKWARD_ERROR).most);
        }
        if (has.solves)
            table_add_number(&t, 10, cell_median(c, OBJECTIVE));
    }
    return t;
}
