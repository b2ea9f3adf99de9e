/* The methods that work in stages, in the shape of the others. */
#ifndef TESTS_SOLVE_STAGED_H
#define TESTS_SOLVE_STAGED_H

#include "solve/methods.h"

static inline bu_status barrier_solve(const lp_problem *p, const lp_options *options,
                                      lp_outcome *outcome, bu_error *error)
{
    return solve_by(&(solve_method){SOLVE_BARRIER}, p, options, outcome, error);
}

static inline bu_status sifting_solve(const lp_problem *p, const lp_options *options,
                                      lp_outcome *outcome, bu_error *error)
{
    return solve_by(&(solve_method){SOLVE_SIFTING}, p, options, outcome, error);
}

#endif
