/* One core cannot fill the memory bus from a single stream, so these loops walk several rows
 * side by side. The build defines KERNELS_TABLE. */
#include "bu/device/cpu/kernels.h"

#include <tgmath.h>

#include "bu/device/cpu/rank_k.h"
#include "bu/device/cpu/simd.h"

enum {
    READ_ROWS = 8,   /* rows read side by side */
    AHEAD = 8 * LINE /* entries by which a prefetch leads its stream */
};

/* How far to prefetch from column j, when the stream goes on `rows` further down. Running past the
 * end of the row instead would fetch padding, or take lines from the thread that owns them. */
INLINE int64_t lead(real_matrix a, int64_t j, int64_t rows)
{
    int64_t ahead = min64(AHEAD, a.cols);
    return j + ahead < a.cols ? ahead : ahead - a.cols + rows * a.ld;
}

/* The hardware's prefetcher stops at each 4 kB page. This does not, and never faults. */
INLINE void prefetch(const real *at, int64_t offset)
{
    /* NOLINTNEXTLINE(performance-no-int-to-ptr): the address may lie outside the matrix */
    __builtin_prefetch((const void *)((uintptr_t)at + (uintptr_t)offset * sizeof(real)));
}

INLINE void dot_rows(int count, real_matrix a, const real *x, real *y)
{
    vec sum[READ_ROWS] = {0};
    int64_t j = 0;
    for (; j + LINE <= a.cols; j += LINE) {
        UNROLL for (int r = 0; r < count; r++)
        {
            const real *row = a.data + r * a.ld + j;
            prefetch(row, lead(a, j, -count));
            UNROLL for (int lane = 0; lane < LINE; lane += LANES) sum[r] +=
                load(row + lane) * load(x + j + lane);
        }
    }
    real total[READ_ROWS];
    UNROLL for (int r = 0; r < count; r++) total[r] = sum_lanes(sum[r]);
    for (; j < a.cols; j++) {
        UNROLL for (int r = 0; r < count; r++) total[r] += a.data[r * a.ld + j] * x[j];
    }
    UNROLL for (int r = 0; r < count; r++) y[r] += total[r];
}

static void dots(real_matrix a, const real *x, real *y)
{
    int64_t i = a.rows;
    while (i % READ_ROWS) {
        i--;
        dot_rows(1, bu_rows(a, i, 1), x, y + i);
    }
    while (i > 0) {
        i -= READ_ROWS;
        dot_rows(READ_ROWS, bu_rows(a, i, READ_ROWS), x, y + i);
    }
}

INLINE void sparse_dot_rows(int count, real_matrix a, nonzeros x, real *y)
{
    real sum[READ_ROWS] = {0};
    for (int64_t t = 0; t < x.count; t++) {
        UNROLL for (int r = 0; r < count; r++) sum[r] += a.data[r * a.ld + x.index[t]] * x.value[t];
    }
    UNROLL for (int r = 0; r < count; r++) y[r] += sum[r];
}

static void sparse_dots(real_matrix a, nonzeros x, real *y)
{
    int64_t i = 0;
    for (; i + READ_ROWS <= a.rows; i += READ_ROWS)
        sparse_dot_rows(READ_ROWS, bu_rows(a, i, READ_ROWS), x, y + i);
    for (; i < a.rows; i++)
        sparse_dot_rows(1, bu_rows(a, i, 1), x, y + i);
}

INLINE void combine_rows(int count, real_matrix a, const int64_t *index, const real *value, real *y)
{
    const real *row[READ_ROWS];
    real factor[READ_ROWS];
    UNROLL for (int r = 0; r < count; r++)
    {
        row[r] = a.data + index[r] * a.ld;
        factor[r] = value[r];
    }
    int64_t j = 0;
    for (; j + LINE <= a.cols; j += LINE) {
        UNROLL for (int r = 0; r < count; r++) prefetch(row[r] + j, lead(a, j, count));
        UNROLL for (int lane = 0; lane < LINE; lane += LANES)
        {
            vec sum = load(y + j + lane);
            UNROLL for (int r = 0; r < count; r++) sum += factor[r] * load(row[r] + j + lane);
            store(y + j + lane, sum);
        }
    }
    for (; j < a.cols; j++) {
        UNROLL for (int r = 0; r < count; r++) y[j] += factor[r] * row[r][j];
    }
}

static void combine(real_matrix a, nonzeros x, real *y)
{
    int64_t t = 0;
    for (; t + READ_ROWS <= x.count; t += READ_ROWS)
        combine_rows(READ_ROWS, a, x.index + t, x.value + t, y);
    for (; t + 2 <= x.count; t += 2)
        combine_rows(2, a, x.index + t, x.value + t, y);
    if (t < x.count)
        combine_rows(1, a, x.index + t, x.value + t, y);
}

