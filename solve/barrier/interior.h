/* Interior-point steps, until they have all but told the basic variables from the others. */
#ifndef SOLVE_BARRIER_INTERIOR_H
#define SOLVE_BARRIER_INTERIOR_H

#include "solve/sifting/sift.h"
#include "solve/simplex/model.h"

typedef struct interior_end {
    bool is_near; /* the optimum; if not, the steps have led nowhere, and the rest is not set */
    bool
        wants_pushes; /* of a sparse problem, whose point is accurate. Otherwise it wants sifting */
    forecast f;
    interior_point point;
} interior_end;

/* Takes steps until they no longer pay. Counts them in the outcome, and ends the run at a limit.
 * `end` brings its arrays. */
bu_status run_interior(const scaled_model *lp, const char *kernels, lp_run *run, interior_end *end,
                       bu_error *error);

#endif
