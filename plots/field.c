#include "plots/field.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* A replay that is less accurate has not done the work. */
static const double SUSPECT_BACKWARD_ERROR = 1e-8;

enum { MOST_CURVE_FIGURES = 12 };

typedef struct field {
    name_set traces, settings;
    const cell **cells;  /* by trace, and then by setting; NULL where there is none */
    const cell **winner; /* by trace; NULL if none has finished */
    arena memory;
} field;

bool is_replay(const cell *c)
{
    return strcmp(c->row->method, "replay") == 0;
}

static cell_key trace_label(const result_row *row)
{
    cell_key label = problem_label(row);
    if (row->seed > 1)
        append_to(label.text, sizeof label.text, " seed=%ld", (long)row->seed);
    return label;
}

static bool is_accurate(const cell *c)
{
    return cell_ran(c) && !(cell_summary(c, BACKWARD_ERROR).most > SUSPECT_BACKWARD_ERROR);
}

static bool was_stopped(const cell *c)
{
    return c->row->status == LP_STOPPED_EARLY;
}

/* A pivot's mean time, which extrapolates a run that was stopped. */
static double pivot_seconds(const cell *c)
{
    return cell_median(c, SOLVE_S) / fmax(cell_median(c, ITERATIONS), 1);
}

static field gather(const results *r)
{
    field f = {0};
    axis_set shown = setting_axes(r);
    shown.has[BY_METHOD] = shown.has[BY_SEED] = false;
    for (int pass = 0; pass < 2 && !f.memory.failed; pass++) {
        for (const cell *c = r->cells; c < r->cells + r->count; c++) {
            if (!is_replay(c))
                continue;
            const int64_t t = names_add(&f.traces, trace_label(c->row).text),
                          s = names_add(&f.settings, series_label(c->row, shown).text);
            f.memory.failed |= t < 0 || s < 0;
            if (pass == 0 || f.memory.failed)
                continue;
            f.cells[t * f.settings.count + s] = c;
            if (is_accurate(c) && !was_stopped(c) && pivot_seconds(c) > 0 &&
                (!f.winner[t] || pivot_seconds(c) < pivot_seconds(f.winner[t])))
                f.winner[t] = c;
        }
        if (pass == 0) {
            f.cells = ARENA_NEW(&f.memory, const cell *, f.traces.count *f.settings.count);
            f.winner = ARENA_NEW(&f.memory, const cell *, f.traces.count);
        }
    }
    return f;
}

static void field_free(field *f)
{
    names_free(&f->traces);
    names_free(&f->settings);
    arena_free(&f->memory);
}

/* Over the winner's time. NaN if the setting has not done the work. The first pivots of a trace are
 * its cheapest, so a run that was stopped does not count as faster than the winner. */
static double ratio_of(const field *f, int64_t t, int64_t s)
{
    const cell *c = f->cells[t * f->settings.count + s];
    return f->winner[t] && is_accurate(c) ? fmax(pivot_seconds(c) / pivot_seconds(f->winner[t]), 1)
                                          : NAN;
}

typedef struct standing {
    const char *label, *scheme;
    int64_t setting, wins, done, stopped, decided;
    double mean_ratio, worst_ratio, mean_error, worst_error; /* the means are geometric */
} standing;

static standing standing_of(const field *f, int64_t s)
{
    static const double LEAST_ERROR = 1e-20; /* an exact solve has no logarithm */
    standing found = {.label = names_at(&f->settings, s), .scheme = "", .setting = s};
    for (int64_t t = 0; t < f->traces.count; t++) {
        const cell *c = f->cells[t * f->settings.count + s];
        const double ratio = ratio_of(f, t, s),
                     error = c ? fmax(cell_summary(c, BACKWARD_ERROR).most, LEAST_ERROR) : 0;
        found.scheme = c ? c->row->scheme : found.scheme;
        found.decided += f->winner[t] != NULL;
        found.worst_error = fmax(found.worst_error, error);
        if (!c || isnan(ratio))
            continue;
        found.done++;
        found.wins += c == f->winner[t];
        found.stopped += was_stopped(c);
        found.mean_ratio += log(ratio);
        found.mean_error += log(error);
        found.worst_ratio = fmax(found.worst_ratio, ratio);
    }
    found.mean_ratio = found.done ? exp(found.mean_ratio / (double)found.done) : INFINITY;
    found.mean_error = found.done ? exp(found.mean_error / (double)found.done) : NAN;
    return found;
}

static int by_mean_ratio(const void *a, const void *b)
{
    const standing *p = a, *q = b;
    return (p->mean_ratio > q->mean_ratio) - (p->mean_ratio < q->mean_ratio);
}

/* The fastest first. NULL if memory runs out. */
static standing *rank(field *f)
{
    standing *all = ARENA_NEW(&f->memory, standing, f->settings.count);
    if (f->memory.failed)
        return NULL;
    for (int64_t s = 0; s < f->settings.count; s++)
        all[s] = standing_of(f, s);
    qsort(all, (size_t)f->settings.count, sizeof *all, by_mean_ratio);
    return all;
}

