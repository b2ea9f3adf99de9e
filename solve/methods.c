#include "solve/methods.h"

#include "solve/barrier/barrier.h"
#include "solve/revised/revised.h"
#include "solve/sifting/sample.h"
#include "solve/tableau/tableau.h"

static lp_solver_fn *simplex_of(solve_method method)
{
    return method == SOLVE_TABLEAU ? tableau_solve : revised_solve;
}

bu_status best_simplex(const lp_problem *p, const lp_options *given, lp_outcome *outcome,
                       bu_error *error)
{
    lp_options options = *given;
    const solve_method method = choose_simplex(p, &options);
    return simplex_of(method)(p, &options, outcome, error);
}

/* Nothing tells beforehand how many pivots a sparse problem needs. So the simplex has as long as
 * the barrier method would take, and goes on from its basis if that method finds no way or no
 * memory. */
static bu_status race(solve_method *method, const lp_problem *p, lp_run *run, bu_error *error)
{
    const lp_options *given = run->options;
    lp_options options = *given;
    const bool has_own_limit = lp_limit_pivots(&options, pivots_before_barrier(p));
    *method = SOLVE_REVISED;
    TRY(lp_run_last_stage(run, revised_solve, p, options, error));
    if (!has_own_limit || run->outcome->verdict != LP_PIVOT_LIMIT)
        return BU_OK;
    *method = SOLVE_BARRIER;
    lp_run_end(run, LP_RUNNING, NULL);
    const bu_status status = run_barrier(p, revised_solve, run, error);
    if (status != BU_NO_MEMORY && (status != BU_OK || run->outcome->verdict != LP_RUNNING))
        return status;
    *method = SOLVE_REVISED;
    options = *given;
    options.start = given->answer->standing;
    return lp_run_last_stage(run, revised_solve, p, options, error);
}

static bu_status by_barrier(const lp_problem *p, const lp_options *options, lp_outcome *outcome,
                            bu_error *error)
{
    return solve_by(&(solve_method){SOLVE_BARRIER}, p, options, outcome, error);
}

static bu_status run_stages(solve_method *method, const lp_problem *p, lp_run *run, bu_error *error)
{
    if (*method == SOLVE_AUTO && p->start)
        return race(method, p, run, error);
    if (*method != SOLVE_BARRIER)
        TRY(sift_from_slacks(p, *method == SOLVE_AUTO, best_simplex, run, error));
    *method = run->outcome->verdict == LP_RUNNING ? SOLVE_BARRIER : SOLVE_SIFTING;
    if (*method == SOLVE_BARRIER && !run->options->is_tentative) /* as a sample itself is */
        TRY(sift_from_sample(p, by_barrier, best_simplex, run, error));
    if (run->outcome->verdict == LP_RUNNING)
        TRY(run_barrier(p, best_simplex, run, error));
    return run->outcome->verdict == LP_RUNNING
               ? lp_run_last_stage(run, best_simplex, p, *run->options, error)
               : BU_OK;
}

bu_status solve_by(solve_method *method, const lp_problem *problem, const lp_options *given,
                   lp_outcome *outcome, bu_error *error)
{
    if (is_simplex(*method))
        return simplex_of(*method)(problem, given, outcome, error);
    arena memory = {0};
    const lp_problem p = lp_with_threads(problem, given);
    const lp_answer answer = given->answer ? *given->answer : lp_answer_create(&p, &memory);
    lp_options options = *given;
    options.answer = &answer;
    options.comm = NULL;
    lp_run run = lp_run_start(&options, outcome);
    const bu_status status =
        memory.failed ? OUT_OF_MEMORY(error) : run_stages(method, &p, &run, error);
    outcome->solve_s = lp_run_seconds(&run);
    arena_free(&memory);
    return status;
}
