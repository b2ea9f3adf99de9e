/* Interior-point steps, until they have all but told the basic variables from the others. */
#ifndef SOLVE_BARRIER_INTERIOR_H
#define SOLVE_BARRIER_INTERIOR_H

#include "solve/sifting/sift.h"
#include "solve/simplex/model.h"

/* Fills the forecast's arrays; or sets its odds to NULL if the steps lead nowhere, as on a problem
 * with no optimum. Counts the steps in the outcome, and ends the run at a limit. */
bu_status run_interior(const model *lp, const char *kernels, lp_run *run, forecast *f,
                       bu_error *error);

#endif
