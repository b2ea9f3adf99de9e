/* MPS files, fixed and free. docs/mps.md states the dialect and the limits. */
#ifndef LP_MPS_H
#define LP_MPS_H

#include <stdio.h>

#include "lp/problem.h"

typedef struct mps_options {
    void (*warn)(const char *message); /* may be NULL */
    int64_t most_names;                /* rows, and columns; 0: LP_LARGEST_DIMENSION */
    double most_bytes;                 /* once unpacked; 0: 64 GB */
} mps_options;

/* "-" is standard input, and `options` may be NULL. A is held dense or sparse, by its density.
 * BU_INVALID names the file, the line and the cause. Call lp_destroy whatever the result. */
bu_status mps_read(const char *path, const mps_options *options, lp_problem *problem,
                   bu_error *error);

/* Free MPS, always as a minimisation: a maximisation has its objective negated. Names are
 * R1, R2, ... and C1, C2, ... The caller checks the stream for write errors. */
bu_status mps_write(FILE *file, const lp_problem *problem, const char *name, bu_error *error);

#endif
