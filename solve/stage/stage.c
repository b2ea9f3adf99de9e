#include "solve/stage/stage.h"

#include <assert.h>

#include "solve/stage/log.h"

basis_estimate basis_estimate_create(const lp_problem *p, arena *memory)
{
    const int64_t count = p->n + p->m;
    return (basis_estimate){.indicator = ARENA_NEW(memory, double, count),
                            .uncertainty = ARENA_NEW(memory, double, count),
                            .resting = ARENA_NEW(memory, lp_basis_status, count),
                            .row = ARENA_NEW(memory, int32_t, count)};
}

static void add_counts(lp_outcome *total, const lp_outcome *part)
{
    total->iterations = part->iterations;
    total->barrier_steps = part->barrier_steps;
    total->extended_pivots += part->extended_pivots;
    total->stats.loads += part->stats.loads;
}

static void take_outcome(lp_outcome *total, lp_outcome *of_stage)
{
    add_counts(total, of_stage);
    total->has_basis |= of_stage->has_basis;
    if (of_stage->verdict == LP_RUNNING)
        return;
    of_stage->has_basis = total->has_basis;
    of_stage->extended_pivots = total->extended_pivots;
    of_stage->stats.loads = total->stats.loads;
    *total = *of_stage;
}

static bu_status run_step(const plan_step *step, solve_task *task, bu_error *error)
{
    const lp_run whole = task->run;
    const log_mark mark = log_begin(task);
    lp_outcome outcome;
    bu_error text;
    task->run = lp_run_within(&whole, whole.options, &outcome);
    task->ending = NULL;
    discard_freed_memory((size_t)(task->problem->m + task->problem->n) * sizeof(double));
    const bu_status status = step->stage->run(task, step, error);
    if (task->log.write)
        log_stage(task, &mark, step->stage->name,
                  status != BU_OK                 ? (error ? error->message : "an error")
                  : outcome.verdict == LP_RUNNING ? task->ending
                                                  : log_verdict(&outcome, &text));
    assert(status != BU_OK || outcome.verdict != LP_RUNNING || task->ending);
    task->run = whole;
    take_outcome(whole.outcome, &outcome);
    return step->is_trial && status == BU_NO_MEMORY ? BU_OK : status;
}

bu_status run_plan(const plan_step *plan, solve_task *task, bu_error *error)
{
    const lp_outcome *outcome = task->run.outcome;
    bu_status status = BU_OK;
    for (; status == BU_OK && plan->stage && outcome->verdict == LP_RUNNING; plan++) {
        if (task->start.kind != plan->stage->takes && plan->stage->takes != FOR_SIMPLEX)
            continue;
        status = run_step(plan, task, error);
        if (!task->guide && (outcome->verdict != LP_RUNNING || task->start.kind != FOR_ANY_STAGE))
            task->guide = plan->stage;
    }
    assert(status != BU_OK || outcome->verdict != LP_RUNNING); /* every plan ends in a simplex */
    arena_free(&task->memory);
    return status;
}

bu_status run_inner(const plan_step *plan, solve_task *task, inner_solve inner, lp_outcome *outcome,
                    bu_error *error)
{
    lp_options options = *task->run.options;
    const bool has_own_limit =
        inner.most_pivots > 0 &&
        lp_limit_pivots(&options, task->run.outcome->iterations + inner.most_pivots);
    const lp_problem problem = lp_with_threads(inner.problem, &options);
    solve_task derived = {.problem = &problem,
                          .run = lp_run_within(&task->run, &options, outcome),
                          .answer = inner.answer,
                          .start = inner.start,
                          .depth = task->depth + 1,
                          .has_fallback = true,
                          .needs_no_proof = inner.is_whole,
                          .heuristics = task->heuristics,
                          .log = task->log};
    TRY(run_plan(plan, &derived, error));
    if (inner.is_whole)
        task->guide = derived.guide;
    add_counts(task->run.outcome, outcome);
    if (has_own_limit && outcome->verdict == LP_PIVOT_LIMIT)
        lp_run_end(&derived.run, LP_FAILED, "it has taken too many pivots for its size");
    return BU_OK;
}

void report_origin(solve_task *task)
{
    for (int64_t j = 0; j < task->problem->n; j++)
        task->answer.values[j] =
            lp_nearest_to_zero(task->problem->lower[j], task->problem->upper[j]);
    for (int64_t i = 0; i < task->problem->m; i++)
        task->answer.duals[i] = 0;
}
