/* Compiled once for each precision and instruction set.
 *
 * K = U^T U is held as its upper triangle in strips of WIDTH columns, each row after row. The
 * lines are packed in the same way, so one kernel both forms K and factorises it. No result depends
 * on the number of threads. */
#include "solve/barrier/cholesky.h"

#include <float.h>
#include <math.h>
#include <string.h>

#include "bu/device/cpu/simd.h"

typedef real lanes __attribute__((vector_size(sizeof(vec)), may_alias)); /* and aligned */

enum {
    VECTORS = 3,
    WIDTH = VECTORS * LANES,
    TILE_ROWS = WIDTH % (REGISTERS / 4) ? WIDTH / 2 : REGISTERS / 4,
    DEPTH = 128,   /* of two strips that fit the L1 cache */
    BATCH = 512,   /* lines that are packed at a time */
    SMALL = 200000 /* multiply-adds that do not repay a second thread */
};

static const real ROUNDING = sizeof(real) == sizeof(float) ? FLT_EPSILON : DBL_EPSILON;
/* The share by which the diagonal is raised, which keeps the pivots of dependent rows clear of
 * their rounding. Single precision can spare only enough for most. */
static const real RAISE = sizeof(real) == sizeof(float) ? FLT_EPSILON : (real)1e-13;

typedef struct layout {
    int64_t order, strips;
    real *triangle, *packed;
    real *least;   /* of each pivot */
    real *inverse; /* of U's diagonal, or 0 for a row that is left out */
    real *x;
} layout;

static int64_t strips_of(int64_t order)
{
    return (order + WIDTH - 1) / WIDTH;
}

static int64_t start_of(int64_t strip)
{
    return strip * (strip + 1) / 2 * WIDTH * WIDTH;
}

static double bytes(int64_t order)
{
    const int64_t strips = strips_of(order);
    return (double)(start_of(strips) + strips * WIDTH * (BATCH + 3)) * sizeof(real);
}

static layout lay_out(void *room, int64_t order)
{
    layout k = {.order = order, .strips = strips_of(order), .triangle = room};
    const int64_t padded = k.strips * WIDTH;
    k.packed = k.triangle + start_of(k.strips);
    k.least = k.packed + padded * BATCH;
    k.inverse = k.least + padded;
    k.x = k.inverse + padded;
    return k;
}

static real *strip_of(layout k, int64_t j)
{
    return k.triangle + start_of(j);
}

static real *block_of(layout k, int64_t i, int64_t j)
{
    return strip_of(k, j) + i * WIDTH * WIDTH;
}

static int64_t width_of(layout k, int64_t strip)
{
    return min64(WIDTH, k.order - strip * WIDTH);
}

/* A block gains sign a^T b, from `depth` rows of two strips. */
typedef struct product {
    const real *a, *b;
    int64_t depth;
    real sign;
} product;

/* Only vectors `first` to `last` - 1 of each row. */
INLINE void add_tile(real *tile, product p, int first, int last)
{
    lanes sum[TILE_ROWS][VECTORS];
    UNROLL for (int r = 0; r < TILE_ROWS; r++)
    {
        UNROLL for (int c = first; c < last; c++) sum[r][c] = (lanes){0};
    }
#pragma GCC unroll 2
    for (int64_t d = 0; d < p.depth; d++) {
        const lanes *b = (const lanes *)(p.b + d * WIDTH);
        UNROLL for (int r = 0; r < TILE_ROWS; r++)
        {
            UNROLL for (int c = first; c < last; c++) sum[r][c] += p.a[d * WIDTH + r] * b[c];
        }
    }
    UNROLL for (int r = 0; r < TILE_ROWS; r++)
    {
        UNROLL for (int c = first; c < last; c++)((lanes *)tile)[r * VECTORS + c] +=
            p.sign * sum[r][c];
    }
}

/* Spares most of what lies below the diagonal or past the last column. */
static void add_block(layout k, int64_t i, int64_t j, product whole)
{
    const int64_t rows = width_of(k, i), last = (width_of(k, j) + LANES - 1) / LANES;
    for (int64_t d = 0; d < whole.depth; d += DEPTH) {
        for (int64_t r = 0; r < rows; r += TILE_ROWS) {
            real *tile = block_of(k, i, j) + r * WIDTH;
            const product p = {whole.a + d * WIDTH + r, whole.b + d * WIDTH,
                               min64(DEPTH, whole.depth - d), whole.sign};
            if (last == 1)
                add_tile(tile, p, 0, 1);
            else if (last == 2)
                add_tile(tile, p, 0, 2);
            else if (i == j && r >= LANES)
                add_tile(tile, p, 1, VECTORS);
            else
                add_tile(tile, p, 0, VECTORS);
        }
    }
}

