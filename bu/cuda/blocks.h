/* The shapes of the GPU's launches, which the profiler also needs. */
#ifndef BU_CUDA_BLOCKS_H
#define BU_CUDA_BLOCKS_H

enum {
    WARP = 32,
    TALLEST_GRID = 65535,
    /* The paper's choices (section V-A): */
    VECTOR_BLOCK = 256,
    MATRIX_BLOCK = 512,
    FIXED_TEAM_BLOCKS = 8,
    FIXED_TEAM_BLOCK = 128
};

#endif