/* Calls walk(count, streams, i, ...) on each block of `count` rows from row i, with the first two
 * as constants, so that each way of writing gets a loop of its own. */
#define WALK_BY(count, streams, total, walk, ...)                                                  \
    do {                                                                                           \
        int64_t i = 0;                                                                             \
        for (; (streams) && i + (count) <= (total); i += (count))                                  \
            walk(count, true, i, __VA_ARGS__);                                                     \
        for (; i + (count) <= (total); i += (count))                                               \
            walk(count, false, i, __VA_ARGS__);                                                    \
        for (; i < (total); i++)                                                                   \
            walk(1, false, i, __VA_ARGS__);                                                        \
    } while (0)

#define WALK(how, total, ...)                                                                      \
    do {                                                                                           \
        if ((how).rows == 8)                                                                       \
            WALK_BY(8, (how).streams, total, __VA_ARGS__);                                         \
        else if ((how).rows == 4)                                                                  \
            WALK_BY(4, (how).streams, total, __VA_ARGS__);                                         \
        else                                                                                       \
            WALK_BY(1, (how).streams, total, __VA_ARGS__);                                         \
        if ((how).streams)                                                                         \
            end_streaming();                                                                       \
    } while (0)

/* Whole cache lines, into the padding. */
INLINE void copy_rows(int count, bool streams, int64_t i, real_matrix to, real_matrix from)
{
    for (int64_t j = 0; j < to.cols; j += LINE) {
        UNROLL for (int r = 0; r < count; r++)
        {
            const real *old = from.data + (i + r) * from.ld + j;
            real *fresh = to.data + (i + r) * to.ld + j;
            prefetch(old, lead(from, j, count));
            if (!streams)
                prefetch(fresh, lead(to, j, count));
            UNROLL for (int lane = 0; lane < LINE; lane += LANES)
                write_out(fresh + lane, load(old + lane), streams);
        }
    }
}

static void copy(real_matrix to, real_matrix from, writing how)
{
    WALK(how, to.rows, copy_rows, to, from);
}

INLINE void outer_rows(int count, bool streams, int64_t i, real_matrix c, real_vector u,
                       const real *v)
{
    real factor[WRITE_ROWS];
    UNROLL for (int r = 0; r < count; r++) factor[r] = u.data[(i + r) * u.inc];
    int64_t j = 0;
    for (; j + LINE <= c.cols; j += LINE) {
        UNROLL for (int r = 0; r < count; r++)
        {
            real *fresh = c.data + (i + r) * c.ld + j;
            if (!streams)
                prefetch(fresh, lead(c, j, count));
            UNROLL for (int lane = 0; lane < LINE; lane += LANES)
                write_out(fresh + lane, factor[r] * load(v + j + lane), streams);
        }
    }
    for (; j < c.cols; j++) {
        UNROLL for (int r = 0; r < count; r++) c.data[(i + r) * c.ld + j] = factor[r] * v[j];
    }
}

static void outer(real_matrix c, real_vector u, const real *v, writing how)
{
    WALK(how, c.rows, outer_rows, c, u, v);
}

INLINE void add_rows(int count, real_matrix c, real_matrix a)
{
    int64_t j = 0;
    for (; j + LINE <= c.cols; j += LINE) {
        UNROLL for (int r = 0; r < count; r++)
        {
            real *to = c.data + r * c.ld + j;
            const real *from = a.data + r * a.ld + j;
            prefetch(to, lead(c, j, count));
            prefetch(from, lead(a, j, count));
            UNROLL for (int lane = 0; lane < LINE; lane += LANES)
                store(to + lane, load(to + lane) + load(from + lane));
        }
    }
    for (; j < c.cols; j++)
        for (int r = 0; r < count; r++)
            c.data[r * c.ld + j] += a.data[r * a.ld + j];
}

static void add(real_matrix c, real_matrix a)
{
    enum { ROWS = WRITE_ROWS / 2 }; /* each row is two streams */
    int64_t i = 0;
    for (; i + ROWS <= c.rows; i += ROWS)
        add_rows(ROWS, bu_rows(c, i, ROWS), bu_rows(a, i, ROWS));
    for (; i < c.rows; i++)
        add_rows(1, bu_rows(c, i, 1), bu_rows(a, i, 1));
}

