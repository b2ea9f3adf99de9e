/* K = diagonal + the sum of weight line line^T over some lines, and its Cholesky factor, in one
 * precision and for one instruction set. */
#ifndef SOLVE_BARRIER_CHOLESKY_H
#define SOLVE_BARRIER_CHOLESKY_H

#include "lp/run.h"
#include "solve/barrier/lines.h"

/* What K is made of. Row i of K stands for entry entries[i] of the lines. */
typedef struct normal_terms {
    const lines *of;
    int32_t *lines, *entries;
    int32_t *row_of; /* each entry, or -1 */
    int64_t line_count, order;
    const double *weight;   /* by line */
    const double *diagonal; /* by entry */
    lp_run *run; /* if this is interrupted, the rows that have not been reached are left out */
} normal_terms;

typedef struct cholesky_ops {
    double (*bytes)(int64_t order); /* of `room`, which is aligned to a cache line */
    /* A row that rounding makes depend on those before it is left out. Returns their number. */
    int64_t (*factorise)(void *room, const normal_terms *);
    void (*solve)(void *room, int64_t order, double *x); /* x <- K^-1 x */
} cholesky_ops;

extern const cholesky_ops cholesky_float_portable, cholesky_float_avx2, cholesky_float_avx512,
    cholesky_double_portable, cholesky_double_avx2, cholesky_double_avx512;

#endif
