/* Which device holds which part of the tableau. */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "solve/simplex/tableau/group.h"

enum { GPU, CPU, KINDS };

static int kind_of(const slice *s)
{
    return s->pool.device->traits.is_accelerator ? GPU : CPU;
}

static void divide_threads(slice_group *g)
{
    int users = 0;
    for (int i = 0; i < g->count; i++)
        users += g->slices[i].pool.device->traits.uses_threads;
    for (int i = 0; users && i < g->count; i++) {
        bu_device *device = g->slices[i].pool.device;
        device->threads = (int)max64(1, device->threads / users);
    }
}

/* That of a square tableau with the same balance between its edges and its area. */
int64_t delay_for(const bu_device *device, int64_t rows, int64_t cols)
{
    return bu_lazy_delay(device, 2 * rows * cols / max64(rows + cols, 1));
}

/* The longest that any device likes. */
static int64_t choose_delay(const slice_group *g, const layout *plan)
{
    int64_t delay = 1;
    for (int i = 0; i < g->count; i++)
        delay = max64(delay, delay_for(g->slices[i].pool.device, plan->rows, plan->all_cols));
    return delay;
}

static bu_status open_devices(slice_group *g, const bu_options *options, bu_error *error)
{
    const char *rest = options->device ? options->device : "auto";
    bu_options one = *options;
    g->slices = calloc(MOST_SLICES, sizeof *g->slices);
    if (!g->slices)
        return OUT_OF_MEMORY(error);
    do {
        if (g->count == MOST_SLICES)
            return FAIL(error, BU_INVALID, "a tableau spans at most %d devices", MOST_SLICES);
        const short_text name = format_short("%.*s", (int)strcspn(rest, ","), rest);
        one.device = name.text;
        TRY(bu_device_open(&one, &g->slices[g->count].pool.device, error));
        g->count++;
        rest += strcspn(rest, ",");
    } while (*rest++);
    return BU_OK;
}

/* Columns a second, for the fold of a sample that is too large for a cache. NaN if it cannot be
 * timed. */
static double measure_rate(bu_device *device, int64_t rows, int64_t cols, int64_t delay)
{
    /* The sample is larger than a cache and fills a GPU. The first trial only warms up. */
    enum { SAMPLE_ROWS = 4096, SAMPLE_COLS = 2048, TRIALS = 3 };
    bu_pool pool = {.device = device};
    bu_lazy sample;
    double least = INFINITY;
    cols = min64(cols, SAMPLE_COLS);
    const bool ready = !device->is_emulated &&
                       bu_lazy_create(&sample, &pool, min64(rows, SAMPLE_ROWS), cols, delay);
    for (int trial = 0; ready && trial < TRIALS; trial++) {
        device->ops->mark(device, 0);
        if (delay == 1)
            bu_rank1(device, sample.matrix, sample.u.data, sample.v.data);
        else
            bu_rank_k(device, sample.matrix, sample.u, sample.v);
        device->ops->mark(device, 1);
        least = fmin(least, device->ops->between(device, 0, 1));
    }
    bu_pool_free(&pool);
    return least > 0 && isfinite(least) ? (double)cols / least : NAN;
}

static double measure_share(const slice_group *g, const layout *plan)
{
    double rates[KINDS] = {0, 0};
    for (int i = 0; i < g->count; i++)
        rates[kind_of(&g->slices[i])] +=
            measure_rate(g->slices[i].pool.device, plan->rows, plan->cols, plan->delay);
    const double share = rates[GPU] / (rates[GPU] + rates[CPU]);
    return isnan(share) ? 0.5 : share;
}

static void drop_empty(slice_group *g)
{
    int kept = 0;
    for (int i = 0; i < g->count; i++) {
        if (g->slices[i].rows && g->slices[i].cols)
            g->slices[kept++] = g->slices[i];
        else
            slice_destroy(&g->slices[i]);
    }
    g->count = kept;
}

bu_status group_lay_out(slice_group *g, layout *plan, const bu_options *options, bu_error *error)
{
    TRY(open_devices(g, options, error));
    divide_threads(g);
    plan->delay = options->delay ? options->delay : choose_delay(g, plan);
    int64_t of_kind[KINDS] = {0, 0}, placed[KINDS] = {0, 0};
    for (int i = 0; i < g->count; i++)
        of_kind[kind_of(&g->slices[i])]++;
    if (!of_kind[GPU] || !of_kind[CPU])
        plan->gpu_share = NAN;
    else if (!(plan->gpu_share >= 0))
        plan->gpu_share = measure_share(g, plan);
    const int64_t on_gpus = !of_kind[GPU]   ? 0
                            : !of_kind[CPU] ? plan->cols
                                            : llround(plan->gpu_share * (double)plan->cols);
    for (slice *s = g->slices; s < g->slices + g->count; s++) {
        const int kind = kind_of(s);
        s->first_column = plan->first_column + (kind == CPU ? on_gpus : 0);
        s->cols = kind == CPU ? plan->cols - on_gpus : on_gpus;
        const int64_t alike = max64(of_kind[kind], 1);
        s->first_row = plan->rows * placed[kind] / alike;
        s->rows = plan->rows * ++placed[kind] / alike - s->first_row;
    }
    drop_empty(g);
    return BU_OK;
}
