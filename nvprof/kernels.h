/* The GPU kernels behind each step, and what can be known of them without a GPU. */
#ifndef NVPROF_KERNELS_H
#define NVPROF_KERNELS_H

#include "base/base.h"

typedef struct step_kernel {
    const char *scheme; /* NULL: any */
    const char *step;
    const char *kernel;
    int block;                                     /* threads; 0: as --block-size says */
    enum { NOTHING, OMEGA, PART_OF_OMEGA } shares; /* in a block's shared memory */
} step_kernel;

/* NULL if the step has no kernel of ours. */
const step_kernel *kernel_of_step(const char *scheme, const char *step);

typedef struct kernel_facts {
    int built_for; /* the architecture whose code runs, as in 86 for sm_86 */
    int registers, shared_bytes, spill_bytes;
} kernel_facts;

/* Finds a kernel in the output of `ptxas -v`. `architecture` 0 is the oldest there.
 * BU_UNSUPPORTED if it holds no code that this architecture runs. */
bu_status read_ptxas(const char *path, const char *kernel, int architecture, kernel_facts *facts,
                     bu_error *error);

/* The share of a multiprocessor's threads that can be resident; 0 if the kernel cannot launch,
 * and NaN for an unknown architecture or a build without the toolkit. */
double theoretical_occupancy(int architecture, kernel_facts facts, int block,
                             int64_t dynamic_shared_bytes);

#endif
