/* The figures of a replay against its pivots. */
#include <math.h>
#include <stddef.h>
#include <string.h>

#include "plots/field.h"

enum { MOST_TRACES = 12 };

static const struct {
    const char *name, *title, *y_label, *remark;
    size_t column;
} kinds[] = {
    {"pivot-cost", "The cost of a pivot", "seconds a pivot",
     "All of the basis's work, as a mean since the point before; median of the repeats.",
     offsetof(result_row, cost_curve)},
    {"factor-entries", "The entries of the factors", "entries, with the updates",
     "The mean of the samples since the point before.", offsetof(result_row, entries_curve)},
    {"backward-error", "Accuracy", "backward error",
     "The worst sampled solve since the point before.", offsetof(result_row, error_curve)},
};

/* Reads the next PIVOTS:VALUE, and passes over what is none. False at the end. */
static bool next_pair(const char **at, double *pivots, double *value)
{
    while (*(*at += strspn(*at, " "))) {
        const char *pair = *at;
        const int length = (int)strcspn(pair, " "), colon = (int)strcspn(pair, ": ");
        *at += length;
        if (colon < length && parse_double(format_short("%.*s", colon, pair).text, pivots) &&
            parse_double(format_short("%.*s", length - colon - 1, pair + colon + 1).text, value))
            return true;
    }
    return false;
}

static const char *curve_of(const result_row *row, int kind)
{
    return *(const char *const *)((const char *)row + kinds[kind].column);
}

static double median_at(const cell *c, int kind, double pivots)
{
    double values[16];
    int count = 0;
    for (int64_t i = 0; i < min64(c->count, COUNT(values)); i++) {
        double x, y;
        for (const char *at = curve_of(c->repeats[i], kind); next_pair(&at, &x, &y);)
            if (x == pivots && count < COUNT(values))
                values[count++] = y;
    }
    return summarize(values, count).median;
}

static void draw_curves(report *out, const results *r, const grid *g, int64_t trace, int kind)
{
    const short_text name = format_short("%s-%ld", kinds[kind].name, (long)trace + 1),
                     title = format_short("%s along %s", kinds[kind].title,
                                          names_at(&g->problems, trace));
    figure curves = {.name = name.text,
                     .title = title.text,
                     .x_label = "pivots",
                     .y_label = kinds[kind].y_label,
                     .log_y = true};
    write_caption(&curves, r, kinds[kind].remark);
    for (int64_t s = 0; s < g->settings.count; s++) {
        const cell *c = grid_at(g, trace, s);
        double x, y;
        if (!c)
            continue;
        for (const char *at = curve_of(c->row, kind); next_pair(&at, &x, &y);)
            figure_add(&curves, names_at(&g->settings, s), c->row->scheme,
                       (point){.x = x, .y = median_at(c, kind, x), .low = NAN});
    }
    report_figure(out, &curves);
}

void report_curves(report *out, const results *r)
{
    grid g = grid_of(r, true);
    if (g.problems.count)
        report_heading(out, "Along each trace");
    for (int64_t t = 0; !g.memory.failed && t < min64(g.problems.count, MOST_TRACES); t++)
        for (int kind = 0; kind < COUNT(kinds); kind++)
            draw_curves(out, r, &g, t, kind);
    if (g.problems.count > MOST_TRACES)
        report_paragraph(out, "The other traces' curves are in the columns cost_curve, "
                              "entries_curve and error_curve.");
    grid_free(&g);
}
