/* The deletion filter of Chinneck and Dravnieks. Each bound of the set is left out in turn. It
 * stays out if the rest is still infeasible, and is otherwise needed by every subset too.
 *
 * A Farkas ray uses only some of the bounds, so each ray also removes all the others at once. The
 * first mostly leaves a small part of the problem, on which the filter then runs with warm starts.
 */
#include "solve/analysis/iis.h"

#include <string.h>

#include "lp/copy.h"
#include "lp/edit.h"
#include "solve/analysis/stopping.h"
#include "solve/driver/warm.h"

typedef struct search {
    const lp_problem *whole;
    lp_iis *iis;
    lp_problem part; /* has no costs, and only the bounds that are in the set */
    int64_t *origin; /* of each of its variables, in the whole problem */
    warm_start warm;
    lp_run run;
} search;

static double *bound_of(const lp_problem *p, int64_t v, int side)
{
    if (v < p->n)
        return (side == IIS_LOWER ? p->lower : p->upper) + v;
    return (side == IIS_LOWER ? p->row_lower : p->row_upper) + (v - p->n);
}

static int8_t finite_sides(const lp_problem *p, int64_t v)
{
    return (int8_t)((isfinite(*bound_of(p, v, IIS_LOWER)) ? IIS_LOWER : 0) |
                    (isfinite(*bound_of(p, v, IIS_UPPER)) ? IIS_UPPER : 0));
}

/* Gives a variable of the part those of its bounds. */
static void impose(search *s, int64_t v, int sides)
{
    const int64_t origin = s->origin[v];
    *bound_of(&s->part, v, IIS_LOWER) =
        sides & IIS_LOWER ? *bound_of(s->whole, origin, IIS_LOWER) : -INFINITY;
    *bound_of(&s->part, v, IIS_UPPER) =
        sides & IIS_UPPER ? *bound_of(s->whole, origin, IIS_UPPER) : INFINITY;
}

/* The variable whose bounds cross by the largest share of their size, or -1. */
static int64_t widest_crossing(const lp_problem *p)
{
    int64_t widest = -1;
    double most = 0;
    for (int64_t v = 0; v < p->n + p->m; v++) {
        const double lower = *bound_of(p, v, IIS_LOWER), upper = *bound_of(p, v, IIS_UPPER),
                     share = lower > upper ? (lower - upper) / fmax(fabs(lower), fabs(upper)) : 0;
        widest = share > most ? v : widest;
        most = fmax(most, share);
    }
    return widest;
}

/* The bound of a variable that the ray y uses, with `reduced` = -A^T y as in lp_check_infeasible.
 */
static int side_used(const lp_problem *p, int64_t v, const double *y, lp_sums reduced)
{
    const double weight = v < p->n ? reduced.value[v].hi : y[v - p->n];
    if (fabs(weight) <= (v < p->n ? LP_RAY_ROUNDING * reduced.terms[v] : 0))
        return 0;
    return weight > 0 ? IIS_LOWER : IIS_UPPER;
}

/* Keeps only the bounds that prove the part infeasible, if the check confirms that they do. */
static bu_status keep_proof(search *s, const double *ray, bu_error *error)
{
    const lp_problem *p = &s->part;
    arena memory = {0};
    double *y = ARENA_NEW(&memory, double, p->m);
    const lp_sums reduced = lp_reduced_costs(p, NULL, ray, &memory);
    const bool has_room = !memory.failed;
    if (has_room) {
        const int64_t crossed = widest_crossing(p);
        memcpy(y, ray, (size_t)p->m * sizeof *y);
        for (int64_t v = 0; v < p->n + p->m; v++)
            impose(s, v,
                   finite_sides(p, v) & (crossed < 0    ? side_used(p, v, y, reduced)
                                         : v == crossed ? IIS_LOWER | IIS_UPPER
                                                        : 0));
        const bool is_proof = lp_check_infeasible(p, y).grade == LP_STRICTLY;
        for (int64_t v = 0; v < p->n + p->m; v++) {
            if (is_proof)
                s->iis->sides[s->origin[v]] = finite_sides(p, v);
            impose(s, v, s->iis->sides[s->origin[v]]);
        }
    }
    arena_free(&memory);
    return has_room ? BU_OK : OUT_OF_MEMORY(error);
}

static bool has_entries(const lp_problem *p, int64_t j)
{
    for (int64_t i = 0; p->dense && i < p->m; i++)
        if (p->dense[i * p->ld + j] != 0)
            return true;
    return !p->dense && p->start[j + 1] > p->start[j];
}

/* Deletes the rows that have no bound in the set, or the columns that have no entry either. */
static bu_status delete_idle(search *s, bool of_rows, int64_t *place, bu_error *error)
{
    const lp_problem *p = &s->part;
    const int64_t first = of_rows ? p->n : 0, count = of_rows ? p->m : p->n;
    int64_t kept = 0;
    for (int64_t k = 0; k < count; k++) {
        const bool stays = finite_sides(p, first + k) || (!of_rows && has_entries(p, k));
        place[k] = stays ? kept++ : -1;
        if (stays)
            s->origin[first + place[k]] = s->origin[first + k];
    }
    if (!of_rows)
        memmove(s->origin + kept, s->origin + count, (size_t)p->m * sizeof *s->origin);
    return lp_delete(&s->part, of_rows, place, error);
}

