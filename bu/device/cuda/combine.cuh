/* A weighted sum of a matrix's rows, for the kernels that price and that read a delayed line.
 *
 * A block takes a tile of TILE columns, which in double is 64 bytes of each row. A narrow tile
 * gives a card enough blocks without any sum across blocks. The threads of a column, its lanes,
 * share out the terms. They add their sums in a tree whose order is fixed, so that a solve takes
 * the same pivots every time. */
#ifndef BU_DEVICE_CUDA_COMBINE_CUH
#define BU_DEVICE_CUDA_COMBINE_CUH

#include "bu/device/cuda/cuda.cuh"

#ifdef BU_IN_SINGLE
#define ROUNDED_FMA __fmaf_rn
#define ROUNDED_ADD __fadd_rn
#else
#define ROUNDED_FMA __fma_rn
#define ROUNDED_ADD __dadd_rn
#endif

inline launch_shape over_tiles(real_matrix a, int64_t most_blocks)
{
    const unsigned lanes = blocks_for(min64(max64(a.rows, WARP), MATRIX_BLOCK), LOADS_IN_FLIGHT);
    return {dim3(blocks_for(min64(a.cols, most_blocks * TILE), TILE)), dim3(TILE, lanes),
            sizeof(real) * TILE * lanes};
}

/* Rows and their lengths fit 32 bits. With wider ones, a batch of terms would spill registers. */
struct REAL_NAME(weighted_row) {
    real weight;
    unsigned row;
};
using term = REAL_NAME(weighted_row);

constexpr unsigned NO_ROW = ~0U; /* of a term whose weight is zero */

/* The sum of the `count` terms in column j, in the threads with y = 0. A term of NO_ROW
 * is not read. Each lane takes its terms side by side, so few terms leave whole warps idle. All
 * threads of the block must call it. */
template <typename Terms>
__device__ real combine_tile(real_matrix a, int64_t j, unsigned count, Terms term_at)
{
    const real *column = a.data + (j < a.cols ? j : 0);
    const auto ld = static_cast<unsigned>(a.ld);
    real sum = 0;
    NOT_UNROLLED
    for (unsigned first = threadIdx.y * LOADS_IN_FLIGHT; first < count && j < a.cols;
         first += blockDim.y * LOADS_IN_FLIGHT) {
        term terms[LOADS_IN_FLIGHT];
        real entries[LOADS_IN_FLIGHT];
        UNROLLED
        for (unsigned t = 0; t < LOADS_IN_FLIGHT; t++)
            terms[t] = first + t < count ? term_at(int64_t{first} + t) : term{0, NO_ROW};
        UNROLLED
        for (unsigned t = 0; t < LOADS_IN_FLIGHT; t++)
            entries[t] = terms[t].row == NO_ROW ? 0 : column[uint64_t{terms[t].row} * ld];
        UNROLLED
        for (unsigned t = 0; t < LOADS_IN_FLIGHT; t++)
            sum = ROUNDED_FMA(terms[t].weight, entries[t], sum);
    }
    const unsigned batches = (count + LOADS_IN_FLIGHT - 1) / LOADS_IN_FLIGHT;
    real *own = shared_reals() + size_t{threadIdx.y} * TILE + threadIdx.x;
    NOT_UNROLLED
    for (unsigned lanes = batches < blockDim.y ? batches : blockDim.y; lanes > 1;) {
        const unsigned kept = (lanes + 1) / 2;
        if (threadIdx.y >= kept && threadIdx.y < lanes)
            *own = sum;
        __syncthreads();
        if (threadIdx.y + kept < lanes)
            sum = ROUNDED_ADD(sum, own[size_t{kept} * TILE]);
        lanes = kept;
    }
    __syncthreads();
    return sum;
}

#endif
