/* The barrier method: interior-point steps forecast the optimal basis, and the simplex goes on from
 * there. The steps run on the CPU. As for sifting, A must be stored and the run have an answer. */
#ifndef SOLVE_BARRIER_BARRIER_H
#define SOLVE_BARRIER_BARRIER_H

#include "lp/run.h"

/* Leaves the run without a verdict if the steps lead nowhere, as on a problem with no optimum. */
bu_status run_barrier(const lp_problem *p, lp_solver_fn *simplex, lp_run *run, bu_error *error);

#endif
