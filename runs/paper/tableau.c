/* The figures and claims of the three papers on the tableau method. In all of them solve_s is the
 * time of a pivot, with pricing, ratio test and messages. */
#include <math.h>

#include "runs/paper/items.h"

static void draw_gpus(report *out, const evidence *e)
{
    report_paragraph(out, "The papers' family, positive, ends in about 20 pivots, so planted is "
                          "timed too, and the verdicts rest on it.");
    report_view(out, &e->runs,
                (figure){"lalami-time", "A pivot of the tableau", .y_label = "seconds a pivot",
                         .log_y = true},
                (figure_view){BY_M, SOLVE_S});
    if (find_cell(&e->runs, (pick){.place = ON_ONE_GPU}, NULL))
        report_view(out, &e->runs,
                    (figure){"lalami-speed-up", "Speed-up against size",
                             .y_label = "times faster than one CPU thread"},
                    (figure_view){BY_M, SOLVE_S, ratio_point,
                                  &(against){&e->runs, {.place = ON_CPU}, SOLVE_S, true}});
}

static void judge_gpus(const evidence *e)
{
    const pick cpu = {.problem = "planted", .least_m = largest_m(&e->runs), .place = ON_CPU};
    pick one = cpu, two = cpu;
    one.place = ON_ONE_GPU;
    two.place = ON_TWO_GPUS;
    claim_gain(e, "a pivot, one CPU thread over one GPU", 12.5,
               mean_ratio(&e->runs, cpu, one, SOLVE_S));
    claim_gain(e, "a pivot, one CPU thread over two GPUs", 24.5,
               mean_ratio(&e->runs, cpu, two, SOLVE_S));
    claim_gain(e, "a pivot, one GPU over two", 1.93, mean_ratio(&e->runs, one, two, SOLVE_S));
}

const item lalami_items[] = {{"gpus lalami", "Lalami: the tableau on one GPU and on two",
                              "tableau-cpu tableau-gpu tableau-gpus", draw_gpus, judge_gpus, true},
                             {0}};

static void draw_share(report *out, const evidence *e)
{
    report_view(
        out, &e->runs,
        (figure){"gpu-share", "A pivot on CPU and GPU together", .y_label = "seconds a pivot"},
        (figure_view){BY_GPU_SHARE, SOLVE_S});
}

static void judge_share(const evidence *e)
{
    const cell *best = NULL;
    for (const cell *c = e->runs.cells; c < e->runs.cells + e->runs.count; c++)
        if (cell_ran(c) && axis_value(c->row, BY_GPU_SHARE) < 1 &&
            (!best || cell_median(c, SOLVE_S) < cell_median(best, SOLVE_S)))
            best = c;
    ratio_pool pool = {0};
    ratio_add(&pool,
              cell_summary(find_cell(&e->runs, (pick){.variant = "gpu-share=1"}, best), SOLVE_S),
              cell_summary(best, SOLVE_S));
    claim_gain(e, "a pivot, the GPU alone over the best share", 1.28,
               ratio_interval(pool, CONFIDENCE_95));
}

static const pick ONE_CORE = {.threads = 1, .ranks = 1};

static int64_t cores_of(const cell *c)
{
    return c->row->threads * c->row->ranks;
}

static void efficiency_point(const cell *c, const void *context, point *p)
{
    ratio_point(c, context, p);
    p->y /= (double)cores_of(c);
    p->low /= (double)cores_of(c);
    p->high /= (double)cores_of(c);
}

static void draw_scaling(report *out, const evidence *e, axis x, const char *name)
{
    const against one = {&e->runs, ONE_CORE, SOLVE_S, true, .same_variant = true};
    const char *remark = "delay=1 is the paper's algorithm, and the other is ours.";
    report_view(out, &e->runs,
                (figure){format_short("%s-speed-up", name).text, "Speed-up of a pivot",
                         .y_label = "times faster than one core"},
                (figure_view){x, SOLVE_S, ratio_point, &one, .remark = remark});
    report_view(out, &e->runs,
                (figure){format_short("%s-efficiency", name).text, "Parallel efficiency",
                         .y_label = "speed-up over cores"},
                (figure_view){x, SOLVE_S, efficiency_point, &one, .remark = remark});
}

/* Fewer cores can refute the paper's efficiency, but not confirm it. */
static void judge_scaling(const evidence *e, const char *name)
{
    enum { THEIR_CORES = 32 };
    const cell *most = NULL;
    for (const cell *c = e->runs.cells; c < e->runs.cells + e->runs.count; c++)
        if (picks((pick){.variant = "delay=1"}, c) && cores_of(c) > (most ? cores_of(most) : 1) &&
            cores_of(c) <= THEIR_CORES)
            most = c;
    const short_text text = format_short("efficiency on 32 cores, by %s", name);
    if (!most) {
        claim_fact(e, text.text, "0.70 to 0.92", "not run on several cores", CANNOT_TELL);
        return;
    }
    const double cores = (double)cores_of(most);
    interval ours = mean_ratio(
        &e->runs, (pick){.variant = "delay=1", .threads = 1, .ranks = 1},
        (pick){.variant = "delay=1", .threads = most->row->threads, .ranks = most->row->ranks},
        SOLVE_S);
    ours = (interval){ours.value / cores, ours.low / cores, ours.high / cores};
    const verdict found = verdict_of(ours, 0.7, INFINITY);
    claim_fact(e, text.text, "0.70 to 0.92",
               format_short("%s on %.0f", format_interval(ours).text, cores).text,
               found == HOLDS && cores < THEIR_CORES ? CANNOT_TELL : found);
}

static void draw_threads(report *out, const evidence *e)
{
    draw_scaling(out, e, BY_THREADS, "threads");
}
static void draw_ranks(report *out, const evidence *e)
{
    draw_scaling(out, e, BY_RANKS, "ranks");
}
static void judge_threads(const evidence *e)
{
    judge_scaling(e, "threads");
}
static void judge_ranks(const evidence *e)
{
    judge_scaling(e, "MPI ranks");
}

const item mamalis_items[] = {
    {"gpu-share mamalis", "Mamalis, Table V: CPU and GPU together", "gpu-share", draw_share,
     judge_share, true},
    {"threads mamalis", "Mamalis, Table III: threads", "threads", draw_threads, judge_threads,
     true},
    {"ranks mamalis", "Mamalis, Table II: MPI ranks", "ranks", draw_ranks, judge_ranks, true},
    {0}};
