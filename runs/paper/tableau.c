/* The figures and claims of the three papers on the tableau method. In all of them solve_s is the
 * time of a pivot, with pricing, ratio test and messages. */
#include <math.h>

#include "runs/paper/items.h"

static void draw_gpus(report *out, const evidence *e)
{
    report_paragraph(out, "The papers' family, positive, ends in about 20 pivots, so planted is "
                          "timed too, and the verdicts rest on it.");
    report_view(out, &e->runs,
                (figure){.name = "lalami-time",
                         .title = "A pivot of the tableau",
                         .y_label = "seconds a pivot",
                         .log_y = true},
                (figure_view){.x = BY_M, .y = SOLVE_S});
    if (find_cell(&e->runs, (pick){.place = ON_ONE_GPU}, NULL))
        report_view(out, &e->runs,
                    (figure){.name = "lalami-speed-up",
                             .title = "Speed-up against size",
                             .y_label = "times faster than one CPU thread"},
                    (figure_view){.x = BY_M,
                                  .y = SOLVE_S,
                                  .point = ratio_point,
                                  .context = &(against){.r = &e->runs,
                                                        .base = {.place = ON_CPU},
                                                        .which = SOLVE_S,
                                                        .is_speed_up = true}});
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

const item lalami_items[] = {{.names = "gpus lalami",
                              .title = "Lalami: the tableau on one GPU and on two",
                              .experiments = "tableau-cpu tableau-gpu tableau-gpus",
                              .draw = draw_gpus,
                              .judge = judge_gpus,
                              .per_pivot = true},
                             {0}};

static void draw_share(report *out, const evidence *e)
{
    report_view(out, &e->runs,
                (figure){.name = "gpu-share",
                         .title = "A pivot on CPU and GPU together",
                         .y_label = "seconds a pivot"},
                (figure_view){.x = BY_GPU_SHARE, .y = SOLVE_S});
}

/* The fastest cell in which the CPU has a part, at the size of `like` if that is not NULL. */
static const cell *best_share(const results *r, const cell *like)
{
    const cell *best = NULL;
    for (const cell *c = r->cells; c < r->cells + r->count; c++)
        if (cell_ran(c) && axis_value(c->row, BY_GPU_SHARE) < 1 &&
            (!like || c->row->m == like->row->m) &&
            (!best || cell_median(c, SOLVE_S) < cell_median(best, SOLVE_S)))
            best = c;
    return best;
}

static void judge_share(const evidence *e)
{
    const cell *best = best_share(&e->runs, NULL);
    ratio_pool pool = {0};
    ratio_add(&pool,
              cell_summary(find_cell(&e->runs, (pick){.variant = "gpu-share=1"}, best), SOLVE_S),
              cell_summary(best, SOLVE_S));
    claim_gain(e, "a pivot, the GPU alone over the best share", 1.28,
               ratio_interval(pool, CONFIDENCE_95));
}

/* Of each size: the GPU alone, and the best share. */
static results best_shares(const results *r, arena *memory)
{
    results view = picked(r, (pick){.variant = "gpu-share="}, memory);
    int64_t kept = 0;
    for (const cell *c = r->cells; view.cells && c < r->cells + r->count; c++) {
        const double share = axis_value(c->row, BY_GPU_SHARE);
        if (share == 1 || (share < 1 && c == best_share(r, c)))
            view.cells[kept++] = *c;
    }
    view.count = kept;
    return view;
}

/* The label is a curve's, and the share differs along it. */
static void name_curves(results *view, arena *memory)
{
    for (cell *c = view->cells; c < view->cells + view->count; c++) {
        result_row *row = ARENA_NEW(memory, result_row, 1);
        if (!row)
            return;
        *row = *c->row;
        row->variant = axis_value(row, BY_GPU_SHARE) == 1 ? "GPU alone" : "CPU and GPU, best share";
        c->row = row;
    }
}

static void draw_sizes(report *out, const evidence *e)
{
    arena memory = {0};
    results view = best_shares(&e->runs, &memory);
    table t = {.title = "The best share for each size"};
    table_columns(&t, "m|share on the GPU|a pivot");
    for (const cell *c = view.cells; c < view.cells + view.count; c++) {
        if (axis_value(c->row, BY_GPU_SHARE) == 1)
            continue;
        table_add(&t, "%ld", (long)c->row->m);
        table_add_number(&t, 2, axis_value(c->row, BY_GPU_SHARE));
        table_add_text(&t, format_seconds(cell_median(c, SOLVE_S)).text);
    }
    name_curves(&view, &memory);
    report_view(out, &view,
                (figure){.name = "mamalis-fig2",
                         .title = "Fig. 2: speed-up against size",
                         .y_label = "times faster than one CPU thread"},
                (figure_view){.x = BY_M,
                              .y = SOLVE_S,
                              .point = ratio_point,
                              .context = &(against){.r = &e->runs,
                                                    .base = {.place = ON_CPU},
                                                    .which = SOLVE_S,
                                                    .is_speed_up = true}});
    report_table(out, "best-shares", &t);
    arena_free(&memory);
}

static void judge_sizes(const evidence *e)
{
    const pick one_core = {.place = ON_CPU};
    const cell *smallest = find_cell(&e->runs, one_core, NULL),
               *largest = find_cell(&e->runs,
                                    (pick){.least_m = largest_m(&e->runs), .place = ON_CPU}, NULL);
    ratio_pool pool = {0};
    if (smallest != largest) {
        ratio_add(&pool, cell_summary(largest, SOLVE_S),
                  cell_summary(best_share(&e->runs, largest), SOLVE_S));
        ratio_add(&pool, cell_summary(best_share(&e->runs, smallest), SOLVE_S),
                  cell_summary(smallest, SOLVE_S));
    }
    pool.count /= 2; /* a product of the two ratios, not their mean */
    claim(e, "the best share's speed-up, largest size over smallest", "over 1",
          ratio_interval(pool, CONFIDENCE_95), 1, INFINITY);
}

static pick on_most_ranks(const results *r)
{
    pick most = {.place = ON_CPU};
    for (int64_t i = 0; i < r->count; i++)
        most.ranks = max64(most.ranks, r->cells[i].row->ranks);
    return most;
}

static void draw_hybrid(report *out, const evidence *e)
{
    arena memory = {0};
    const results most = picked(&e->runs, (pick){.ranks = on_most_ranks(&e->runs).ranks}, &memory);
    report_view(out, &most,
                (figure){.name = "mamalis-table6",
                         .title = "Table VI: all ranks, with and without the GPU",
                         .y_label = "times faster than one core"},
                (figure_view){.x = BY_PROBLEM,
                              .y = SOLVE_S,
                              .point = ratio_point,
                              .context = &(against){.r = &e->runs,
                                                    .base = {.ranks = 1, .place = ON_CPU},
                                                    .which = SOLVE_S,
                                                    .is_speed_up = true},
                              .remark = "The ranks share one GPU; the paper has one for each."});
    arena_free(&memory);
}

/* The paper's figure is the geometric mean over its eight problems on 32 cores. */
static void judge_hybrid(const evidence *e)
{
    const pick without = on_most_ranks(&e->runs),
               with = {.ranks = without.ranks, .place = ON_CPU_AND_GPU};
    claim_gain(e, "a pivot on all ranks, without the GPU over with it", 1.1,
               mean_ratio(&e->runs, without, with, SOLVE_S));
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
    const against one = {.r = &e->runs,
                         .base = ONE_CORE,
                         .which = SOLVE_S,
                         .is_speed_up = true,
                         .same_variant = true};
    const char *remark = "delay=1 is the paper's algorithm, and the other is ours.";
    report_view(out, &e->runs,
                (figure){.name = format_short("%s-speed-up", name).text,
                         .title = "Speed-up of a pivot",
                         .y_label = "times faster than one core"},
                (figure_view){
                    .x = x, .y = SOLVE_S, .point = ratio_point, .context = &one, .remark = remark});
    report_view(
        out, &e->runs,
        (figure){.name = format_short("%s-efficiency", name).text,
                 .title = "Parallel efficiency",
                 .y_label = "speed-up over cores"},
        (figure_view){
            .x = x, .y = SOLVE_S, .point = efficiency_point, .context = &one, .remark = remark});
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
    ours = (interval){ours.value / cores, ours.low / cores, ours.high / cores, ours.is_disturbed};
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

const item mamalis_items[] = {{.names = "gpu-share mamalis",
                               .title = "Mamalis, Table V: CPU and GPU together",
                               .experiments = "gpu-share",
                               .draw = draw_share,
                               .judge = judge_share,
                               .per_pivot = true},
                              {.names = "share-sizes mamalis",
                               .title = "Mamalis, Fig. 2: the best share against size",
                               .experiments = "share-sizes",
                               .draw = draw_sizes,
                               .judge = judge_sizes,
                               .per_pivot = true,
                               .is_later = true},
                              {.names = "hybrid mamalis",
                               .title = "Mamalis, section VII, Table VI: MPI ranks with a GPU",
                               .experiments = "hybrid",
                               .draw = draw_hybrid,
                               .judge = judge_hybrid,
                               .per_pivot = true,
                               .is_later = true},
                              {.names = "threads mamalis",
                               .title = "Mamalis, Table III: threads",
                               .experiments = "threads",
                               .draw = draw_threads,
                               .judge = judge_threads,
                               .per_pivot = true},
                              {.names = "ranks mamalis",
                               .title = "Mamalis, Table II: MPI ranks",
                               .experiments = "ranks",
                               .draw = draw_ranks,
                               .judge = judge_ranks,
                               .per_pivot = true},
                              {0}};
