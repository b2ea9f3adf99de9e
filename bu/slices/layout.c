/* Which device holds which part of T. */
#include <math.h>

#include "bu/slices/group.h"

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

/* That of a square matrix with the same balance between its edges and its area. */
int64_t bu_slice_delay(const bu_device *device, int64_t rows, int64_t cols)
{
    return bu_lazy_delay(device, 2 * rows * cols / max64(rows + cols, 1));
}

/* The longest that any device likes. */
static int64_t choose_delay(const slice_group *g, const layout *plan)
{
    int64_t delay = 1;
    for (int i = 0; i < g->count; i++)
        delay = max64(delay, bu_slice_delay(g->slices[i].pool.device, plan->rows, plan->all_cols));
    return delay;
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
        sample.pending = delay;
        bu_lazy_fold(&sample);
        device->ops->mark(device, 1);
        least = fmin(least, device->ops->between(device, 0, 1));
    }
    bu_pool_free(&pool);
    return least > 0 && isfinite(least) ? (double)cols / least : NAN;
}

/* The pivots of an inverse go as fast as its solves, which stream through it as a rank-1 update
 * does. */
static double measure_share(const slice_group *g, const layout *plan)
{
    const int64_t delay = plan->shares_columns ? plan->delay : 1;
    double rates[KINDS] = {0, 0};
    for (int i = 0; i < g->count; i++)
        rates[kind_of(&g->slices[i])] +=
            measure_rate(g->slices[i].pool.device, plan->rows, plan->cols, delay);
    const double share = rates[GPU] / (rates[GPU] + rates[CPU]);
    return isnan(share) ? 0.5 : share;
}

static void count_kinds(const slice_group *g, int64_t of_kind[KINDS])
{
    of_kind[GPU] = of_kind[CPU] = 0;
    for (int i = 0; i < g->count; i++)
        of_kind[kind_of(&g->slices[i])]++;
}

static void place(slice_group *g, const layout *plan, double gpu_share)
{
    int64_t of_kind[KINDS], placed[KINDS] = {0, 0};
    count_kinds(g, of_kind);
    const int64_t shared = plan->shares_columns ? plan->cols : plan->rows,
                  on_gpus = llround(gpu_share * (double)shared);
    for (slice *s = g->slices; s < g->slices + g->count; s++) {
        const int kind = kind_of(s);
        const int64_t first = kind == CPU ? on_gpus : 0,
                      own = kind == CPU ? shared - on_gpus : on_gpus,
                      rows = plan->shares_columns ? plan->rows : own,
                      alike = max64(of_kind[kind], 1), above = rows * placed[kind] / alike;
        s->first_column = plan->first_column + (plan->shares_columns ? first : 0);
        s->cols = plan->shares_columns ? own : plan->cols;
        s->first_row = above + (plan->shares_columns ? 0 : first);
        s->rows = rows * ++placed[kind] / alike - above;
        s->may_turn = plan->may_turn;
    }
}

/* Slices on one device share its memory. */
static bu_status require_room(const slice_group *g, const layout *plan, int kind, bu_error *error)
{
    for (const slice *s = g->slices; s < g->slices + g->count; s++) {
        double bytes = 0;
        for (const slice *other = g->slices; other < g->slices + g->count; other++)
            if (other->rows && other->cols &&
                strcmp(other->pool.device->name, s->pool.device->name) == 0)
                bytes += bu_slice_bytes(other, plan->delay);
        const short_text what =
            format_short("%s%s of %ld by %ld", g->count > 1 ? "this device's part of " : "",
                         plan->what, (long)plan->rows, (long)plan->cols);
        if (kind_of(s) == kind)
            TRY(bu_device_require(s->pool.device, bytes, what.text, error));
    }
    return BU_OK;
}

/* The CPU takes what the GPUs have no room for. */
static double share_that_fits(slice_group *g, const layout *plan, double share)
{
    static const double STEP = 0.01;
    place(g, plan, share);
    while (share > 0 && require_room(g, plan, GPU, NULL) != BU_OK) {
        share = fmax(share - STEP, 0);
        place(g, plan, share);
    }
    return share;
}

bu_status lay_out_slices(slice_group *g, layout *plan, double asked_share, bu_error *error)
{
    int64_t of_kind[KINDS];
    if (!(asked_share <= 1))
        return FAIL(error, BU_INVALID, "the GPU's share must be at most 1, not %g", asked_share);
    count_kinds(g, of_kind);
    divide_threads(g);
    plan->delay = plan->delay ? plan->delay : choose_delay(g, plan);
    plan->gpu_share = !of_kind[GPU] || !of_kind[CPU] ? NAN
                      : asked_share != 0             ? fmax(asked_share, 0)
                                         : share_that_fits(g, plan, measure_share(g, plan));
    place(g, plan, !of_kind[GPU] ? 0 : !of_kind[CPU] ? 1 : plan->gpu_share);
    TRY(require_room(g, plan, GPU, error));
    return require_room(g, plan, CPU, error);
}
