/* A matrix held as M + U^T V, where each row of U and V is a rank-1 update that is still pending.
 * Folding K of them into M is one rank-K product: a single pass over M, at the speed of arithmetic.
 * The delayed and active schemes and the tableau are built on this. */
#ifndef BU_SCHEMES_LAZY_H
#define BU_SCHEMES_LAZY_H

#include "bu/device/edits.h"
#include "bu/device/pool.h"

typedef struct bu_lazy {
    bu_device *device;
    real_matrix matrix; /* `cols` may be lowered and raised again within the allocation */
    real_matrix u, v;   /* `rows` is the most that can be pending */
    real *weights;      /* one for each pending update */
    int64_t pending;
} bu_lazy;

/* A zero matrix from the pool. False if memory runs out, and then the pool is as it was. */
BU_API bool bu_lazy_create(bu_lazy *a, bu_pool *pool, int64_t rows, int64_t cols, int64_t delay)
    REAL_SYMBOL(bu_lazy_create);
BU_API void bu_lazy_release(bu_lazy *a, bu_pool *pool) REAL_SYMBOL(bu_lazy_release);
BU_API double bu_lazy_bytes(int64_t rows, int64_t cols, int64_t delay) REAL_SYMBOL(bu_lazy_bytes);

/* The delay that balances the passes over U and V against the pass over M. With no device,
 * the most that any would take. */
BU_API int64_t bu_lazy_delay(const bu_device *device, int64_t cols) REAL_SYMBOL(bu_lazy_delay);

/* y = A x, and y = A^T x */
BU_API void bu_lazy_multiply(bu_lazy *a, const real *x, real *y) REAL_SYMBOL(bu_lazy_multiply);
BU_API void bu_lazy_multiply_t(bu_lazy *a, const real *x, real *y) REAL_SYMBOL(bu_lazy_multiply_t);

BU_API void bu_lazy_row(bu_lazy *a, int64_t i, real *y) REAL_SYMBOL(bu_lazy_row);
BU_API void bu_lazy_column(bu_lazy *a, int64_t j, real *y) REAL_SYMBOL(bu_lazy_column);

/* Each adds two edits. A clear gives exact zeros, where adding the negative would leave rounding
 * errors. That of a column returns the edit of M. */
BU_API void bu_lazy_clear_row(bu_lazy *a, int64_t i, bu_edits *edits)
    REAL_SYMBOL(bu_lazy_clear_row);
BU_API bu_edit *bu_lazy_clear_column(bu_lazy *a, int64_t j, bu_edits *edits)
    REAL_SYMBOL(bu_lazy_clear_column);
BU_API void bu_lazy_copy_column(bu_lazy *a, int64_t to, int64_t from, bu_edits *edits)
    REAL_SYMBOL(bu_lazy_copy_column);

/* One pending update goes by the rank-1 kernel, which is the papers' own and the faster for that.
 */
BU_API void bu_lazy_fold(bu_lazy *a) REAL_SYMBOL(bu_lazy_fold);

/* A += u v^T is: write both vectors here, and raise `pending`. */
static inline real *bu_lazy_next_u(const bu_lazy *a)
{
    return real_row(a->u, a->pending).data;
}
static inline real *bu_lazy_next_v(const bu_lazy *a)
{
    return real_row(a->v, a->pending).data;
}

#endif
