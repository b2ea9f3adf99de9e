/* The methods that work in stages, in the shape of the others. */
#ifndef TESTS_SOLVE_STAGED_H
#define TESTS_SOLVE_STAGED_H

#include "solve/methods.h"
#include "tests/testing.h"

static inline bu_status barrier_solve(const lp_problem *p, const lp_options *options,
                                      lp_outcome *outcome, bu_error *failure)
{
    return solve_by(&(solve_method){SOLVE_BARRIER}, p, options, outcome, failure);
}

static inline bu_status sifting_solve(const lp_problem *p, const lp_options *options,
                                      lp_outcome *outcome, bu_error *failure)
{
    return solve_by(&(solve_method){SOLVE_SIFTING}, p, options, outcome, failure);
}

static inline lp_outcome solved_by_auto(const lp_problem *p, lp_options options,
                                        solve_method *taken)
{
    short_text reason;
    lp_outcome found;
    *taken = SOLVE_AUTO;
    options.basis.device = "cpu";
    OK(choose_method(p, &options, taken, &reason, &error));
    OK(solve_by(taken, p, &options, &found, &error));
    return found;
}

#endif
