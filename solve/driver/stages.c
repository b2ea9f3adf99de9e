#include "solve/driver/stages.h"

#include "solve/barrier/barrier.h"
#include "solve/driver/costs.h"
#include "solve/driver/simplex_stage.h"
#include "solve/sifting/sifting.h"
#include "solve/simplex/revised/revised.h"
#include "solve/simplex/tableau/tableau.h"

static bu_status run_revised(solve_task *task, const plan_step *step, bu_error *error)
{
    (void)step;
    const lp_options *given = task->run.options;
    lp_options options = *given;
    choose_scheme(task->problem, &options.basis);
    task->run.options = &options;
    const bu_status status = run_simplex_stage(&revised_form, task, error);
    task->run.options = given;
    return status;
}

static bu_status run_tableau(solve_task *task, const plan_step *step, bu_error *error)
{
    (void)step;
    return run_simplex_stage(&tableau_form, task, error);
}

/* The shape of a restricted LP is not known when the plan is made. */
static bu_status run_best_form(solve_task *task, const plan_step *step, bu_error *error)
{
    return (suits_tableau(task->problem) ? run_tableau : run_revised)(task, step, error);
}

const stage stages[STAGES] = {
    [STAGE_REVISED] = {"revised simplex", run_revised, FOR_SIMPLEX},
    [STAGE_TABLEAU] = {"tableau simplex", run_tableau, FOR_SIMPLEX},
    [STAGE_SIMPLEX] = {"simplex on a restricted LP", run_best_form, FOR_SIMPLEX},
    [STAGE_SIFTING_FROM_SLACKS] = {"sifting from the slacks", sift_from_slacks, FOR_ANY_STAGE},
    [STAGE_LAST_OPTIMUM] = {"last optimum", estimate_from_last_optimum, FOR_ANY_STAGE},
    [STAGE_SAMPLING] = {"sampling", estimate_from_sample, FOR_ANY_STAGE},
    [STAGE_BARRIER] = {"barrier", run_barrier, FOR_ANY_STAGE},
    [STAGE_SIFTING] = {"sifting", sift_from_estimate, FOR_SIFTING},
};

solve_method method_of(const stage *of)
{
    static const solve_method methods[STAGES] = {
        [STAGE_REVISED] = SOLVE_REVISED,      [STAGE_TABLEAU] = SOLVE_TABLEAU,
        [STAGE_SIMPLEX] = SOLVE_TABLEAU,      [STAGE_SIFTING_FROM_SLACKS] = SOLVE_SIFTING,
        [STAGE_LAST_OPTIMUM] = SOLVE_SIFTING, [STAGE_SAMPLING] = SOLVE_BARRIER,
        [STAGE_BARRIER] = SOLVE_BARRIER,      [STAGE_SIFTING] = SOLVE_SIFTING};
    return methods[of - stages];
}
