/* The figures and claims of Ploskas and Samaras (2013). */
#include <math.h>

#include "runs/paper/items.h"

static void draw_five(report *out, const evidence *e)
{
    report_view(out, &e->runs,
                (figure){.name = "ploskas-fig1",
                         .title = "Fig. 1: time to update the inverse",
                         .y_label = "seconds a pivot",
                         .log_y = true},
                (figure_view){.x = BY_M, .y = UPDATE_S, .with_limits = true});
    report_view(out, &e->runs,
                (figure){.name = "ploskas-fig2",
                         .title = "Fig. 2: total time",
                         .y_label = "seconds",
                         .log_y = true},
                (figure_view){.x = BY_M, .y = SOLVE_S, .point = extrapolated_point});
}

static void judge_five(const evidence *e)
{
    static const char *const pairs[][2] = {
        {"pfi", "mpfi"}, {"inv", "pfi"}, {"gauss", "inv"}, {"lu", "gauss"}};
    for (int i = 0; i < COUNT(pairs); i++)
        claim(e, format_short("%s's update takes longer than %s's", pairs[i][0], pairs[i][1]).text,
              "over 1",
              mean_ratio(&e->runs, (pick){.scheme = pairs[i][0]}, (pick){.scheme = pairs[i][1]},
                         UPDATE_S),
              1, INFINITY);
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
                (figure){.name = "ploskas-fig3a",
                         .title = "Fig. 3: speed-up of the update on the GPU",
                         .y_label = "times faster than the CPU"},
                (figure_view){.x = BY_M,
                              .y = UPDATE_S,
                              .point = gpu_point,
                              .context = &(against){.r = &e->runs,
                                                    .base = {.place = ON_CPU},
                                                    .which = UPDATE_S,
                                                    .is_speed_up = true}});
    report_view(out, &gpu,
                (figure){.name = "ploskas-fig3b",
                         .title = "Fig. 3: speed-up of the whole run on the GPU",
                         .y_label = "times faster than the CPU"},
                (figure_view){.x = BY_M,
                              .y = SOLVE_S,
                              .point = gpu_point,
                              .context = &(against){.r = &e->runs,
                                                    .base = {.place = ON_CPU},
                                                    .which = SOLVE_S,
                                                    .is_speed_up = true}});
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
            mean_ratio(
                &e->runs,
                (pick){.scheme = claims[i].scheme, .least_m = largest_m(&e->runs), .place = ON_CPU},
                (pick){.scheme = claims[i].scheme, .place = ON_ONE_GPU}, UPDATE_S));
}

const item ploskas_items[] = {{.names = "five ploskas",
                               .title = "Ploskas, Figs. 1 and 2: five schemes",
                               .experiments = "five reference",
                               .draw = draw_five,
                               .judge = judge_five},
                              {.names = "five-gpu ploskas",
                               .title = "Ploskas, Fig. 3: pfi and mpfi on a GPU",
                               .experiments = "five-gpu",
                               .draw = draw_gpu,
                               .judge = judge_gpu},
                              {0}};
