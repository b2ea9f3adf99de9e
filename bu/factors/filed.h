/* Arithmetic with one vector of a file, for loops over many of them. */
#ifndef BU_FACTORS_FILED_H
#define BU_FACTORS_FILED_H

#include "bu/factors/file.h"

/* In cycles. */
static inline double filed_cost(filed v)
{
    return 25 + 2.0 * v.packed + 0.4 * v.run_length;
}

ALWAYS_INLINE double filed_dot_run(const vector_file *f, filed v, const double *x)
{
    enum { LANES = 16 }; /* A run is whole words, and so a multiple of this. */
    double sums[LANES] = {0}, sum = 0;
    const double *dense = f->dense + v.first_dense, *run = x + v.run_start;
    for (int64_t i = 0; i < v.run_length; i += LANES)
#pragma omp simd
        for (int lane = 0; lane < LANES; lane++)
            sums[lane] += dense[i + lane] * run[i + lane];
    for (int lane = 0; lane < LANES / 4; lane++)
        sum += (sums[lane] + sums[lane + 4]) + (sums[lane + 8] + sums[lane + 12]);
    return sum;
}

ALWAYS_INLINE double filed_dot(const vector_file *f, filed v, const double *x)
{
    const double *value = f->value + v.first_packed;
    const int32_t *index = f->index + v.first_packed;
    double even = v.packed % 2 ? value[0] * x[index[0]] : 0, odd = 0;
    for (int32_t i = v.packed % 2; i < v.packed; i += 2) {
        even += value[i] * x[index[i]];
        odd += value[i + 1] * x[index[i + 1]];
    }
    return v.run_length ? even + odd + filed_dot_run(f, v, x) : even + odd;
}

/* x += factor v. The packed entries are marked, unless `marks` is NULL. */
ALWAYS_INLINE void filed_add(const vector_file *f, filed v, double factor, double *restrict x,
                             bitset *marks)
{
    const double *restrict value = f->value + v.first_packed;
    const double *restrict dense = f->dense + v.first_dense;
    const int32_t *restrict index = f->index + v.first_packed;
    for (int64_t i = 0; i < v.run_length; i += 64)
#pragma omp simd
        for (int64_t b = i; b < i + 64; b++)
            x[v.run_start + b] += factor * dense[b];
    for (int64_t i = 0; i < v.packed; i++) {
        x[index[i]] += factor * value[i];
        if (marks)
            bitset_add(marks, index[i]);
    }
}

#endif
