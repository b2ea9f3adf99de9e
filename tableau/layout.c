/* Which device holds which part of the tableau. */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "tableau/crew.h"

static int count_cpus(const char *list)
{
    int count = 0;
    for (; (list = strstr(list, "cpu")); list++)
        count++;
    return count;
}

/* Several CPU slices divide the threads. */
static bu_status open_devices(crew *c, const bu_options *options, bu_error *error)
{
    const char *rest = options->device ? options->device : "auto";
    bu_options one = *options;
    one.threads = max64(1, (options->threads ? options->threads : default_threads()) /
                               max64(1, count_cpus(rest)));
    c->slices = calloc(MOST_SLICES, sizeof *c->slices);
    if (!c->slices)
        return OUT_OF_MEMORY(error);
    do {
        if (c->count == MOST_SLICES)
            return FAIL(error, BU_INVALID, "a tableau spans at most %d devices", MOST_SLICES);
        const short_text name = format_short("%.*s", (int)strcspn(rest, ","), rest);
        one.device = name.text;
        TRY(bu_device_open(&one, &c->slices[c->count].pool.device, error));
        c->count++;
        rest += strcspn(rest, ",");
    } while (*rest++);
    return BU_OK;
}

/* Columns a second, for the fold of a sample that is too large for a cache. NaN if it cannot be
 * timed. */
static double measure_rate(bu_device *device, int64_t rows, int64_t cols, int64_t delay)
{
    enum { SAMPLE_ROWS = 4096, SAMPLE_COLS = 2048, TRIALS = 3 };
    bu_pool pool = {device};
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

static double measure_share(const crew *c, const layout *plan, int64_t delay)
{
    double rates[2] = {0, 0};
    for (int i = 0; i < c->count; i++)
        rates[c->slices[i].pool.device->is_host] +=
            measure_rate(c->slices[i].pool.device, plan->rows, plan->cols, delay);
    const double share = rates[0] / (rates[0] + rates[1]);
    return isnan(share) ? 0.5 : share;
}

static void drop_empty(crew *c)
{
    int kept = 0;
    for (int i = 0; i < c->count; i++) {
        if (c->slices[i].rows && c->slices[i].cols)
            c->slices[kept++] = c->slices[i];
        else
            slice_destroy(&c->slices[i]);
    }
    c->count = kept;
}

bu_status crew_lay_out(crew *c, layout *plan, const bu_options *options, int64_t delay,
                       bu_error *error)
{
    TRY(open_devices(c, options, error));
    int64_t of_kind[2] = {0, 0}, placed[2] = {0, 0}; /* GPUs, and CPUs */
    for (int i = 0; i < c->count; i++)
        of_kind[c->slices[i].pool.device->is_host]++;
    if (!of_kind[0] || !of_kind[1])
        plan->gpu_share = NAN;
    else if (!(plan->gpu_share >= 0))
        plan->gpu_share = measure_share(c, plan, delay);
    const int64_t on_gpus = !of_kind[0]   ? 0
                            : !of_kind[1] ? plan->cols
                                          : llround(plan->gpu_share * (double)plan->cols);
    for (slice *s = c->slices; s < c->slices + c->count; s++) {
        const bool host = s->pool.device->is_host;
        s->first_column = plan->first_column + (host ? on_gpus : 0);
        s->cols = host ? plan->cols - on_gpus : on_gpus;
        const int64_t alike = max64(of_kind[host], 1);
        s->first_row = plan->rows * placed[host] / alike;
        s->rows = plan->rows * ++placed[host] / alike - s->first_row;
    }
    drop_empty(c);
    return BU_OK;
}
