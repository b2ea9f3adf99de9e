/* A weighted sum of a matrix's rows, for the kernels that price and that read a delayed line.
 *
 * A block takes a tile of TILE columns, which is 64 bytes of each row. A narrow tile gives a card
 * enough blocks without any sum across blocks. The threads of a column, its lanes, share out the
 * terms. They add their sums in a tree whose order is fixed, so that a solve takes the same pivots
 * every time. */
#ifndef BU_DEVICE_CUDA_COMBINE_CUH
#define BU_DEVICE_CUDA_COMBINE_CUH

#include "bu/device/cuda/cuda.cuh"

inline launch_shape over_tiles(bu_matrix a, int64_t most_blocks)
{
    const unsigned lanes = blocks_for(min64(max64(a.rows, WARP), MATRIX_BLOCK), LOADS_IN_FLIGHT);
    return {dim3(blocks_for(min64(a.cols, most_blocks * TILE), TILE)), dim3(TILE, lanes),
            sizeof(double) * TILE * lanes};
}

/* Rows and their lengths fit 32 bits. With wider ones, a batch of terms would spill registers. */
struct term {
    double weight;
    unsigned row;
};

constexpr unsigned NO_ROW = ~0U; /* of a term whose weight is zero */

/* The sum of the `count` terms in column j, in the threads with y = 0. A term of NO_ROW
 * is not read. Each lane takes its terms side by side, so few terms leave whole warps idle. All
 * threads of the block must call it. */
template <typename Terms>
__device__ double combine_tile(bu_matrix a, int64_t j, unsigned count, Terms term_at)
{
    const double *column = a.data + (j < a.cols ? j : 0);
    const auto ld = static_cast<unsigned>(a.ld);
    double sum = 0;
    NOT_UNROLLED
    for (unsigned first = threadIdx.y * LOADS_IN_FLIGHT; first < count && j < a.cols;
         first += blockDim.y * LOADS_IN_FLIGHT) {
        term terms[LOADS_IN_FLIGHT];
        double entries[LOADS_IN_FLIGHT];
        UNROLLED
        for (unsigned t = 0; t < LOADS_IN_FLIGHT; t++)
            terms[t] = first + t < count ? term_at(int64_t{first} + t) : term{0, NO_ROW};
        UNROLLED
        for (unsigned t = 0; t < LOADS_IN_FLIGHT; t++)
            entries[t] = terms[t].row == NO_ROW ? 0 : column[uint64_t{terms[t].row} * ld];
        UNROLLED
        for (unsigned t = 0; t < LOADS_IN_FLIGHT; t++)
            sum = __fma_rn(terms[t].weight, entries[t], sum);
    }
    const unsigned batches = (count + LOADS_IN_FLIGHT - 1) / LOADS_IN_FLIGHT;
    double *own = shared_doubles + size_t{threadIdx.y} * TILE + threadIdx.x;
    NOT_UNROLLED
    for (unsigned lanes = batches < blockDim.y ? batches : blockDim.y; lanes > 1;) {
        const unsigned kept = (lanes + 1) / 2;
        if (threadIdx.y >= kept && threadIdx.y < lanes)
            *own = sum;
        __syncthreads();
        if (threadIdx.y + kept < lanes)
            sum = __dadd_rn(sum, own[size_t{kept} * TILE]);
        lanes = kept;
    }
    __syncthreads();
    return sum;
}

#endif
