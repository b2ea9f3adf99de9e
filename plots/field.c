#include "plots/field.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* More lines than this cannot be told apart in print. */
enum { MOST_IN_PRINT = 8 };

typedef struct field {
    grid grid;
    const cell **winner; /* by trace; NULL if none has finished */
} field;

static bool is_accurate(const cell *c)
{
    return cell_ran(c) &&
           !(cell_summary(c, BACKWARD_ERROR).most > row_backward_error_limit(c->row));
}

static bool was_stopped(const cell *c)
{
    return c->row->status == LP_STOPPED_EARLY;
}

/* A pivot's mean time, which extrapolates a run that was stopped. */
static double pivot_seconds(const cell *c)
{
    return cell_median(c, ITERATIONS) > 0 ? cell_median(c, PIVOT_S) : cell_median(c, SOLVE_S);
}

static field gather(const results *r)
{
    field f = {.grid = grid_of(r, true)};
    grid *g = &f.grid;
    f.winner = ARENA_NEW(&g->memory, const cell *, g->problems.count);
    for (int64_t t = 0; !g->memory.failed && t < g->problems.count; t++) {
        for (int64_t s = 0; s < g->settings.count; s++) {
            const cell *c = grid_at(g, t, s);
            if (is_accurate(c) && !was_stopped(c) && pivot_seconds(c) > 0 &&
                (!f.winner[t] || pivot_seconds(c) < pivot_seconds(f.winner[t])))
                f.winner[t] = c;
        }
    }
    return f;
}

/* Over the winner's time. NaN if the setting has not done the work. The first pivots of a trace are
 * its cheapest, so a run that was stopped does not count as faster than the winner. */
static double ratio_of(const field *f, int64_t t, int64_t s)
{
    const cell *c = grid_at(&f->grid, t, s);
    return f->winner[t] && is_accurate(c) ? fmax(pivot_seconds(c) / pivot_seconds(f->winner[t]), 1)
                                          : NAN;
}

typedef struct standing {
    const char *label, *scheme;
    int64_t setting, wins, done, stopped, failed, absent, decided;
    double mean_ratio, worst_ratio, mean_error, worst_error; /* the means are geometric */
} standing;

