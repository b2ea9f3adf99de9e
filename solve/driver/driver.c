#include "solve/driver/driver.h"

#include <assert.h>

#include "solve/driver/crossed_bounds.h"
#include "solve/driver/held.h"
#include "solve/driver/sensitivity.h"
#include "solve/driver/stages.h"
#include "solve/stage/log.h"

/* Seldom enough for a log file, and often enough to see that a solve is alive. */
static const double PROGRESS_EVERY_S = 3;

/* Writes a line now and then, and passes the progress on to the caller's watcher. */
typedef struct progress_log {
    const solve_request *request;
    double next;
} progress_log;

static const char *log_progress(void *user, const lp_progress *now)
{
    progress_log *log = user;
    const lp_options *callers = &log->request->options;
    if (now->seconds >= log->next) {
        log->next = now->seconds + PROGRESS_EVERY_S;
        log_line(&log->request->log, "after %s: %s, %s %ld%s", format_seconds(now->seconds).text,
                 now->phase, now->barrier_steps ? "step" : "pivot",
                 (long)(now->barrier_steps ? now->barrier_steps : now->iterations),
                 isnan(now->objective) ? ""
                                       : format_short(", objective %.10g", now->objective).text);
    }
    return callers->watch ? callers->watch(callers->user, now) : NULL;
}

static void log_plan(const solve_request *r, const solve_plan *plan)
{
    const solve_log *log = &r->log;
    char names[512] = "";
    for (const plan_step *step = plan->steps; log->write && step->stage; step++)
        append_to(names, sizeof names, "%s%s", *names ? ", " : "", step->stage->name);
    for (int h = 0, count = 0; log->write && h < HEURISTICS; h++)
        if (r->heuristics_off >> h & 1)
            append_to(names, sizeof names, "%s%s", count++ ? ", " : "; without ",
                      heuristic_names[h]);
    log_line(log, "plan (%s): %s", plan->reason.text, names);
}

/* `problem` takes the place of the request's. */
static bu_status run_stages(const solve_request *r, const lp_problem *problem,
                            const solve_plan *plan, solve_result *result, bu_error *error)
{
    const bool is_simplex_alone = !plan->steps[1].stage;
    lp_options options = plan->options;
    progress_log progress = {r, PROGRESS_EVERY_S};
    if (r->log.write) {
        options.watch = log_progress;
        options.user = &progress;
    }
    if (r->held)
        held_keep_only_for(r->held, is_simplex_alone ? &options.basis : NULL);
    result->reason = plan->reason;
    result->heuristics = (heuristics){.switched_off = r->heuristics_off};
    solve_task task = {
        .problem = problem,
        .run = lp_run_start(&options, &result->outcome),
        .answer = r->answer,
        .start.basis =
            is_simplex_alone || plan->steps->stage == &stages[STAGE_REVISED] ? r->start : NULL,
        .heuristics = &result->heuristics,
        .log = r->log,
        .held = is_simplex_alone ? r->held : NULL,
        .ranks = plan->steps->stage == &stages[STAGE_TABLEAU] ? r->ranks : NULL};
    if (!task.answer.values)
        task.answer = lp_answer_create(problem, &task.memory);
    log_plan(r, plan);
    TRY(run_plan(plan->steps, &task, error));
    result->method = r->method != SOLVE_AUTO ? r->method : method_of(task.guide);
    if (!is_simplex_alone) /* which has left a benchmark's probe of the residual out of its time */
        result->outcome.solve_s = lp_run_seconds(&task.run);
    return BU_OK;
}

/* For a caller that takes the answer: the errors of one that is not proved, or the doubts about an
 * optimum. */
static bu_status qualify(const lp_problem *p, lp_answer answer, lp_outcome *outcome,
                         bu_error *error)
{
    if (is_unproved(outcome->verdict)) {
        outcome->proof = lp_check_optimal(p, answer.values, answer.duals, NULL);
        outcome->proof.grade = LP_UNPROVED;
    }
    return report_sensitivity(p, answer, outcome) ? BU_OK : OUT_OF_MEMORY(error);
}

static inline int64_t count_basic(const lp_problem *p, lp_answer answer)
{
    int64_t count = 0;
    for (int64_t v = 0; v < p->n + p->m; v++)
        count += answer.basis_status[v] == LP_BASIC;
    return count;
}

bu_status solve_by_plan(const solve_request *r, const solve_plan *plan, solve_result *result,
                        bu_error *error)
{
    arena memory = {0};
    lp_problem view = lp_with_threads(r->problem, &plan->options);
    const lp_flaw joined = join_crossed_bounds(&view, &memory);
    bu_status status =
        memory.failed ? OUT_OF_MEMORY(error) : run_stages(r, &view, plan, result, error);
    if (status == BU_OK)
        report_crossed_bounds(&view, joined, &result->outcome);
    assert(status != BU_OK || !r->answer.values || result->outcome.verdict != LP_OPTIMAL ||
           count_basic(&view, r->answer) == view.m);
    if (status == BU_OK && r->answer.values)
        status = qualify(&view, r->answer, &result->outcome, error);
    arena_free(&memory);
    return status;
}

bu_status solve_lp(const solve_request *request, solve_result *result, bu_error *error)
{
    solve_plan plan;
    TRY(make_plan(request, &plan, error));
    return solve_by_plan(request, &plan, result, error);
}

bu_status solve_by(solve_method method, const lp_problem *problem, const lp_options *options,
                   lp_outcome *outcome, bu_error *error)
{
    solve_result result;
    TRY(solve_lp(&(solve_request){.problem = problem, .method = method, .options = *options},
                 &result, error));
    *outcome = result.outcome;
    return BU_OK;
}

bu_status revised_solve(const lp_problem *problem, const lp_options *options, lp_outcome *outcome,
                        bu_error *error)
{
    return solve_by(SOLVE_REVISED, problem, options, outcome, error);
}
