/* Random matrices that the host and a device both hold, to compare their work on them. */
#ifndef RUNS_CHECK_TWINS_H
#define RUNS_CHECK_TWINS_H

#include <math.h>

#include "bu/device/pool.h"
#include "runs/check/check.h"

/* Rows, columns, and the depth of a product. */
static const int64_t trial_shapes[][3] = {{1, 1, 1},     {19, 21, 1},    {7, 9, 2},
                                          {8, 24, 8},    {9, 49, 3},     {33, 15, 300},
                                          {1100, 31, 5}, {30, 1100, 64}, {190, 201, 17}};

/* The host's is in double in either precision, and starts with the same values. */
typedef struct twin {
    bu_matrix host;
    real_matrix device;
    real *passing; /* on the host, for the entries on their way between the two */
} twin;

typedef struct twin_maker {
    bu_pool pool;
    arena memory;
    uint64_t random;
} twin_maker;

static inline double *at(twin t, int64_t i, int64_t j)
{
    return t.host.data + i * t.host.ld + j;
}

/* A third of the entries are zero. */
static inline void randomize_twin(twin_maker *t, twin pair)
{
    const int64_t cols = pair.host.cols, ld = pair.host.ld;
    for (int64_t i = 0; i < pair.host.rows; i++)
        for (int64_t j = 0; j < cols; j++)
            *at(pair, i, j) = pair.passing[i * ld + j] =
                (real)(next_random(&t->random) % 3 ? next_uniform(&t->random) - 0.5 : 0);
    real_upload(t->pool.device, pair.device.data, pair.passing, pair.host.rows * ld);
}

static inline twin random_twin(twin_maker *t, int64_t rows, int64_t cols)
{
    const int64_t ld = real_ld(cols);
    const twin made = {{ARENA_NEW(&t->memory, double, rows *ld), rows, cols, ld},
                       bu_pool_matrix(&t->pool, rows, cols),
                       ARENA_NEW(&t->memory, real, rows * ld)};
    if (!t->memory.failed && made.device.data)
        randomize_twin(t, made);
    return made;
}

static inline double difference(twin_maker *t, twin pair)
{
    const int64_t ld = pair.host.ld;
    double largest = 0;
    real_download(t->pool.device, pair.passing, pair.device.data, pair.host.rows * ld);
    for (int64_t i = 0; i < pair.host.rows; i++)
        for (int64_t j = 0; j < pair.host.cols; j++)
            largest = worse(largest, fabs(pair.passing[i * ld + j] - *at(pair, i, j)));
    return t->pool.device->error.status == BU_OK ? largest : NAN;
}

/* Frees the twins. `wrong` names what has failed on this shape, or is NULL. */
static inline bu_status end_trial(twin_maker *t, const char *wrong, const int64_t shape[3],
                                  bu_error *error)
{
    const bool lacked_memory = t->memory.failed || t->pool.error.status != BU_OK;
    bu_pool_free(&t->pool);
    arena_free(&t->memory);
    if (bu_synchronize(t->pool.device) != BU_OK)
        return FAIL(error, BU_FAILED, "%s", t->pool.device->error.message);
    if (lacked_memory)
        return OUT_OF_MEMORY(error);
    return wrong ? FAIL(error, BU_FAILED, "%s is wrong on %ld by %ld", wrong, (long)shape[0],
                        (long)shape[1])
                 : BU_OK;
}

#endif