static standing standing_of(const field *f, int64_t s)
{
    static const double LEAST_ERROR = 1e-16; /* one rounding; zero has no logarithm */
    standing found = {.label = names_at(&f->grid.settings, s), .scheme = "", .setting = s};
    for (int64_t t = 0; t < f->grid.problems.count; t++) {
        const cell *c = grid_at(&f->grid, t, s);
        const double ratio = ratio_of(f, t, s),
                     error = c ? fmax(cell_summary(c, BACKWARD_ERROR).most, LEAST_ERROR) : 0;
        found.scheme = c ? c->row->scheme : found.scheme;
        found.decided += f->winner[t] != NULL;
        found.failed += c && !is_accurate(c) && c->row->status != LP_SKIPPED;
        found.absent += !c || c->row->status == LP_SKIPPED;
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
    return p->mean_ratio != q->mean_ratio ? (p->mean_ratio > q->mean_ratio ? 1 : -1)
                                          : (int)(p->setting - q->setting);
}

/* The fastest first. NULL if memory runs out. */
static standing *rank(field *f)
{
    standing *all = ARENA_NEW(&f->grid.memory, standing, f->grid.settings.count);
    if (f->grid.memory.failed)
        return NULL;
    for (int64_t s = 0; s < f->grid.settings.count; s++)
        all[s] = standing_of(f, s);
    qsort(all, (size_t)f->grid.settings.count, sizeof *all, by_mean_ratio);
    return all;
}

table field_standings(const results *r)
{
    table t = {.title = "Time over the fastest on each trace",
               .note = "Means are geometric, over the traces. A run that a time limit stopped is "
                       "extrapolated, and its errors are only those of its first pivots. One with "
                       "a backward error above 1e-8 counts as failed, and is in no mean. An error "
                       "below 1e-16 counts as that."};
    field f = gather(r);
    const standing *all = rank(&f);
    table_columns(&t, "<scheme|wins|mean|worst|extrapolated|failed|not run|mean error|worst error");
    t.failed |= !all;
    for (const standing *s = all; all && s < all + f.grid.settings.count; s++) {
        table_add_text(&t, s->label);
        table_add(&t, "%ld", (long)s->wins);
        table_add_number(&t, 3, s->done ? s->mean_ratio : NAN);
        table_add_number(&t, 3, s->done ? s->worst_ratio : NAN);
        table_add(&t, "%ld", (long)s->stopped);
        table_add(&t, "%ld", (long)s->failed);
        table_add(&t, "%ld", (long)s->absent);
        table_add_number(&t, 1, s->mean_error);
        table_add_number(&t, 1, s->worst_error);
    }
    grid_free(&f.grid);
    return t;
}

/* The share of the traces on which a setting is within a factor of the fastest. */
static double share_within(const field *f, const standing *s, double factor)
{
    double count = 0;
    for (int64_t t = 0; t < f->grid.problems.count; t++)
        count += ratio_of(f, t, s->setting) <= factor;
    return count / (double)s->decided;
}

static void add_step(figure *profile, const field *f, const standing *s, double factor)
{
    figure_add(profile, s->label, s->scheme,
               (point){.x = factor, .y = share_within(f, s, factor), .low = NAN});
}

/* Of the first `count` settings. The axis ends at their worst ratio. */
static void draw_profile(report *out, const results *r, const field *f, const standing *all,
                         int64_t count)
{
    const bool is_second = count > MOST_IN_PRINT;
    figure profile = {.name = is_second ? "field-profile-all" : "field-profile",
                      .title =
                          is_second ? "Performance profile of all schemes" : "Performance profile",
                      .x_label = "within this factor of the fastest scheme",
                      .y_label = "share of the traces",
                      .log_x = true,
                      .has_steps = true};
    write_caption(&profile, r,
                  format_short("%ld traces; higher is better.", (long)all->decided).text);
    double worst = 1;
    int64_t stopped = 0;
    for (const standing *s = all; s < all + count; s++) {
        worst = fmax(worst, s->worst_ratio);
        stopped += s->stopped;
    }
    if (count < f->grid.settings.count)
        append_to(profile.caption, sizeof profile.caption,
                  " These are the best %ld of %ld schemes.", (long)count,
                  (long)f->grid.settings.count);
    if (stopped)
        append_to(profile.caption, sizeof profile.caption,
                  " Runs that a limit stopped are extrapolated.");
    for (const standing *s = all; s < all + count; s++) {
        add_step(&profile, f, s, 1);
        for (int64_t t = 0; t < f->grid.problems.count; t++)
            if (ratio_of(f, t, s->setting) > 1 && ratio_of(f, t, s->setting) < worst)
                add_step(&profile, f, s, ratio_of(f, t, s->setting));
        add_step(&profile, f, s, worst);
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
    write_caption(
        &trade, r,
        "Geometric means of the time and of each trace's worst sampled solve, or of 1e-16 "
        "if that is more. They leave out failed runs. A bar reaches the worst of all runs.");
    bool is_any_stopped = false;
    for (const standing *s = all; s < all + f->grid.settings.count; s++)
        is_any_stopped |= s->stopped > 0;
    if (is_any_stopped)
        append_to(trade.caption, sizeof trade.caption,
                  " An extrapolated scheme was sampled only in its first pivots.");
    for (const standing *s = all; s < all + f->grid.settings.count; s++)
        figure_add(&trade, s->label, s->scheme,
                   (point){.x = s->mean_ratio,
                           .y = s->mean_error,
                           .low = s->mean_error,
                           .high = s->worst_error,
                           .kind = s->stopped ? EXTRAPOLATED : MEASURED});
    report_figure(out, &trade);
}

/* An earlier release measured only the density of B. */
static void draw_map(report *out, const results *r, const field *f, const standing *all)
{
    measure density = DENSITY;
    for (int64_t t = 0; t < f->grid.problems.count; t++)
        density = isnan(cell_median(f->winner[t], RESULT_DENSITY)) ? density : RESULT_DENSITY;
    figure map = {.name = "field-map",
                  .title = "The fastest scheme on each trace",
                  .x_label = "rows, m",
                  .y_label = density == DENSITY ? "density of the basis"
                                                : "density of the solves' results",
                  .log_x = true,
                  .log_y = true,
                  .is_scatter = true};
    write_caption(&map, r, "The density is a mean over the pivots.");
    for (const standing *s = all; s < all + f->grid.settings.count; s++) {
        for (int64_t t = 0; t < f->grid.problems.count; t++) {
            const cell *c = f->winner[t];
            if (c && c == grid_at(&f->grid, t, s->setting))
                figure_add(
                    &map, s->label, s->scheme,
                    (point){.x = (double)c->row->m, .y = c->row->value[density], .low = NAN});
        }
    }
    report_figure(out, &map);
}

void report_field(report *out, const results *r)
{
    field f = gather(r);
    const standing *all = rank(&f);
    if (all && f.grid.settings.count > 1 && all->decided > 1) {
        table t = field_standings(r);
        draw_profile(out, r, &f, all, min64(f.grid.settings.count, MOST_IN_PRINT));
        if (f.grid.settings.count > MOST_IN_PRINT)
            draw_profile(out, r, &f, all, f.grid.settings.count);
        report_table(out, "field", &t);
        draw_trade(out, r, &f, all);
        draw_map(out, r, &f, all);
    }
    grid_free(&f.grid);
}
