/* A += U^T V for a small depth, as part of kernels.c.
 *
 * A BLAS's gemm is tuned for depths in the hundreds, where the traffic of A does not matter. At
 * our depths it does, so this walks A along its rows, and fetches the next tile from memory while
 * the current one is computed. A block of V is packed for the L2 cache, and a strip of U for L1. */
#ifndef BU_DEVICE_CPU_RANK_K_H
#define BU_DEVICE_CPU_RANK_K_H

#include <string.h>

#include "bu/device/cpu/kernels.h"
#include "bu/device/cpu/simd.h"

enum {
    TILE_ROWS = REGISTERS / 4,
    TILE_VECTORS = 3, /* the tile takes three quarters of the registers */
    TILE_COLS = TILE_VECTORS * LANES,
    DEEPEST = 256,
    STRIP_WORK = DEEPEST * TILE_ROWS,
    BLOCK_WORK = 6 * 1024 * LINE
};
_Static_assert((STRIP_WORK + BLOCK_WORK) * sizeof(real) <= RANK_K_BYTES,
               "the work space holds a strip and a block");

/* One whole tile of A. `next` is the corner of the tile that follows it. */
static void add_tile(real_matrix a, const real *strip, const real *panel, int64_t depth,
                     const real *next)
{
    vec sum[TILE_ROWS][TILE_VECTORS];
    UNROLL for (int r = 0; r < TILE_ROWS; r++)
    {
        UNROLL for (int c = 0; c < TILE_VECTORS; c++) sum[r][c] = (vec){0};
    }
    for (int64_t p = 0; p < depth; p++, strip += TILE_ROWS, panel += TILE_COLS) {
        if (p < 4 * (int64_t)TILE_ROWS && p % 4 == 0) {
            UNROLL for (int c = 0; c < TILE_COLS; c += LINE)
                __builtin_prefetch(next + p / 4 * a.ld + c, 1);
        }
        vec v[TILE_VECTORS];
        UNROLL for (int64_t c = 0; c < TILE_VECTORS; c++) v[c] = load(panel + c * LANES);
        UNROLL for (int r = 0; r < TILE_ROWS; r++)
        {
            UNROLL for (int c = 0; c < TILE_VECTORS; c++) sum[r][c] += strip[r] * v[c];
        }
    }
    UNROLL for (int r = 0; r < TILE_ROWS; r++)
    {
        UNROLL for (int64_t c = 0; c < TILE_VECTORS; c++)
        {
            real *at = a.data + r * a.ld + c * LANES;
            store(at, load(at) + sum[r][c]);
        }
    }
}

static void add_partial_tile(real_matrix a, const real *strip, const real *panel, int64_t depth)
{
    real whole[TILE_ROWS * TILE_COLS] = {0};
    add_tile((real_matrix){.data = whole, .rows = TILE_ROWS, .cols = TILE_COLS, .ld = TILE_COLS},
             strip, panel, depth, whole);
    for (int64_t r = 0; r < a.rows; r++)
        for (int64_t c = 0; c < a.cols; c++)
            a.data[r * a.ld + c] += whole[r * TILE_COLS + c];
}

/* Lays the rows of `from` end to end, each filled up with zeros to `width`. */
INLINE void pack(real *to, real_matrix from, int64_t width)
{
    for (int64_t p = 0; p < from.rows; p++, to += width) {
        const real *row = from.data + p * from.ld;
        if (from.cols == width)
            memcpy(to, row, (size_t)width * sizeof(real));
        else
            for (int64_t c = 0; c < width; c++)
                to[c] = c < from.cols ? row[c] : 0;
    }
}

/* A += U^T V, where V fits the block. */
static void add_block(real_matrix a, real_matrix u, real_matrix v, real *work)
{
    real *strip = work, *block = work + STRIP_WORK;
    const int64_t depth = u.rows;
    for (int64_t j = 0; j < a.cols; j += TILE_COLS)
        pack(block + j * depth, bu_columns(v, j, min64(TILE_COLS, a.cols - j)), TILE_COLS);
    for (int64_t i = 0; i < a.rows; i += TILE_ROWS) {
        real_matrix rows = bu_rows(a, i, min64(TILE_ROWS, a.rows - i));
        bool more = i + 2 * (int64_t)TILE_ROWS <= a.rows;
        pack(strip, bu_columns(u, i, rows.rows), TILE_ROWS);
        for (int64_t j = 0, fetched = 0; j < a.cols; j += TILE_COLS) {
            for (int64_t end = min64(depth, fetched + 8); more && fetched < end; fetched++)
                __builtin_prefetch(u.data + fetched * u.ld + i + TILE_ROWS, 0, 2);
            real_matrix tile = bu_columns(rows, j, min64(TILE_COLS, a.cols - j));
            const real *below = more ? rows.data + TILE_ROWS * a.ld : tile.data;
            if (tile.rows < TILE_ROWS || tile.cols < TILE_COLS)
                add_partial_tile(tile, strip, block + j * depth, depth);
            else
                add_tile(tile, strip, block + j * depth, depth,
                         j + 2 * (int64_t)TILE_COLS <= a.cols ? tile.data + TILE_COLS : below);
        }
    }
}

static void rank_k(real_matrix a, real_matrix u, real_matrix v, real *work)
{
    for (int64_t p = 0; p < u.rows; p += DEEPEST) {
        int64_t depth = min64(DEEPEST, u.rows - p),
                widest = BLOCK_WORK / depth / TILE_COLS * TILE_COLS;
        for (int64_t j = 0; j < a.cols; j += widest) {
            int64_t width = min64(widest, a.cols - j);
            add_block(bu_columns(a, j, width), bu_rows(u, p, depth),
                      bu_columns(bu_rows(v, p, depth), j, width), work);
        }
    }
}

#endif