INLINE void rank1_rows(int count, real_matrix a, const real *u, const real *v)
{
    real factor[WRITE_ROWS];
    UNROLL for (int r = 0; r < count; r++) factor[r] = u[r];
    int64_t j = 0;
    for (; j + LINE <= a.cols; j += LINE) {
        vec shared[LINE / LANES];
        UNROLL for (int64_t part = 0; part < LINE / LANES; part++) shared[part] =
            load(v + j + part * LANES);
        UNROLL for (int r = 0; r < count; r++)
        {
            real *row = a.data + r * a.ld + j;
            prefetch(row, lead(a, j, count));
            UNROLL for (int64_t part = 0; part < LINE / LANES; part++)
                store(row + part * LANES, load(row + part * LANES) + factor[r] * shared[part]);
        }
    }
    for (; j < a.cols; j++) {
        UNROLL for (int r = 0; r < count; r++) a.data[r * a.ld + j] += factor[r] * v[j];
    }
}

static void rank1(real_matrix a, const real *u, const real *v)
{
    int64_t i = 0;
    for (; i + WRITE_ROWS <= a.rows; i += WRITE_ROWS)
        rank1_rows(WRITE_ROWS, bu_rows(a, i, WRITE_ROWS), u + i, v);
    for (; i < a.rows; i++)
        rank1_rows(1, bu_rows(a, i, 1), u + i, v);
}

/* What an element loses, for an entry of row k or a vector of them. */
#define LOSS(order, entry, alpha, theta)                                                           \
    ((order) == BU_DIVIDE_FIRST ? (entry) / (theta) * (alpha) : (alpha) * (entry) / (theta))

/* Each element pays for its own division, as the scheme defines: `row` is read again after every
 * store, which may alias it, so the compiler cannot share a quotient between rows. */
INLINE void element_rows(int count, bool streams, int64_t i, real_matrix to, real_matrix from,
                         const real *row, real_exchange pivot, bu_element_order order)
{
    const bool in_place = to.data == from.data;
    to = bu_rows(to, i, count);
    from = bu_rows(from, i, count);
    pivot.k -= i;
    real alpha[WRITE_ROWS];
    UNROLL for (int r = 0; r < count; r++) alpha[r] = pivot.alpha[i + r];
    int64_t j = 0;
    for (; j + LINE <= to.cols; j += LINE) {
        UNROLL for (int r = 0; r < count; r++)
        {
            const real *old = from.data + r * from.ld + j;
            real *fresh = to.data + r * to.ld + j;
            prefetch(old, lead(from, j, count));
            if (!streams && !in_place)
                prefetch(fresh, lead(to, j, count));
            UNROLL for (int lane = 0; lane < LINE; lane += LANES)
            {
                const vec entries = load(row + j + lane);
                if (r == pivot.k)
                    write_out(fresh + lane, entries / pivot.theta, streams);
                else
                    write_out(fresh + lane,
                              load(old + lane) - LOSS(order, entries, alpha[r], pivot.theta),
                              streams);
            }
        }
    }
    for (; j < to.cols; j++) {
        for (int r = 0; r < count; r++)
            to.data[r * to.ld + j] = r == pivot.k ? row[j] / pivot.theta
                                                  : from.data[r * from.ld + j] -
                                                        LOSS(order, row[j], alpha[r], pivot.theta);
    }
}

static void elements(real_matrix to, real_matrix from, const real *row, const real_exchange *pivot,
                     bu_element_order order, writing how)
{
    if (order == BU_DIVIDE_FIRST)
        WALK(how, to.rows, element_rows, to, from, row, *pivot, BU_DIVIDE_FIRST);
    else
        WALK_BY(WRITE_ROWS, false, to.rows, element_rows, to, from, row, *pivot, BU_MULTIPLY_FIRST);
}

static void omega(real_vector w, const real_exchange *pivot)
{
    const real theta = pivot->theta;
    int64_t i = 0;
    for (; w.inc == 1 && i + LANES <= w.n; i += LANES)
        store(w.data + i, -load(pivot->alpha + i) / theta);
    for (; i < w.n; i++)
        w.data[i * w.inc] = -pivot->alpha[i] / theta;
    if (pivot->k >= 0 && pivot->k < w.n)
        w.data[pivot->k * w.inc] = 1 / theta;
}

static real largest(const real *x, int64_t n)
{
    real most = 0, poison = 0; /* x * 0 is NaN exactly when x is not finite */
#pragma omp simd reduction(max : most) reduction(+ : poison)
    for (int64_t i = 0; i < n; i++) {
        const real size = fabs(x[i]);
        most = size > most ? size : most;
        poison += x[i] * 0;
    }
    return most + poison;
}

const cpu_kernels KERNELS_TABLE = {
    .dots = dots,
    .sparse_dots = sparse_dots,
    .combine = combine,
    .copy = copy,
    .outer = outer,
    .add = add,
    .rank1 = rank1,
    .elements = elements,
    .omega = omega,
    .largest = largest,
    .rank_k = rank_k,
};
