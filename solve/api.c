#include <bu/solve.h>

#include <math.h>
#include <string.h>

#include "solve/methods.h"

/* `forbidden` is the infinity that makes no sense here; NaN forbids both. */
static bu_status take(double *to, const double *from, int64_t count, const char *name,
                      double forbidden, bu_error *error)
{
    for (int64_t k = 0; from && k < count; k++) {
        if (isnan(from[k]) || from[k] == forbidden || (isnan(forbidden) && isinf(from[k])))
            return FAIL(error, BU_INVALID, "%s[%ld] is %g", name, (long)k, from[k]);
        if (to)
            to[k] = from[k];
    }
    return BU_OK;
}

static bu_status take_problem(const bu_lp *lp, lp_problem *p, bu_error *error)
{
    TRY(lp_create(p, lp->m, lp->n, error));
    if ((!lp->a && lp->m && lp->n) || (!lp->cost && lp->n))
        return FAIL(error, BU_INVALID, "the problem needs `a` and `cost`");
    p->maximize = lp->maximize != 0;
    p->borrows_dense = true;
    p->dense = lp->a ? (double *)lp->a : p->cost; /* any address will do for no entries */
    p->ld = lp->n;
    TRY(take(NULL, lp->a, lp->m * lp->n, "a", NAN, error));
    TRY(take(p->cost, lp->cost, lp->n, "cost", NAN, error));
    TRY(take(p->lower, lp->lower, lp->n, "lower", INFINITY, error));
    TRY(take(p->upper, lp->upper, lp->n, "upper", -INFINITY, error));
    TRY(take(p->row_lower, lp->row_lower, lp->m, "row_lower", INFINITY, error));
    return take(p->row_upper, lp->row_upper, lp->m, "row_upper", -INFINITY, error);
}

static bu_status solve(lp_problem *p, const bu_solve_options *given, bu_solution *solution,
                       bu_error *error)
{
    static const bu_verdict verdicts[LP_VERDICTS] = {
        [LP_OPTIMAL] = BU_LP_OPTIMAL,         [LP_INFEASIBLE] = BU_LP_INFEASIBLE,
        [LP_UNBOUNDED] = BU_LP_UNBOUNDED,     [LP_REPLAYED] = BU_LP_FAILED,
        [LP_PIVOT_LIMIT] = BU_LP_PIVOT_LIMIT, [LP_STOPPED_EARLY] = BU_LP_TIME_LIMIT,
        [LP_SKIPPED] = BU_LP_FAILED,          [LP_FAILED] = BU_LP_FAILED};
    static const bu_proof proofs[LP_GRADES] = {BU_PROOF_NONE, BU_PROOF_TOLERANCE, BU_PROOF_STRICT};
    const int asked = choose_name("method", given->method ? given->method : "auto",
                                  solve_method_names, SOLVE_METHODS, error),
              pricing = choose_name("pricing", given->pricing ? given->pricing : "auto",
                                    lp_pricing_names, LP_PRICINGS, error);
    if (asked < 0 || pricing < 0)
        return BU_INVALID;
    if (given->threads < 0 || given->pivot_limit < 0 || !(given->time_limit >= 0))
        return FAIL(error, BU_INVALID, "the threads and the limits must not be negative");
    const lp_answer answer = {
        solution->values ? solution->values : ARENA_NEW(&p->memory, double, p->n),
        solution->duals ? solution->duals : ARENA_NEW(&p->memory, double, p->m),
        solution->ray ? solution->ray : ARENA_NEW(&p->memory, double, p->n)};
    if (p->memory.failed)
        return OUT_OF_MEMORY(error);
    lp_options options = {.basis = {.size = sizeof(bu_options),
                                    .scheme = given->scheme,
                                    .device = given->device,
                                    .threads = given->threads},
                          .pricing = (lp_pricing)pricing,
                          .gpu_share = -1,
                          .pivot_limit = given->pivot_limit,
                          .time_limit = given->time_limit,
                          .answer = &answer};
    solve_method method = (solve_method)asked;
    short_text reason;
    lp_outcome outcome;
    TRY(choose_method(p, &options, &method, &reason, error));
    if (is_too_small_for_gpu(p, &options, method))
        options.basis.device = "cpu";
    TRY(solve_by(&method, p, &options, &outcome, error));
    solution->verdict = verdicts[outcome.verdict];
    solution->iterations = outcome.iterations;
    solution->objective = outcome.objective;
    solution->proof = proofs[outcome.proof.grade];
    solution->seconds = outcome.solve_s;
    return BU_OK;
}

bu_status bu_solve(const bu_lp *lp, const bu_solve_options *options, bu_solution *solution,
                   bu_error *error)
{
    bu_lp known_lp = {.size = sizeof known_lp};
    bu_solve_options known_options = {.size = sizeof known_options};
    bu_solution result = {.size = sizeof result};
    if (!lp || !solution)
        return FAIL(error, BU_INVALID, "bu_solve needs a problem and a place for the solution");
    if (!copy_sized(&known_lp, lp) || !copy_sized(&result, solution) ||
        (options && !copy_sized(&known_options, options)))
        return FAIL(error, BU_INVALID, "set each struct's size to its sizeof");
    lp_problem p;
    bu_status status = take_problem(&known_lp, &p, error);
    if (status == BU_OK)
        status = solve(&p, &known_options, &result, error);
    if (status == BU_OK)
        copy_sized(solution, &result);
    lp_destroy(&p);
    return status;
}