static void pack_line(layout k, const normal_terms *t, int64_t line, real *to)
{
    const float *from = line_of(t->of, line);
    const real root = (real)sqrt(t->weight[line]);
    const bool is_whole = k.order == t->of->length;
    for (int64_t s = 0, at = 0; s < k.strips; s++, at += WIDTH, to += (int64_t)BATCH * WIDTH) {
        const int64_t width = width_of(k, s);
        if (is_whole && width == WIDTH) {
#pragma omp simd
            for (int c = 0; c < WIDTH; c++)
                to[c] = root * from[at + c];
        } else {
            for (int c = 0; c < WIDTH; c++)
                to[c] = c < width ? root * from[t->entries[at + c]] : 0;
        }
    }
}

/* The rest are called by all threads of a team. The caller's thread asks, and all get its answer.
 */
static bool is_interrupted(layout k, const normal_terms *t)
{
    enum { LEAST_ORDER = 1500 }; /* below which the whole takes a moment */
    if (k.order < LEAST_ORDER)
        return false;
#pragma omp barrier
#pragma omp master
    lp_run_interrupted(t->run, LP_BARRIER_PHASE);
#pragma omp barrier
    return t->run->outcome->verdict != LP_RUNNING;
}

static void add_lines(layout k, const normal_terms *t)
{
    for (int64_t first = 0; first < t->line_count && !is_interrupted(k, t); first += BATCH) {
        const int64_t count = min64(BATCH, t->line_count - first);
#pragma omp for schedule(static)
        for (int64_t d = 0; d < count; d++)
            pack_line(k, t, t->lines[first + d], k.packed + d * WIDTH);
#pragma omp for schedule(dynamic)
        for (int64_t j = k.strips - 1; j >= 0; j--)
            for (int64_t i = 0; i <= j; i++)
                add_block(k, i, j,
                          (product){k.packed + i * BATCH * WIDTH, k.packed + j * BATCH * WIDTH,
                                    count, 1});
    }
}

static real *entry_of(layout k, int64_t row, int64_t column)
{
    return strip_of(k, column / WIDTH) + row * WIDTH + column % WIDTH;
}

static void add_sparse_lines(layout k, const normal_terms *t)
{
    const lines *w = t->of;
#pragma omp single
    for (const int32_t *l = t->lines; l < t->lines + t->line_count; l++) {
        for (int64_t a = w->start[*l]; a < w->start[*l + 1]; a++) {
            const int32_t column = t->row_of[w->index[a]];
            const double factor = t->weight[*l] * w->entries[a];
            for (int64_t b = w->start[*l]; b < w->start[*l + 1]; b++) {
                const int32_t row = t->row_of[w->index[b]];
                if (row >= 0 && row <= column)
                    *entry_of(k, row, column) += (real)(factor * w->entries[b]);
            }
        }
    }
}

/* Row r of a block, less its share of the rows above it. */
INLINE void reduce_row(real *block, const real *diagonal, int64_t r)
{
    lanes *rows = (lanes *)block, sum[VECTORS];
    UNROLL for (int c = 0; c < VECTORS; c++) sum[c] = rows[r * VECTORS + c];
    for (int64_t above = 0; above < r; above++) {
        UNROLL for (int c = 0; c < VECTORS; c++) sum[c] -=
            diagonal[above * WIDTH + r] * rows[above * VECTORS + c];
    }
    UNROLL for (int c = 0; c < VECTORS; c++) rows[r * VECTORS + c] = sum[c];
}

INLINE void scale_row(real *row, real factor)
{
    UNROLL for (int c = 0; c < VECTORS; c++)((lanes *)row)[c] *= factor;
}

/* Leaves zeros on and below the diagonal, which the solves rely on. */
static void factorise_block(layout k, int64_t i)
{
    real *block = block_of(k, i, i);
    for (int64_t r = 0; r < width_of(k, i); r++) {
        real *row = block + r * WIDTH;
        reduce_row(block, block, r);
        const real inverse = row[r] > k.least[i * WIDTH + r] ? (real)(1 / sqrt(row[r])) : 0;
        memset(row, 0, (size_t)(r + 1) * sizeof *row);
        scale_row(row, k.inverse[i * WIDTH + r] = inverse);
    }
}

