/* The minimal engine's check of its own answer. */
#ifndef RSM_MINIMAL_CHECK_H
#define RSM_MINIMAL_CHECK_H

#include "lp/run.h"

typedef struct minimal_ending {
    const lp_problem *problem;
    bu_basis *basis;
    bu_column_fn *column; /* B, with `user` */
    void *user;
    const int64_t *head; /* the basic variable of each row ... */
    const double *x;     /* ... and its value */
    int64_t entering;    /* the variable that nothing blocks, if the verdict is "unbounded" */
} minimal_ending;

/* Sets the objective. Proves the run's verdict if it has one, or else changes it to "failed".
 * The basis of a run in single precision is inverted anew in double, and the outcome says how far
 * it is from an optimum. If it does not pass, the verdict is "not-optimal". */
void minimal_check(const minimal_ending *ending, lp_run *run);

#endif
