#include "solve/driver/presolve_stage.h"

#include "solve/presolve/presolve.h"
#include "solve/stage/log.h"

/* Of the rows, the columns and the entries. Less would not repay a second factorisation and its
 * passes. */
static const double LEAST_GAIN = 0.05;

/* The basis at which a ray shows is a poor start if rounding has made that ray. So it is only kept
 * if it has cost more pivots than this. */
enum { FEW_PIVOTS = 2000 };

static double size_of(const lp_problem *p)
{
    return (double)(p->m + p->n + p->start[p->n]);
}

/* The watcher sees the original's objective. */
typedef struct turned_watch {
    const lp_options *callers;
} turned_watch;

static const char *watch_maximum(void *user, const lp_progress *now)
{
    const lp_options *callers = ((const turned_watch *)user)->callers;
    lp_progress turned = *now;
    turned.objective = -now->objective;
    return callers->watch(callers->user, &turned);
}

static bu_status solve_reduced(solve_task *task, const plan_step *step, inner_solve inner,
                               lp_outcome *outcome, bu_error *error)
{
    turned_watch turned = {task->run.options};
    lp_options options = *turned.callers;
    if (options.watch && task->problem->maximize) {
        options.watch = watch_maximum;
        options.user = &turned;
    }
    task->run.options = &options;
    const bu_status status = run_inner(step->inner, task, inner, outcome, error);
    task->run.options = turned.callers;
    return status;
}

static bu_status solve_and_postsolve(solve_task *task, const plan_step *step, const presolver *done,
                                     lp_problem *reduced, bu_error *error)
{
    const inner_solve inner = {.problem = reduced,
                               .answer = lp_answer_create(reduced, &reduced->memory),
                               .is_whole = true};
    const int64_t before = task->run.outcome->iterations;
    lp_outcome outcome = {.verdict = LP_OPTIMAL, .has_basis = true};
    if (reduced->memory.failed)
        return OUT_OF_MEMORY(error);
    if (reduced->m || reduced->n)
        TRY(solve_reduced(task, step, inner, &outcome, error));
    const bool is_dear = outcome.iterations - before > FEW_PIVOTS || outcome.barrier_steps;
    if (outcome.verdict != LP_OPTIMAL && !is_limit(outcome.verdict) && !is_dear) {
        task->ending = "what is left has no optimum";
        task->guide = NULL;
        return BU_OK;
    }
    TRY(postsolve(done, reduced, inner.answer, task->answer, error));
    task->run.outcome->has_basis = outcome.has_basis;
    task->ending = "postsolve has given a basis";
    if (is_limit(outcome.verdict))
        lp_run_end(&task->run, outcome.verdict, outcome.reason);
    task->start = (stage_start){
        .kind = FOR_SIMPLEX, .basis = task->answer.basis_status, .is_in_answer = true};
    return BU_OK;
}

bu_status run_presolve(solve_task *task, const plan_step *step, bu_error *error)
{
    const log_mark mark = log_begin(task);
    presolver *done;
    lp_problem reduced;
    bu_status status = presolve(task->problem, &task->run, &done, &reduced, error);
    task->ending = "it gains too little";
    if (status == BU_OK)
        log_part(task, &mark, "reductions",
                 format_short("%ld rows, %ld columns and %ld entries are left", (long)reduced.m,
                              (long)reduced.n, (long)reduced.start[reduced.n])
                     .text);
    if (task->run.outcome->verdict != LP_RUNNING)
        report_origin(task);
    else if (status == BU_OK && size_of(&reduced) < (1 - LEAST_GAIN) * size_of(task->problem))
        status = solve_and_postsolve(task, step, done, &reduced, error);
    presolver_free(done);
    lp_destroy(&reduced);
    return status;
}