static bu_status make_part(search *s, const double *ray, arena *memory, bu_error *error)
{
    const lp_problem *p = s->whole;
    int64_t *place = ARENA_NEW(memory, int64_t, max64(p->m, p->n));
    s->origin = ARENA_NEW(memory, int64_t, p->n + p->m);
    s->iis->sides = ARENA_NEW(memory, int8_t, p->n + p->m);
    if (memory->failed)
        return OUT_OF_MEMORY(error);
    TRY(lp_copy(p, &s->part, error));
    memset(s->part.cost, 0, (size_t)p->n * sizeof *p->cost);
    for (int64_t v = 0; v < p->n + p->m; v++) {
        s->origin[v] = v;
        s->iis->sides[v] = finite_sides(p, v);
    }
    TRY(keep_proof(s, ray, error));
    TRY(delete_idle(s, true, place, error));
    TRY(delete_idle(s, false, place, error));
    TRY(lp_begin_edits(&s->part, error));
    return warm_create(&s->warm, &s->part) ? BU_OK : OUT_OF_MEMORY(error);
}

/* Within what is left of the limits. */
static bu_status solve_part(search *s, lp_outcome *outcome, bu_error *error)
{
    solve_request request = {.problem = &s->part, .options = *s->run.options};
    lp_options *options = &request.options;
    options->basis.record = NULL;
    if (options->pivot_limit)
        options->pivot_limit = max64(1, options->pivot_limit - s->run.outcome->iterations);
    if (options->time_limit > 0)
        options->time_limit = fmax(DBL_MIN, options->time_limit - lp_run_seconds(&s->run));
    solve_result result;
    TRY(warm_solve(&s->warm, request, &result, error));
    *outcome = result.outcome;
    s->run.outcome->iterations += outcome->iterations;
    return BU_OK;
}

static void doubt(search *s, int64_t v, int side, const lp_outcome *outcome)
{
    const lp_problem *p = s->whole;
    const int64_t origin = s->origin[v];
    short_text buffer;
    const char *name =
        origin < p->n ? lp_column_name(p, origin, &buffer) : lp_row_name(p, origin - p->n, &buffer);
    format_into(s->iis->doubt, sizeof s->iis->doubt,
                "the solve without the %s bound of %s '%s' has no verdict: %s",
                side == IIS_LOWER ? "lower" : "upper", origin < p->n ? "column" : "row",
                excerpt(name).text, outcome->reason);
}

/* A bound about which there is no verdict stays in the set. */
static bu_status try_without(search *s, int64_t v, int side, lp_verdict *verdict, bu_error *error)
{
    int8_t *sides = &s->iis->sides[s->origin[v]];
    lp_outcome outcome;
    impose(s, v, *sides & ~side);
    TRY(solve_part(s, &outcome, error));
    if (outcome.verdict == LP_FAILED) {
        warm_forget(&s->warm);
        TRY(solve_part(s, &outcome, error));
    }
    *verdict = outcome.verdict;
    if (outcome.verdict == LP_INFEASIBLE) {
        *sides = (int8_t)(*sides & ~side);
        return keep_proof(s, s->warm.answer.duals, error);
    }
    impose(s, v, *sides);
    if (outcome.verdict != LP_OPTIMAL)
        doubt(s, v, side, &outcome);
    return BU_OK;
}

/* Rows go first, since a set with few rows is the easier to understand. */
static bu_status filter(search *s, bu_error *error)
{
    for (int64_t v = s->part.n + s->part.m - 1; v >= 0; v--) {
        for (int side = IIS_LOWER; side <= IIS_UPPER; side++) {
            if (!(s->iis->sides[s->origin[v]] & side))
                continue;
            if (analysis_must_stop(&s->run, "infeasible set")) {
                format_into(s->iis->doubt, sizeof s->iis->doubt, "%s", s->run.outcome->reason);
                return BU_OK;
            }
            lp_verdict verdict;
            TRY(try_without(s, v, side, &verdict, error));
            if (verdict == LP_STOPPED_EARLY)
                return BU_OK;
        }
    }
    return BU_OK;
}

bu_status find_iis(const solve_request *solved, lp_iis *iis, arena *memory, bu_error *error)
{
    *iis = (lp_iis){0};
    lp_outcome outcome;
    search s = {
        .whole = solved->problem, .iis = iis, .run = lp_run_start(&solved->options, &outcome)};
    bu_status status = make_part(&s, solved->answer.duals, memory, error);
    if (status == BU_OK)
        status = filter(&s, error);
    warm_free(&s.warm);
    lp_destroy(&s.part);
    return status;
}