static void eliminate(layout k, const normal_terms *t)
{
    for (int64_t i = 0; i < k.strips && !is_interrupted(k, t); i++) {
#pragma omp for schedule(static, 1)
        for (int64_t j = i; j < k.strips; j++) {
            add_block(k, i, j, (product){strip_of(k, i), strip_of(k, j), i * WIDTH, -1});
            if (j == i)
                factorise_block(k, i);
        }
#pragma omp for schedule(static, 1)
        for (int64_t j = i; j < k.strips; j++) {
            for (int64_t r = 0; j > i && r < WIDTH; r++) {
                reduce_row(block_of(k, i, j), block_of(k, i, i), r);
                scale_row(block_of(k, i, j) + r * WIDTH, k.inverse[i * WIDTH + r]);
            }
        }
    }
}

static void add_diagonal(layout k, const normal_terms *t)
{
#pragma omp for schedule(static)
    for (int64_t r = 0; r < k.order; r++) {
        real *entry = entry_of(k, r, r);
        *entry = (*entry + (real)t->diagonal[t->entries[r]]) * (1 + RAISE);
        k.least[r] = *entry * ROUNDING;
    }
}

/* The first touch of a large triangle's pages takes seconds. */
static void clear(layout k, const normal_terms *t)
{
    enum { STRIPS = 16 };
    for (int64_t first = 0; first < k.strips && !is_interrupted(k, t); first += STRIPS) {
        const int64_t end = min64(first + STRIPS, k.strips);
#pragma omp for schedule(static, 1)
        for (int64_t j = first; j < end; j++)
            memset(strip_of(k, j), 0, (size_t)(start_of(j + 1) - start_of(j)) * sizeof(real));
    }
}

static int64_t factorise(void *room, const normal_terms *t)
{
    const layout k = lay_out(room, t->order);
    memset(k.inverse, 0, (size_t)(k.strips * WIDTH) * sizeof(real));
#pragma omp parallel num_threads(t->of->threads) if (k.order * k.order * t->line_count > SMALL)
    {
        clear(k, t);
        if (!is_interrupted(k, t)) {
            (t->of->start ? add_sparse_lines : add_lines)(k, t);
            add_diagonal(k, t);
            eliminate(k, t);
        }
    }
    int64_t left_out = 0;
    for (int64_t r = 0; r < k.order; r++)
        left_out += k.inverse[r] == 0;
    return left_out;
}

static void solve_lower(layout k)
{
    for (int64_t j = 0; j < k.strips; j++) {
        const lanes *rows = (const lanes *)strip_of(k, j);
        real *x = k.x + j * WIDTH;
        lanes sum[2][VECTORS] = {0};
        for (int64_t r = 0; r < j * WIDTH; r += 2) {
            UNROLL for (int c = 0; c < 2 * VECTORS; c++) sum[c / VECTORS][c % VECTORS] +=
                k.x[r + c / VECTORS] * rows[r * VECTORS + c];
        }
        UNROLL for (int c = 0; c < VECTORS; c++)((lanes *)x)[c] -= sum[0][c] + sum[1][c];
        for (int64_t r = 0; r < width_of(k, j); r++) {
            const real known = x[r] *= k.inverse[j * WIDTH + r];
            UNROLL for (int c = 0; c < VECTORS; c++)((lanes *)x)[c] -=
                known * rows[(j * WIDTH + r) * VECTORS + c];
        }
    }
}

INLINE real row_times(const real *row, const real *x)
{
    lanes sum = {0};
    real total = 0;
    UNROLL for (int c = 0; c < VECTORS; c++) sum += ((const lanes *)row)[c] * ((const lanes *)x)[c];
#pragma omp simd reduction(+ : total)
    for (int lane = 0; lane < LANES; lane++)
        total += sum[lane];
    return total;
}

static void solve_upper(layout k)
{
    for (int64_t j = k.strips - 1; j >= 0; j--) {
        const real *strip = strip_of(k, j), *x = k.x + j * WIDTH;
        for (int64_t r = j * WIDTH + width_of(k, j) - 1; r >= j * WIDTH; r--)
            k.x[r] = (k.x[r] - row_times(strip + r * WIDTH, x)) * k.inverse[r];
        for (int64_t r = 0; r < j * WIDTH; r++)
            k.x[r] -= row_times(strip + r * WIDTH, x);
    }
}

static void solve(void *room, int64_t order, double *x)
{
    const layout k = lay_out(room, order);
    for (int64_t r = 0; r < k.strips * WIDTH; r++)
        k.x[r] = r < order ? (real)x[r] : 0;
    solve_lower(k);
    solve_upper(k);
    for (int64_t r = 0; r < order; r++)
        x[r] = k.x[r];
}

const cholesky_ops CHOLESKY_TABLE = {.bytes = bytes, .factorise = factorise, .solve = solve};
