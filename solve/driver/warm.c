#include "solve/driver/warm.h"

#include "solve/model/singletons.h"

bool warm_create(warm_start *w, const lp_problem *p)
{
    *w = (warm_start){0};
    w->answer = lp_answer_create(p, &w->memory);
    for (int64_t i = 0; !w->memory.failed && i < p->m; i++)
        w->answer.basis_status[p->n + i] = LP_BASIC;
    return !w->memory.failed;
}

void warm_free(warm_start *w)
{
    held_release(&w->held);
    arena_free(&w->memory);
}

void warm_forget(warm_start *w)
{
    held_release(&w->held);
    w->has_basis = w->has_optimum = false;
}

lp_basis_status *warm_new_basis(warm_start *w)
{
    warm_forget(w);
    w->has_basis = true;
    return w->answer.basis_status;
}

void warm_follow(warm_start *w, const lp_problem *p, reshaping change, warm_start *fresh)
{
    const lp_answer from = w->answer, to = fresh->answer;
    const int64_t *of_rows = change.of_rows ? change.place : NULL,
                  *of_columns = change.of_rows ? NULL : change.place;
    for (int64_t j = 0; j < max64(change.n, p->n); j++) {
        const int64_t now = of_columns ? of_columns[j] : j;
        if (now < 0)
            continue;
        to.basis_status[now] =
            j < change.n ? from.basis_status[j] : lp_nearer_to_zero(p->lower[j], p->upper[j]);
        to.values[now] = j < change.n
                             ? from.values[j]
                             : lp_resting_value(to.basis_status[j], p->lower[j], p->upper[j]);
    }
    for (int64_t i = 0; i < change.m; i++) {
        const int64_t now = of_rows ? of_rows[i] : i;
        if (now < 0)
            continue;
        to.basis_status[p->n + now] = from.basis_status[change.n + i];
        to.duals[now] = from.duals[i];
    }
    if (change.place)
        held_renumber(&w->held, change.of_rows, change.place);
    arena_free(&w->memory);
    arena_take(&w->memory, &fresh->memory);
    w->answer = to;
    w->only_rows = NULL;
}

bu_status warm_solve(warm_start *w, solve_request request, solve_result *result, bu_error *error)
{
    lp_problem p = *request.problem;
    solve_plan plan;
    request.problem = &p;
    request.start = w->has_basis ? w->answer.basis_status : NULL;
    request.answer = w->answer;
    request.has_last_optimum = w->has_optimum;
    request.resumes = w->was_stopped;
    request.held = &w->held;
    TRY(make_plan(&request, &plan, error));
    if (plan.reads_singletons) {
        if (!w->only_rows && (w->only_rows = ARENA_NEW(&w->memory, int32_t, p.n + p.m)))
            find_singleton_rows(&p, w->only_rows);
        p.only_row = w->only_rows;
    }
    TRY(solve_by_plan(&request, &plan, result, error));
    const lp_outcome *outcome = &result->outcome;
    w->has_optimum = outcome->verdict == LP_OPTIMAL;
    w->was_stopped = outcome->verdict == LP_STOPPED_EARLY;
    w->has_basis |= outcome->has_basis;
    return BU_OK;
}
