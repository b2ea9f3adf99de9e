/* The ranges of an optimum, and the reason for infeasibility. Each starts with a solve, so that it
 * is never about a model that has changed since. */
#include <string.h>

#include "solve/analysis/iis.h"
#include "solve/analysis/ranges.h"
#include "solve/api/api.h"

_Static_assert((int)BU_IIS_LOWER == IIS_LOWER && (int)BU_IIS_UPPER == IIS_UPPER &&
                   sizeof(interval) == 2 * sizeof(double),
               "the results are copied as they are");

/* `lacking` is what there is none of after another verdict. */
static bu_status solve_for(lp_verdict wanted, const char *lacking, bu_model *model, request *r,
                           bu_error *error)
{
    solve_result found;
    TRY(solve_model(model, r, &found, error));
    const lp_outcome *outcome = &found.outcome;
    if (outcome->verdict == wanted)
        return BU_OK;
    if (outcome->proof.grade == LP_UNPROVED)
        return FAIL(error, BU_FAILED, "there %s, since the solve has no verdict: %s", lacking,
                    outcome->reason);
    return FAIL(error, BU_INVALID, "there %s, since the model is %s", lacking,
                wanted == LP_INFEASIBLE ? "feasible" : lp_verdict_names[outcome->verdict]);
}

static void give(void *to, const void *from, int64_t count, size_t size)
{
    if (to)
        memcpy(to, from, (size_t)count * size);
}

bu_status bu_model_ranges(bu_model *model, const bu_solve_options *options, const bu_ranges *ranges,
                          bu_error *error)
{
    bu_ranges to = {.size = sizeof to};
    request r;
    if (!model || !ranges)
        return FAIL(error, BU_INVALID, "ranges need a model and a place for them");
    if (!copy_sized(&to, ranges))
        return FAIL(error, BU_INVALID, "set each struct's size to its sizeof");
    TRY(take_request(options, &r, error));
    TRY(solve_for(LP_OPTIMAL, "are no ranges", model, &r, error));
    const lp_problem *p = &model->problem;
    arena memory = {0};
    lp_ranges found;
    const bu_status status =
        find_ranges(p, model->warm.answer, &r.solve.options, &found, &memory, error);
    if (status == BU_OK) {
        give(to.cost, found.cost, p->n, sizeof(interval));
        give(to.lower, found.lower, p->n, sizeof(interval));
        give(to.upper, found.upper, p->n, sizeof(interval));
        give(to.row_lower, found.lower + p->n, p->m, sizeof(interval));
        give(to.row_upper, found.upper + p->n, p->m, sizeof(interval));
    }
    arena_free(&memory);
    return status;
}

bu_status bu_model_iis(bu_model *model, const bu_solve_options *options, bu_iis *iis,
                       bu_error *error)
{
    bu_iis to = {.size = sizeof to};
    request r;
    if (!model || !iis)
        return FAIL(error, BU_INVALID, "an infeasible set needs a model and a place for the set");
    if (!copy_sized(&to, iis))
        return FAIL(error, BU_INVALID, "set each struct's size to its sizeof");
    TRY(take_request(options, &r, error));
    TRY(solve_for(LP_INFEASIBLE, "is no infeasible set", model, &r, error));
    const lp_problem *p = &model->problem;
    arena memory = {0};
    lp_iis found;
    r.solve.answer = model->warm.answer;
    const bu_status status = find_iis(&r.solve, &found, &memory, error);
    if (status == BU_OK) {
        give(to.columns, found.sides, p->n, sizeof(int8_t));
        give(to.rows, found.sides + p->n, p->m, sizeof(int8_t));
        to.is_irreducible = !*found.doubt;
        format_into(to.reason, sizeof to.reason, "%s", found.doubt);
        copy_sized(iis, &to);
    }
    arena_free(&memory);
    return status;
}
