#include "runs/sweep/yardstick.h"

#include <math.h>

#include "bu/device/pool.h"
#include "bu/device/trial.h"
#include "results/stats.h"

/* A sample repeats short work up to about this much, to be well above the clock's grain. */
static const double BYTES_A_SAMPLE = 4e6, FLOPS_A_SAMPLE = 1e8;

enum { SAMPLES = 7, MOST_REPEATS = 100, OWN_DEPTH = 128 };

typedef void work_fn(bu_device *device, real_matrix to, real_matrix from);

typedef struct bench {
    bu_pool pool;
    real_matrix to, from;
} bench;

/* Zeros draw less power, and may run faster. */
static bool set_up(bench *b, bu_device *device, int64_t rows, int64_t cols)
{
    *b = (bench){.pool.device = device};
    if (rows < 1 || device->is_emulated)
        return false;
    b->from = bu_pool_matrix(&b->pool, rows, cols);
    b->to = bu_pool_matrix(&b->pool, rows, cols);
    if (b->pool.error.status == BU_OK)
        arithmetic_of(device)->fill(device, real_span(b->from.data, rows * b->from.ld), (real)0.7);
    return b->pool.error.status == BU_OK;
}

static double tear_down(bench *b, double result)
{
    const bool sound = bu_synchronize(b->pool.device) == BU_OK;
    bu_pool_free(&b->pool);
    return sound ? result : NAN;
}

/* A median, so that neither a slow spell nor a lucky one decides. */
static double seconds_of(const bench *b, work_fn *work, double wanted_repeats)
{
    bu_device *device = b->pool.device;
    const int repeats = (int)fmin(MOST_REPEATS, ceil(wanted_repeats));
    double seconds[1 + SAMPLES]; /* the first warms up */
    for (int sample = 0; sample < COUNT(seconds); sample++) {
        device->ops->mark(device, 0);
        for (int i = 0; i < repeats; i++)
            work(device, b->to, b->from);
        device->ops->mark(device, 1);
        seconds[sample] = device->ops->between(device, 0, 1) / repeats;
    }
    return summarize(seconds + 1, SAMPLES).median;
}

double REAL_NAME(measure_copy)(bu_device *device, int64_t m, double most_bytes)
{
    const int64_t rows = min64(m, (int64_t)ceil(most_bytes / bu_matrix_bytes(1, m)));
    bench b;
    if (!set_up(&b, device, rows, m))
        return tear_down(&b, NAN);
    bu_choose_copy(device, b.to, b.from);
    const double seconds = seconds_of(&b, arithmetic_of(device)->copy_matrix,
                                      BYTES_A_SAMPLE / bu_matrix_bytes(rows, m));
    return tear_down(&b, seconds * (double)m / (double)rows);
}

static void square_by_blas(bu_device *device, real_matrix c, real_matrix a)
{
    arithmetic_of(device)->gemm(device, c, a, a);
}

static void square_by_rank_k(bu_device *device, real_matrix c, real_matrix a)
{
    for (int64_t done = 0; done < a.rows; done += OWN_DEPTH) {
        const real_matrix strip = bu_rows(a, 0, min64(OWN_DEPTH, a.rows - done));
        arithmetic_of(device)->rank_k(device, c, strip, strip);
    }
}

double REAL_NAME(measure_gemm)(bu_device *device, int64_t m)
{
    const int64_t n = min64(m, device->traits.gemm_order);
    const double flops = 2 * pow((double)n, 3);
    bench b;
    if (!set_up(&b, device, n, n))
        return tear_down(&b, NAN);
    const double by_blas = seconds_of(&b, square_by_blas, FLOPS_A_SAMPLE / flops),
                 by_rank_k = seconds_of(&b, square_by_rank_k, FLOPS_A_SAMPLE / flops);
    return tear_down(&b, 1e-9 * flops / fmin(by_blas, by_rank_k));
}
