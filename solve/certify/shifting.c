/* A problem that is feasible, or bounded, in decimals may miss being so in doubles. A ray then
 * shows which rows or costs are to blame, and those are moved by just as much as it takes. The
 * check is against the true data, so a shift can cost a proof but cannot forge one. */
#include "solve/certify/certifier.h"

/* The shares of the check's limits that shifts may use. The rest is for rounding the answer. */
static const double OF_STRICT = 0.75, OF_TOLERANCE = 0.9;

static double allowed_for(double terms, allowance allowed)
{
    if (allowed == FEW_ROUNDINGS)
        return OF_STRICT * LP_STRICT * terms;
    return OF_TOLERANCE * smaller(LP_TOLERANCE_OF_TERMS * terms, LP_TOLERANCE_ABSOLUTE);
}

static dd *bound_of(const lp_vertex *v, int64_t j, bool upper)
{
    return upper ? &v->upper[j] : &v->lower[j];
}

static double off_bound(const lp_vertex *v, int64_t j, bool upper, dd value)
{
    return fabs(dd_difference(value, lp_vertex_true_bound(v, j, upper)));
}

static double off_cost(const lp_vertex *v, int64_t j, dd cost)
{
    return fabs(dd_difference(cost, lp_vertex_true_cost(v, j)));
}

void shift_roundings_away(lp_vertex *v)
{
    for (int64_t j = v->problem->n; j < v->count; j++) {
        const bool upper = lp_vertex_room(v, j, 1) < 0;
        if (lp_primal_infeasibility(v, j) > 0 &&
            off_bound(v, j, upper, v->x.value[j]) <=
                smaller(allowed_for(v->x.terms[j], FEW_ROUNDINGS), lp_vertex_slight_value(v, j)))
            *bound_of(v, j, upper) = v->x.value[j];
    }
    for (int64_t j = 0; j < v->problem->n; j++) {
        const dd cost = dd_subtract(v->cost[j], v->d.value[j]);
        if (lp_dual_infeasibility(v, &v->d, j) > 0 &&
            off_cost(v, j, cost) <=
                smaller(allowed_for(v->d.terms[j], FEW_ROUNDINGS), lp_vertex_slight_cost(v, j))) {
            v->cost[j] = cost;
            v->d.value[j] = dd_of(0);
        }
    }
}

/* The rate at which the violation falls as row j's bound rises, or column j's cost. */
static dd rate_of(const lp_vertex *v, bool of_row, int64_t j)
{
    return of_row ? lp_vertex_multiplier(v, j) : v->edge.value[j];
}

/* How much of the violation j can still make up for. */
static double help_of(const lp_vertex *v, bool of_row, int64_t j, allowance allowed)
{
    const double rate = rate_of(v, of_row, j).hi;
    if (!of_row)
        return fabs(rate) *
               larger(0, allowed_for(v->d.terms[j], allowed) - off_cost(v, j, v->cost[j]));
    const dd bound = *bound_of(v, j, rate > 0);
    if (!isfinite(bound.hi) || lp_vertex_room(v, j, rate) > 0)
        return 0;
    return fabs(rate) *
           larger(0, allowed_for(v->x.terms[j], allowed) - off_bound(v, j, rate > 0, bound));
}

static double survey_help(const lp_vertex *v, bool of_row, allowance allowed, int64_t *best)
{
    double total = 0, most = 0;
    for (int64_t j = of_row ? v->problem->n : 0; j < (of_row ? v->count : v->problem->n); j++) {
        const double help = help_of(v, of_row, j, allowed);
        total += help;
        if (help > most) {
            most = help;
            *best = j;
        }
    }
    return total;
}

double most_bound_shift(const lp_vertex *v, allowance allowed)
{
    int64_t best;
    return survey_help(v, true, allowed, &best);
}

static void give(lp_vertex *v, bool of_row, int64_t j, dd help)
{
    const dd rate = rate_of(v, of_row, j), move = dd_divide(help, rate);
    dd *moved = of_row ? bound_of(v, j, rate.hi > 0) : &v->cost[j];
    *moved = dd_add(*moved, move);
    if (of_row && j != v->row_of)
        v->x.value[j] = *moved;
}

/* Those that can help most go first, so that few data change. */
static bool shift(lp_vertex *v, bool of_row, dd violation, allowance allowed)
{
    int64_t best = -1;
    if (!(violation.hi <= survey_help(v, of_row, allowed, &best)))
        return false;
    for (int64_t step = 0; step < v->count && best >= 0; step++) {
        const double help = help_of(v, of_row, best, allowed);
        give(v, of_row, best, help >= violation.hi ? violation : dd_of(help));
        if (help >= violation.hi)
            break;
        violation = dd_subtract(violation, dd_of(help));
        survey_help(v, of_row, allowed, &best);
    }
    return true;
}

bool shift_bounds_for_row(lp_vertex *v, allowance allowed)
{
    const double sign = v->row_cost[v->row_of].hi > 0 ? 1 : -1;
    const dd infeasibility = dd_subtract(v->x.value[v->row_of], *bound_of(v, v->row_of, sign > 0));
    return shift(v, true, dd_scale(infeasibility, sign), allowed);
}

bool shift_costs_for_edge(lp_vertex *v)
{
    const double direction = v->edge.value[v->edge_of].hi;
    return shift(v, false, dd_scale(v->d.value[v->edge_of], -direction), FEW_ROUNDINGS);
}

bool undo_large_shifts(lp_vertex *v, allowance allowed)
{
    bool any = false;
    for (int64_t j = 0; j < v->problem->n; j++)
        if (off_cost(v, j, v->cost[j]) > allowed_for(v->d.terms[j], FEW_ROUNDINGS)) {
            v->cost[j] = lp_vertex_true_cost(v, j);
            any = true;
        }
    for (int64_t j = v->problem->n; j < v->count; j++)
        for (int upper = 0; upper < 2; upper++) {
            dd *bound = bound_of(v, j, upper);
            if (!(off_bound(v, j, upper, *bound) > larger(allowed_for(v->x.terms[j], FEW_ROUNDINGS),
                                                          allowed_for(v->x.terms[j], allowed))))
                continue;
            *bound = lp_vertex_true_bound(v, j, upper);
            if (lp_vertex_room(v, j, upper ? 1 : -1) < 0)
                v->x.value[j] = *bound;
            any = true;
        }
    return any;
}
