/* Device allocations with one owner: allocate several, test `error` once, free all together. */
#ifndef BU_DEVICE_POOL_H
#define BU_DEVICE_POOL_H

#include "bu/device/table.h"

typedef struct bu_pool {
    bu_device *device;
    struct bu_pool_block *blocks;
    int64_t bytes, peak;
    bu_error error; /* of the latest allocation that failed */
} bu_pool;

/* Memory for a matrix of this shape, not initialised; or NULL. */
BU_API void *bu_pool_take(bu_pool *pool, int64_t rows, int64_t cols, double bytes);
BU_API void bu_pool_release(bu_pool *pool, const void *data);
BU_API void bu_pool_free(bu_pool *pool);

/* A matrix of the host's as the device sees it: itself on the CPU, and a copy elsewhere. */
BU_API bu_matrix bu_pool_mirror(bu_pool *pool, bu_matrix host);

/* Zeroed, with padded rows, and first touched by the threads that will work on them. */
static inline real_matrix bu_pool_matrix(bu_pool *pool, int64_t rows, int64_t cols)
{
    const real_matrix matrix = {
        .data = bu_pool_take(pool, rows, cols, bu_matrix_bytes(max64(rows, 1), cols)),
        .rows = rows,
        .cols = cols,
        .ld = real_ld(cols)};
    if (matrix.data)
        arithmetic_of(pool->device)->clear(pool->device, matrix);
    return matrix;
}

static inline real *bu_pool_vector(bu_pool *pool, int64_t n)
{
    return bu_pool_matrix(pool, 1, n).data;
}

#endif
