/* A start for a dense problem that is very tall or very wide, after Clarkson (1995). The optimum of
 * a random sample of the long side breaks few of the rest, and those hold most of the true basis.
 */
#ifndef SOLVE_SIFTING_SAMPLE_H
#define SOLVE_SIFTING_SAMPLE_H

#include "solve/sifting/sift.h"

/* `afresh` solves the first parts, and sifting with `simplex` goes on from there. Leaves the run
 * without a verdict if the problem has another shape, or a sample tells too little. */
bu_status sift_from_sample(const lp_problem *p, lp_solver_fn *afresh, lp_solver_fn *simplex,
                           lp_run *run, bu_error *error);

#endif
