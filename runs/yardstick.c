#include "runs/yardstick.h"

#include <math.h>

#include "bu/pool.h"
#include "results/stats.h"

/* A larger copy is scaled from one of this size. Beside a tableau it is smaller still, so that it
 * does not set the peak memory of a rank that holds only a slice. */
static const double LARGEST_COPY = 1e9, LARGEST_COPY_FOR_TABLEAU = 128e6;
/* A sample repeats a short copy up to about this many bytes, to be well above the clock's grain. */
static const double BYTES_A_SAMPLE = 4e6;

enum {
    COPY_SAMPLES = 7,
    GEMM_SAMPLES = 3,
    CPU_GEMM_ORDER = 2000,
    GPU_GEMM_ORDER = 4096,
    OWN_DEPTH = 128
};

static bool open_pool(const plan *p, const setting *s, bu_pool *pool)
{
    bu_options options = s->options.basis;
    options.device = p->device.name;
    options.block_size = 0;
    *pool = (bu_pool){0};
    return !p->device.is_emulated && bu_device_open(&options, &pool->device, NULL) == BU_OK;
}

static double close_pool(bu_pool *pool, double result)
{
    bool sound = bu_synchronize(pool->device) == BU_OK && pool->error.status == BU_OK;
    bu_pool_free(pool);
    pool->device->ops->close(pool->device);
    return sound ? result : NAN;
}

static double since_first_mark(bu_device *device)
{
    device->ops->mark(device, 1);
    return device->ops->between(device, 0, 1);
}

double measure_copy(const plan *p, const setting *s, int64_t m)
{
    bu_pool pool;
    if (m < 1 || !open_pool(p, s, &pool))
        return NAN;
    bu_device *device = pool.device;
    const double largest = s->scheme ? LARGEST_COPY : LARGEST_COPY_FOR_TABLEAU;
    int64_t rows = min64(m, (int64_t)ceil(largest / bu_matrix_bytes(1, m)));
    int64_t copies = min64(100, (int64_t)ceil(BYTES_A_SAMPLE / bu_matrix_bytes(rows, m)));
    bu_matrix from = bu_pool_matrix(&pool, rows, m), to = bu_pool_matrix(&pool, rows, m);
    if (!from.data || !to.data)
        return close_pool(&pool, NAN);
    double seconds[1 + COPY_SAMPLES]; /* the first warms up */
    for (int sample = 0; sample < COUNT(seconds); sample++) {
        device->ops->mark(device, 0);
        for (int64_t i = 0; i < copies; i++)
            device->ops->copy_matrix(device, to, from);
        seconds[sample] = since_first_mark(device) / (double)copies * (double)m / (double)rows;
    }
    return close_pool(&pool, summarize(seconds + 1, COPY_SAMPLES).median);
}

double measure_gemm(const plan *p, const setting *s, int64_t m)
{
    bu_pool pool;
    if (m < 1 || !open_pool(p, s, &pool))
        return NAN;
    bu_device *device = pool.device;
    int64_t n = min64(m, device->is_host ? CPU_GEMM_ORDER : GPU_GEMM_ORDER),
            depth = min64(n, OWN_DEPTH);
    bu_matrix a = bu_pool_matrix(&pool, n, n), c = bu_pool_matrix(&pool, n, n);
    if (!a.data || !c.data)
        return close_pool(&pool, NAN);
    bu_fill(device, bu_span(a.data, n * a.ld), 0.7); /* zeros draw less power, and may run faster */
    double best = 0, square = 2e-9 * (double)n * (double)n;
    for (int sample = 0; sample < GEMM_SAMPLES; sample++) {
        device->ops->mark(device, 0);
        device->ops->gemm(device, c, a, a);
        best = fmax(best, square * (double)n / since_first_mark(device));
        device->ops->mark(device, 0);
        for (int64_t done = 0; done < n; done += depth)
            bu_rank_k(device, c, bu_rows(a, 0, depth), bu_rows(a, 0, depth));
        best = fmax(best, square * (double)round_up(n, depth) / since_first_mark(device));
    }
    return close_pool(&pool, best);
}
