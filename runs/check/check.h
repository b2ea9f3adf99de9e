/* The conformance suite: the same checks for every scheme on every device, each against arithmetic
 * done on the host or against stock GLPK. BU_FAILED says what was wrong; BU_UNSUPPORTED and
 * BU_NO_MEMORY mean that the check could not run. */
#ifndef RUNS_CHECK_CHECK_H
#define RUNS_CHECK_CHECK_H

#include "bu/device/real.h"
#include "lp/run.h"

/* The most that any entry of B B^-1 - I may be, and the error of a solve, on the suite's bases. */
static inline double check_bound(bu_precision precision)
{
    return precision == BU_SINGLE ? 1e-4 : 1e-10;
}

typedef struct check_job {
    bu_options options;
    const char *const *files; /* MPS files to solve through GLPK, besides the generated problems */
    int file_count;
    double worst; /* the largest error seen */
} check_job;

/* The device's operations, one by one. */
bu_status check_operations(check_job *job, bu_error *error);
/* Those of one that is open; and the part of them that it has for each precision. */
bu_status check_device(bu_device *device, bu_precision precision, double *worst, bu_error *error);
bu_status check_arithmetic(bu_device *device, double *worst, bu_error *error);
bu_status check_arithmetic_single(bu_device *device, double *worst, bu_error *error);
/* Random sequences of pivots, with FTRAN, BTRAN and the rows of the inverse between them. */
bu_status check_pivots(check_job *job, bu_error *error);
/* Refused pivots and singular loads, which must change nothing. */
bu_status check_refusals(check_job *job, bu_error *error);
/* Whole solves by the minimal engine and through GLPK. */
bu_status check_solves(check_job *job, bu_error *error);

#endif
