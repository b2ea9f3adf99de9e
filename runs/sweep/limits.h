/* The yardsticks of a plan's runs. Settings share them only where they would measure the same. */
#ifndef RUNS_SWEEP_LIMITS_H
#define RUNS_SWEEP_LIMITS_H

#include "runs/sweep/plan.h"

typedef struct limits {
    double copy_s, gemm_gflops;
} limits;

/* A zeroed one is empty. */
typedef struct limit_cache {
    name_set keys;
    double *values;
    int64_t capacity;
} limit_cache;

/* Measures what the cache lacks. Each round of repeats has its own copy, since the speed of memory
 * drifts. NaN where a device cannot be timed, for a recording, and for a scheme that holds
 * factors, on which dense yardsticks have no bearing. */
limits limits_of(limit_cache *cache, const plan *p, const setting *s, int64_t m, int64_t round);
void limit_cache_free(limit_cache *cache);

#endif
