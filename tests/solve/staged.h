/* The general methods, in the shape of the other solvers, and with all that a request may hold. */
#ifndef TESTS_SOLVE_STAGED_H
#define TESTS_SOLVE_STAGED_H

#include "solve/driver/driver.h"
#include "tests/testing.h"

#ifdef NDEBUG
#error "the tests need the assertions"
#endif

/* It passes over any scheme in the options, so that all methods can be given the same ones. */
static inline bu_status tableau_solve(const lp_problem *p, const lp_options *options,
                                      lp_outcome *outcome, bu_error *failure)
{
    lp_options plain = *options;
    plain.basis.scheme = NULL;
    return solve_by(SOLVE_TABLEAU, p, &plain, outcome, failure);
}

static inline bu_status barrier_solve(const lp_problem *p, const lp_options *options,
                                      lp_outcome *outcome, bu_error *failure)
{
    return solve_by(SOLVE_BARRIER, p, options, outcome, failure);
}

static inline bu_status sifting_solve(const lp_problem *p, const lp_options *options,
                                      lp_outcome *outcome, bu_error *failure)
{
    return solve_by(SOLVE_SIFTING, p, options, outcome, failure);
}

/* On the CPU. */
static inline solve_result result_of(solve_request request)
{
    solve_result result;
    request.options.basis.device = "cpu";
    if (request.method == SOLVE_TABLEAU)
        request.options.basis.scheme = NULL;
    OK(solve_lp(&request, &result, &error));
    return result;
}

#endif
