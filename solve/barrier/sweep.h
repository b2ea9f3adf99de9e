/* One pass over some lines, for one instruction set. Sums are in double precision. */
#ifndef SOLVE_BARRIER_SWEEP_H
#define SOLVE_BARRIER_SWEEP_H

#include "solve/barrier/lines.h"

/* For each listed line l: dots[l] = line . u, and sum += (base[l] + weight[l] dots[l]) line.
 * A NULL array stands for zeros. `u` and `sum` are padded like the lines. */
typedef struct sweep {
    const int32_t *lines;
    int64_t count;
    const double *u, *base, *weight;
    double *dots, *sum;
} sweep;

typedef void sweep_fn(const lines *, sweep);

sweep_fn sweep_portable, sweep_avx2, sweep_avx512;

#endif
