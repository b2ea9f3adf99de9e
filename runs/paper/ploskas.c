/* The figures and claims of Ploskas and Samaras (2013). */
#include <math.h>

#include "runs/paper/items.h"

static void draw_five(report *out, const evidence *e)
{
    report_view(out, &e->runs,
                (figure){"ploskas-fig1", "Fig. 1: time to update the inverse",
                         .y_label = "seconds a pivot", .log_y = true},
                (figure_view){BY_M, UPDATE_S, .with_limits = true});
    report_view(out, &e->runs,
                (figure){"ploskas-fig2", "Fig. 2: total time", .y_label = "seconds", .log_y = true},
                (figure_view){BY_M, SOLVE_S, extrapolated_point});
}

static void judge_five(const evidence *e)
{
    static const char *const pairs[][2] = {
        {"pfi", "mpfi"}, {"inv", "pfi"}, {"gauss", "inv"}, {"lu", "gauss"}};
    for (int i = 0; i < COUNT(pairs); i++)
        claim(e, format_short("%s's update takes longer than %s's", pairs[i][0], pairs[i][1]).text,
              "over 1", mean_ratio(&e->runs, (pick){pairs[i][0]}, (pick){pairs[i][1]}, UPDATE_S), 1,
              INFINITY);
}

static void gpu_point(const cell *c, const void *context, point *p)
{
    against a = *(const against *)context;
    a.base.scheme = c->row->scheme;
    ratio_point(c, &a, p);
}

static void draw_gpu(report *out, const evidence *e)
{
    arena memory = {0};
    const results gpu = picked(&e->runs, (pick){.place = ON_ONE_GPU}, &memory);
    report_view(out, &gpu,
                (figure){"ploskas-fig3a", "Fig. 3: speed-up of the update on the GPU",
                         .y_label = "times faster than the CPU"},
                (figure_view){BY_M, UPDATE_S, gpu_point,
                              &(against){&e->runs, {.place = ON_CPU}, UPDATE_S, true}});
    report_view(out, &gpu,
                (figure){"ploskas-fig3b", "Fig. 3: speed-up of the whole run on the GPU",
                         .y_label = "times faster than the CPU"},
                (figure_view){BY_M, SOLVE_S, gpu_point,
                              &(against){&e->runs, {.place = ON_CPU}, SOLVE_S, true}});
    arena_free(&memory);
}

static void judge_gpu(const evidence *e)
{
    static const struct {
        const char *scheme;
        double gain;
    } claims[] = {{"pfi", 7}, {"mpfi", 19}};
    for (int i = 0; i < COUNT(claims); i++)
        claim_gain(
            e, format_short("%s's update, CPU over GPU", claims[i].scheme).text, claims[i].gain,
            mean_ratio(&e->runs,
                       (pick){claims[i].scheme, .least_m = largest_m(&e->runs), .place = ON_CPU},
                       (pick){claims[i].scheme, .place = ON_ONE_GPU}, UPDATE_S));
}

const item ploskas_items[] = {
    {"five ploskas", "Ploskas, Figs. 1 and 2: five schemes", "five reference", draw_five,
     judge_five},
    {"five-gpu ploskas", "Ploskas, Fig. 3: pfi and mpfi on a GPU", "five-gpu", draw_gpu, judge_gpu},
    {0}};
