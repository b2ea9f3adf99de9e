/* The shapes of the GPU's launches, which the profiler also needs. */
#ifndef BU_DEVICE_CUDA_BLOCKS_H
#define BU_DEVICE_CUDA_BLOCKS_H

enum {
    WARP = 32,
    TALLEST_GRID = 65535,
    /* The paper's choices (section V-A): */
    VECTOR_BLOCK = 256,
    MATRIX_BLOCK = 512,
    FIXED_BLOCKS = 8,
    FIXED_BLOCK = 128,
    /* A thread that walks over memory loads this many values before it uses any. With one at a time
     * it would wait out the memory's latency for each. */
    LOADS_IN_FLIGHT = 8,
    LONGEST_USUAL_PART = 256, /* of a column, in col-split */
    TILE = 8,                 /* see combine.cuh */
    MOST_JOINED_BLOCKS = 2048 /* in a reduction */
};

#endif
