/* A single solve: its options, its progress and its solution. */
#include <math.h>
#include <string.h>

#include "base/cores.h"
#include "solve/api/api.h"

bu_progress progress_for(const lp_progress *now)
{
    return (bu_progress){.size = sizeof(bu_progress),
                         .phase = now->phase,
                         .iterations = now->iterations,
                         .barrier_steps = now->barrier_steps,
                         .objective = now->objective,
                         .seconds = now->seconds};
}

static const char *watch(void *user, const lp_progress *now)
{
    request *r = user;
    const bu_progress progress = progress_for(now);
    r->was_stopped = r->was_stopped || r->given.progress(&progress, r->given.user) != 0;
    return r->was_stopped ? "stopped" : NULL;
}

bu_status take_request(const bu_solve_options *options, request *r, bu_error *error)
{
    *r = (request){.given.size = sizeof r->given};
    const bu_solve_options *given = &r->given;
    if (options && !copy_sized(&r->given, options))
        return FAIL(error, BU_INVALID, "set each struct's size to its sizeof");
    const int method = choose_name("method", given->method ? given->method : "auto",
                                   solve_method_names, SOLVE_METHODS, error),
              pricing = choose_name("pricing", given->pricing ? given->pricing : "auto",
                                    lp_pricing_names, LP_PRICINGS, error);
    if (method < 0 || pricing < 0)
        return BU_INVALID;
    if (given->pivot_limit < 0 || !(given->time_limit >= 0))
        return FAIL(error, BU_INVALID, "the limits must not be negative");
    r->tolerance = given->tolerance ? *given->tolerance : LP_DEFAULT_TOLERANCE;
    TRY(lp_check_tolerance("the tolerance", r->tolerance, error));
    TRY(check_threads(given->threads, error));
    r->solve = (solve_request){.method = (solve_method)method,
                               .may_presolve = !given->no_presolve,
                               .log = {given->log, given->user},
                               .options = {.basis = {.scheme = given->scheme,
                                                     .device = given->device,
                                                     .threads = given->threads,
                                                     .untimed = true},
                                           .pricing = (lp_pricing)pricing,
                                           .pivot_limit = given->pivot_limit,
                                           .time_limit = given->time_limit,
                                           .watch = given->progress ? watch : NULL,
                                           .user = r}};
    return BU_OK;
}

bu_verdict verdict_for(const lp_outcome *outcome, bool was_stopped)
{
    static const bu_verdict verdicts[LP_VERDICTS] = {[LP_OPTIMAL] = BU_LP_OPTIMAL,
                                                     [LP_INFEASIBLE] = BU_LP_INFEASIBLE,
                                                     [LP_UNBOUNDED] = BU_LP_UNBOUNDED,
                                                     [LP_REPLAYED] = BU_LP_FAILED,
                                                     [LP_PIVOT_LIMIT] = BU_LP_PIVOT_LIMIT,
                                                     [LP_STOPPED_EARLY] = BU_LP_TIME_LIMIT,
                                                     [LP_NOT_OPTIMAL] = BU_LP_FAILED,
                                                     [LP_SKIPPED] = BU_LP_FAILED,
                                                     [LP_FAILED] = BU_LP_FAILED};
    return was_stopped && outcome->verdict == LP_STOPPED_EARLY ? BU_LP_STOPPED
                                                               : verdicts[outcome->verdict];
}

bu_proof proof_for(const lp_outcome *outcome)
{
    static const bu_proof proofs[LP_GRADES] = {BU_PROOF_NONE, BU_PROOF_TOLERANCE, BU_PROOF_STRICT};
    return proofs[outcome->proof.grade];
}

static void give(double *to, const double *from, int64_t count)
{
    if (to)
        memcpy(to, from, (size_t)count * sizeof *to);
}

/* A basic column's reduced cost is zero, whatever rounding leaves of it. But a point that is not
 * proved need not be that of the basis. */
static bool give_products(const lp_problem *p, lp_answer answer, lp_verdict verdict,
                          bu_solution *to)
{
    if (to->activities && !lp_multiply(p, answer.values, to->activities))
        return false;
    if (to->reduced_costs && !lp_multiply_t(p, answer.duals, to->reduced_costs))
        return false;
    for (int64_t j = 0; to->reduced_costs && j < p->n; j++)
        to->reduced_costs[j] = !is_unproved(verdict) && answer.basis_status[j] == LP_BASIC
                                   ? 0
                                   : p->cost[j] - to->reduced_costs[j];
    return true;
}

static void give_results(const solve_result *found, bool was_stopped, bu_solution *to)
{
    const lp_outcome *outcome = &found->outcome;
    to->verdict = verdict_for(outcome, was_stopped);
    to->iterations = outcome->iterations;
    to->objective = outcome->objective;
    to->proof = proof_for(outcome);
    to->seconds = outcome->solve_s;
    to->method = solve_method_names[found->method];
    format_into(to->method_reason, sizeof to->method_reason, "%s", found->reason.text);
    format_into(to->reason, sizeof to->reason, "%s", outcome->reason);
    to->primal_error = outcome->proof.primal;
    to->dual_error = outcome->proof.dual;
    to->gap = outcome->proof.gap;
    to->ray_error = outcome->proof.ray_error;
    to->ray_margin = outcome->proof.ray_margin;
}

bu_status solve_model(bu_model *model, request *r, solve_result *found, bu_error *error)
{
    model->problem.tolerance = r->tolerance;
    r->solve.problem = &model->problem;
    return warm_solve(&model->warm, r->solve, found, error);
}

bu_status bu_model_solve(bu_model *model, const bu_solve_options *options, bu_solution *solution,
                         bu_error *error)
{
    bu_solution result = {.size = sizeof result};
    request r;
    solve_result found;
    if (!model || !solution)
        return FAIL(error, BU_INVALID, "a solve needs a problem and a place for the solution");
    if (!copy_sized(&result, solution))
        return FAIL(error, BU_INVALID, "set each struct's size to its sizeof");
    TRY(take_request(options, &r, error));
    TRY(solve_model(model, &r, &found, error));
    const lp_problem *p = &model->problem;
    const lp_answer answer = model->warm.answer;
    lp_problem view = *p;
    view.only_row = model->warm.only_rows;
    if (!give_products(&view, answer, found.outcome.verdict, &result))
        return OUT_OF_MEMORY(error);
    give(result.values, answer.values, p->n);
    give(result.duals, answer.duals, p->m);
    give(found.outcome.verdict == LP_UNBOUNDED ? result.ray : NULL, answer.ray, p->n);
    give_results(&found, r.was_stopped, &result);
    copy_sized(solution, &result);
    return BU_OK;
}

bu_status bu_solve(const bu_lp *lp, const bu_solve_options *options, bu_solution *solution,
                   bu_error *error)
{
    bu_model once = {0};
    bu_status status = take_problem(lp, WHOLE_LP, &once.problem, error);
    if (status == BU_OK)
        status = warm_create(&once.warm, &once.problem)
                     ? bu_model_solve(&once, options, solution, error)
                     : OUT_OF_MEMORY(error);
    warm_free(&once.warm);
    lp_destroy(&once.problem);
    return status;
}
