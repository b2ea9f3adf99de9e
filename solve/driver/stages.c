#include "solve/driver/stages.h"

#include "solve/barrier/barrier.h"
#include "solve/driver/costs.h"
#include "solve/driver/presolve_stage.h"
#include "solve/driver/simplex_stage.h"
#include "solve/sifting/sifting.h"
#include "solve/simplex/revised/revised.h"
#include "solve/simplex/simplex.h"
#include "solve/simplex/tableau/tableau.h"

typedef struct barrier_rival {
    rival rival;
    double seconds; /* NaN until they matter */
    bool has_taken_over;
} barrier_rival;

static bool barrier_takes_over(rival *self, simplex *s, double spent, double left)
{
    barrier_rival *r = (barrier_rival *)self;
    if (!is_simplex_dearer(spent, left, barrier_least_seconds(s->lp.problem)))
        return false;
    if (isnan(r->seconds)) {
        s->form->ops->discard_work_space(s->form); /* which makes room for the ordering */
        r->seconds = barrier_expected_seconds(&s->lp);
    }
    return r->has_taken_over = is_simplex_dearer(spent, left, r->seconds);
}

/* As a trial, and unless it has been given a start, it gives way to the barrier method. */
static bu_status run_revised(solve_task *task, const plan_step *step, bu_error *error)
{
    const lp_options *given = task->run.options;
    lp_options options = *given;
    barrier_rival barrier = {{barrier_takes_over}, NAN};
    choose_scheme(task->problem, &options.basis);
    task->run.options = &options;
    task->rival = step->is_trial && task->start.kind == FOR_ANY_STAGE ? &barrier.rival : NULL;
    const bu_status status = run_simplex_stage(&revised_form, task, error);
    task->run.options = given;
    task->rival = NULL;
    if (status == BU_OK && barrier.has_taken_over && task->run.outcome->verdict == LP_PIVOT_LIMIT) {
        lp_run_end(&task->run, LP_RUNNING, NULL);
        task->start.basis = task->answer.basis_status;
        DISCARD(task->answer.values, task->problem->n);
        DISCARD(task->answer.duals, task->problem->m);
        use_heuristic(task->heuristics, TURN_TO_BARRIER);
        task->ending = "the barrier method is expected to be faster";
    }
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
    [STAGE_PRESOLVE] = {"presolve", run_presolve, FOR_ANY_STAGE},
};

solve_method method_of(const stage *of)
{
    static const solve_method methods[STAGES] = {
        [STAGE_REVISED] = SOLVE_REVISED,      [STAGE_TABLEAU] = SOLVE_TABLEAU,
        [STAGE_SIMPLEX] = SOLVE_TABLEAU,      [STAGE_SIFTING_FROM_SLACKS] = SOLVE_SIFTING,
        [STAGE_LAST_OPTIMUM] = SOLVE_SIFTING, [STAGE_SAMPLING] = SOLVE_BARRIER,
        [STAGE_BARRIER] = SOLVE_BARRIER,      [STAGE_SIFTING] = SOLVE_SIFTING,
        [STAGE_PRESOLVE] = SOLVE_REVISED};
    return methods[of - stages];
}
