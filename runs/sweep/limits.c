#include "runs/sweep/limits.h"

#include <math.h>
#include <stdlib.h>

#include "runs/sweep/yardstick.h"

/* A larger copy is scaled from one of this size. Beside a tableau it is smaller still, so that
 * it does not set the peak memory of a rank that holds only a slice. */
static const double LARGEST_COPY = 1e9, SMALLER_COPY = 128e6;

/* From this order on, problems share the rate of one large product. */
enum { LARGE_ORDER = 1000 };

typedef struct request {
    int64_t threads, m;
    double copy_bytes; /* 0 asks for the gemm rate */
    int64_t round;
} request;

static double measure_on(const plan *p, const setting *s, request wanted)
{
    bu_options options = s->options.basis;
    options.device = plan_device(p, s)->name;
    options.block_size = 0;
    bu_device *device;
    if (plan_device(p, s)->is_emulated || bu_device_open(&options, &device, NULL) != BU_OK)
        return NAN;
    const bool is_single = precision_named(options.precision) == BU_SINGLE;
    const double found =
        wanted.copy_bytes > 0
            ? (is_single ? measure_copy_single : measure_copy)(device, wanted.m, wanted.copy_bytes)
            : (is_single ? measure_gemm_single : measure_gemm)(device, wanted.m);
    device->ops->close(device);
    return found;
}

static double look_up(limit_cache *cache, const plan *p, const setting *s, request wanted)
{
    const short_text key =
        format_short("%s %d %ld %ld %g %ld", plan_device(p, s)->name,
                     precision_named(s->options.basis.precision), (long)wanted.threads,
                     (long)wanted.m, wanted.copy_bytes, (long)wanted.round);
    const int64_t known = cache->keys.count;
    if (!grow_array(&cache->values, &cache->capacity, known + 1, sizeof(double)))
        return NAN;
    const int64_t at = names_add(&cache->keys, key.text);
    if (at == known)
        cache->values[at] = measure_on(p, s, wanted);
    return at < 0 ? NAN : cache->values[at];
}

limits limits_of(limit_cache *cache, const plan *p, const setting *s, int64_t m, int64_t round)
{
    if (s->options.basis.record || (s->scheme && s->scheme->factors))
        return (limits){NAN, NAN};
    const int64_t threads = plan_threads(p, s);
    const request gemm = {.threads = threads, .m = m < LARGE_ORDER ? m : INT32_MAX},
                  copy = {.threads = threads,
                          .m = m,
                          .copy_bytes = fmin(bu_matrix_bytes(m + 1, m),
                                             s->scheme ? LARGEST_COPY : SMALLER_COPY),
                          .round = round};
    const double gemm_gflops = look_up(cache, p, s, gemm);
    return (limits){look_up(cache, p, s, copy), gemm_gflops};
}

void limit_cache_free(limit_cache *cache)
{
    names_free(&cache->keys);
    free(cache->values);
}
