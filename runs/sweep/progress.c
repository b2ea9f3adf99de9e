#include "runs/sweep/progress.h"

#include <math.h>
#include <stdlib.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include "plots/views.h"

enum { BAR_WIDTH = 16, MOST_ESTIMATED = 20000 };

/* About m pivots, each a pass over a matrix. */
static double work_of(const problem_source *problem, double pivots)
{
    return (double)problem->spec.m * (double)problem->spec.m * pivots;
}

static double planned_pivots(const problem_source *problem, const setting *s)
{
    return (double)(s->options.pivot_limit ? min64(s->options.pivot_limit, problem->spec.m)
                                           : problem->spec.m);
}

/* A setting that has not run yet goes at the pace of the one before it. */
static double seconds_for(const progress *g, int64_t problem, int64_t index)
{
    const problem_source *source = &g->plan->problems[problem];
    double pace = g->pace[index] ? g->pace[index] : g->pace[g->plan->setting_count];
    double seconds = pace * work_of(source, planned_pivots(source, &g->plan->settings[index]));
    return g->plan->time_limit > 0 ? fmin(seconds, g->plan->time_limit) : seconds;
}

bu_status progress_start(progress *g, const plan *p, bu_error *error)
{
    *g = (progress){.plan = p,
                    .on_terminal = isatty(STDERR_FILENO),
                    .started = now_seconds(),
                    .total = p->problem_count * p->setting_count * p->reps};
    g->pace = calloc((size_t)p->setting_count + 1, sizeof *g->pace);
    return g->pace ? BU_OK : OUT_OF_MEMORY(error);
}

void progress_begin_run(progress *g, int64_t problem, int64_t rep, int64_t setting_index)
{
    const plan *p = g->plan;
    g->problem = problem;
    g->rep = rep;
    g->setting = setting_index;
    if (!g->on_terminal)
        return;
    g->expected = seconds_for(g, problem, setting_index);
    g->later = 0;
    if (p->problem_count * p->setting_count > MOST_ESTIMATED) {
        g->later =
            (now_seconds() - g->started) / (double)max64(g->done, 1) * (double)(g->total - g->done);
    } else {
        for (int64_t q = problem; q < p->problem_count; q++) {
            for (int64_t s = 0; s < p->setting_count; s++) {
                double seconds = seconds_for(g, q, s);
                int64_t reps = !p->reps_given && seconds > LONG_RUN_SECONDS ? 1 : p->reps;
                g->later += seconds *
                            (double)max64(0, q > problem ? reps : reps - rep + (s > setting_index));
            }
        }
    }
    progress_show(g, &(lp_progress){0});
}

static cell_key run_name(const result_row *row)
{
    const cell_key problem = problem_label(row);
    cell_key name;
    format_into(name.text, sizeof name.text, "%.*s %s%s%s", fitting_length(problem.text, 200),
                problem.text, series_label(row, (axis_set){0}).text, *row->variant ? " " : "",
                row->variant);
    for (char *c = name.text; *c; c++)
        if ((unsigned char)*c < ' ')
            *c = ' ';
    return name;
}

void progress_show(progress *g, const lp_progress *now)
{
    if (!g->on_terminal)
        return;
    struct winsize window = {0};
    int width =
        ioctl(STDERR_FILENO, TIOCGWINSZ, &window) == 0 && window.ws_col ? window.ws_col : 80;
    double left = g->later + fmax(g->expected - now->seconds, 0.1 * now->seconds),
           spent = now_seconds() - g->started;
    bool known = g->pace[g->plan->setting_count] > 0;
    int filled = known ? (int)(BAR_WIDTH * spent / (spent + left + 1e-9)) : 0;
    result_row row =
        plan_row(g->plan, &g->plan->problems[g->problem], &g->plan->settings[g->setting], g->rep);
    char line[512];
    format_into(line, sizeof line, "[%.*s%*s] %ld/%ld, %s left; %s, pivot %ld", filled,
                "################", BAR_WIDTH - filled, "", (long)g->done, (long)g->total,
                known ? format_seconds(ceil(left)).text : "?", excerpt(run_name(&row).text).text,
                (long)now->iterations);
    fprintf(stderr, "\r%.*s\033[K", fitting_length(line, (size_t)width - 1), line);
}

void progress_end_run(progress *g, const result_row *row)
{
    const problem_source *problem = &g->plan->problems[g->problem];
    g->done++;
    double work = work_of(problem, planned_pivots(problem, &g->plan->settings[g->setting]));
    if (row->value[SOLVE_S] > 0 && work > 0) {
        /* The default time limit holds a slow scheme to the same time at every size. */
        double pace = row->status == LP_STOPPED_EARLY && g->plan->time_limit == 0
                          ? 1e-30
                          : row->value[SOLVE_S] / work;
        g->pace[g->setting] = g->pace[g->plan->setting_count] = pace;
    }
    bool remarkable = row->status >= LP_STOPPED_EARLY || row_has_suspect_residual(row);
    if (g->on_terminal && !remarkable)
        return;
    fprintf(stderr, "%s[%ld/%ld] %s, repeat %ld: %s", g->on_terminal ? "\r\033[K" : "",
            (long)g->done, (long)g->total, run_name(row).text, (long)row->rep,
            lp_verdict_names[row->status]);
    if (row->status < LP_SKIPPED)
        fprintf(stderr, ", %.0f pivots in %s", row->value[ITERATIONS],
                format_seconds(row->value[SOLVE_S]).text);
    fprintf(stderr, "%s%s\n", remarkable ? ": " : "", remarkable ? row->reason : "");
}

void progress_finish(progress *g)
{
    if (g->on_terminal)
        fputs("\r\033[K", stderr);
    free(g->pace);
    g->pace = NULL;
}