table field_standings(const results *r)
{
    table t = {.title = "Time over the fastest on each trace",
               .note = "Means are geometric, over the traces. A run that a time limit stopped is "
                       "extrapolated, and its errors are only those of its first pivots. One with "
                       "a backward error above 1e-8 counts as failed."};
    field f = gather(r);
    const standing *all = rank(&f);
    table_columns(&t,
                  "<scheme|wins|mean|worst|extrapolated|failed or skipped|mean error|worst error");
    t.failed |= !all;
    for (const standing *s = all; all && s < all + f.settings.count; s++) {
        table_add_text(&t, s->label);
        table_add(&t, "%ld", (long)s->wins);
        table_add_number(&t, 3, s->done ? s->mean_ratio : NAN);
        table_add_number(&t, 3, s->done ? s->worst_ratio : NAN);
        table_add(&t, "%ld", (long)s->stopped);
        table_add(&t, "%ld", (long)(s->decided - s->done));
        table_add_number(&t, 1, s->mean_error);
        table_add_number(&t, 1, s->worst_error);
    }
    field_free(&f);
    return t;
}

static void draw_profile(report *out, const results *r, const field *f, const standing *all)
{
    static const double factors[] = {1, 1.15, 1.3, 1.6, 2, 2.5, 3.2, 5, 8, 13, 20, 35, 60, 100};
    figure profile = {.name = "field-profile",
                      .title = "Performance profile",
                      .x_label = "within this factor of the fastest scheme",
                      .y_label = "share of the traces",
                      .log_x = true};
    write_caption(
        &profile, r,
        format_short("%ld traces; higher is better. Runs that a limit stopped are extrapolated.",
                     (long)all->decided)
            .text);
    for (const standing *s = all; s < all + f->settings.count; s++) {
        for (int i = 0; i < COUNT(factors); i++) {
            double within = 0;
            for (int64_t t = 0; t < f->traces.count; t++)
                within += ratio_of(f, t, s->setting) <= factors[i];
            figure_add(&profile, s->label, s->scheme,
                       (point){.x = factors[i],
                               .y = (i ? within : (double)s->wins) / (double)s->decided,
                               .low = NAN});
        }
    }
    report_figure(out, &profile);
}

static void draw_trade(report *out, const results *r, const field *f, const standing *all)
{
    figure trade = {.name = "field-accuracy",
                    .title = "Time against accuracy",
                    .x_label = "time over the fastest scheme's",
                    .y_label = "backward error",
                    .log_x = true,
                    .log_y = true,
                    .is_scatter = true};
    write_caption(&trade, r,
                  "Geometric means over the traces, of the time and of each trace's worst sampled "
                  "solve. A bar reaches the worst of all. An extrapolated scheme was sampled only "
                  "in its first pivots.");
    for (const standing *s = all; s < all + f->settings.count; s++)
        figure_add(&trade, s->label, s->scheme,
                   (point){.x = s->mean_ratio,
                           .y = s->mean_error,
                           .low = s->mean_error,
                           .high = s->worst_error,
                           .kind = s->stopped ? EXTRAPOLATED : MEASURED});
    report_figure(out, &trade);
}

static void draw_map(report *out, const results *r, const field *f, const standing *all)
{
    figure map = {.name = "field-map",
                  .title = "The fastest scheme on each trace",
                  .x_label = "rows, m",
                  .y_label = "density of the basis",
                  .log_x = true,
                  .log_y = true,
                  .is_scatter = true};
    write_caption(&map, r, "The density is a mean over the pivots.");
    for (const standing *s = all; s < all + f->settings.count; s++) {
        for (int64_t t = 0; t < f->traces.count; t++) {
            const cell *c = f->winner[t];
            if (c && c == f->cells[t * f->settings.count + s->setting])
                figure_add(
                    &map, s->label, s->scheme,
                    (point){.x = (double)c->row->m, .y = c->row->value[DENSITY], .low = NAN});
        }
    }
    report_figure(out, &map);
}

void report_field(report *out, const results *r)
{
    field f = gather(r);
    const standing *all = rank(&f);
    if (all && f.settings.count > 1 && all->decided > 1) {
        table t = field_standings(r);
        draw_profile(out, r, &f, all);
        report_table(out, "field", &t);
        draw_trade(out, r, &f, all);
        draw_map(out, r, &f, all);
    }
    field_free(&f);
}

static void add_curve(figure *curves, const char *label, const result_row *row)
{
    for (const char *at = row->error_curve; *at; at += strspn(at, " ")) {
        const int length = (int)strcspn(at, " "), colon = (int)strcspn(at, ": ");
        point p = {.low = NAN};
        if (colon < length && parse_double(format_short("%.*s", colon, at).text, &p.x) &&
            parse_double(format_short("%.*s", length - colon - 1, at + colon + 1).text, &p.y))
            figure_add(curves, label, row->scheme, p);
        at += length;
    }
}

void report_error_curves(report *out, const results *r)
{
    field f = gather(r);
    for (int64_t t = 0; !f.memory.failed && t < min64(f.traces.count, MOST_CURVE_FIGURES); t++) {
        const short_text name = format_short("backward-error-%ld", (long)t + 1),
                         title = format_short("Accuracy along %s", names_at(&f.traces, t));
        figure curves = {.name = name.text,
                         .title = title.text,
                         .x_label = "pivots",
                         .y_label = "backward error",
                         .log_y = true};
        write_caption(&curves, r, "The worst sampled solve since the point before.");
        for (int64_t s = 0; s < f.settings.count; s++)
            if (f.cells[t * f.settings.count + s])
                add_curve(&curves, names_at(&f.settings, s),
                          f.cells[t * f.settings.count + s]->row);
        report_figure(out, &curves);
    }
    if (f.traces.count > MOST_CURVE_FIGURES)
        report_paragraph(out, "The other traces' curves are in the column error_curve.");
    field_free(&f);
}
