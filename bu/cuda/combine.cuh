/* A weighted sum of a matrix's rows, for the kernels that price and that read a delayed line.
 *
 * A block takes a tile of TILE columns, which is 64 bytes of each row. A narrow tile gives a card
 * enough blocks without any sum across blocks. The threads of a column share out its rows, and add
 * their sums in a fixed order, so that a solve takes the same pivots every time. */
#ifndef BU_CUDA_COMBINE_CUH
#define BU_CUDA_COMBINE_CUH

#include "bu/cuda/cuda.cuh"

inline launch_shape over_tiles(bu_matrix a, int64_t most_blocks)
{
    const unsigned lanes = blocks_for(min64(max64(a.rows, WARP), MATRIX_BLOCK), LOADS_IN_FLIGHT);
    return {dim3(blocks_for(min64(a.cols, most_blocks * TILE), TILE)), dim3(TILE, lanes),
            sizeof(double) * TILE * lanes};
}

/* The sum over i of weight(i) a[i][j], in the threads with y = 0. A row whose weight is zero is not
 * read. All threads of the block must call it. */
template <typename Weight> __device__ double combine_tile(bu_matrix a, int64_t j, Weight weight)
{
    double sum = 0;
    const int64_t lanes = blockDim.y;
    for (int64_t first = threadIdx.y; first < a.rows && j < a.cols;
         first += lanes * LOADS_IN_FLIGHT) {
        double weights[LOADS_IN_FLIGHT], entries[LOADS_IN_FLIGHT];
        UNROLLED
        for (int t = 0; t < LOADS_IN_FLIGHT; t++)
            weights[t] = first + t * lanes < a.rows ? weight(first + t * lanes) : 0;
        UNROLLED
        for (int t = 0; t < LOADS_IN_FLIGHT; t++)
            entries[t] = weights[t] != 0 ? a.data[(first + t * lanes) * a.ld + j] : 0;
        UNROLLED
        for (int t = 0; t < LOADS_IN_FLIGHT; t++)
            sum += weights[t] * entries[t];
    }
    shared_doubles[threadIdx.y * TILE + threadIdx.x] = sum;
    __syncthreads();
    for (unsigned lane = 1; threadIdx.y == 0 && lane < blockDim.y; lane++)
        sum += shared_doubles[lane * TILE + threadIdx.x];
    __syncthreads();
    return sum;
}

#endif
