/* A problem that is feasible, or bounded, on paper may miss being so once its data are rounded. A
 * ray then shows which rows or costs are to blame, and those are moved by just as much as it takes.
 * Only rounded data move. The check is against the true data, so a shift can cost a proof but
 * cannot forge one. */
#include "solve/certify/certifier.h"

#include "lp/rounding.h"

/* The shares of the check's limits that shifts may use. The rest is for rounding the answer. */
static const double OF_STRICT = 0.75, OF_TOLERANCE = 0.9, OF_WIDENING = 0.8;

/* Of a row's bound, or of a column's cost. */
static double allowed_for(const lp_vertex *v, int64_t j, allowance allowed)
{
    const double terms = (j < v->problem->n ? v->d : v->x).rounded_terms[j],
                 of_tolerance = OF_TOLERANCE * v->problem->tolerance * terms;
    if (allowed == FEW_ROUNDINGS)
        return smaller(OF_STRICT * LP_STRICT * terms, of_tolerance);
    if (allowed == EXACT_ROWS_TOO)
        return larger(of_tolerance, OF_STRICT * LP_STRICT * v->x.terms[j]);
    const bool is_rounded = terms > 0 ||
                            lp_is_rounded(v->problem, lp_vertex_true_bound(v, j, false).hi) ||
                            lp_is_rounded(v->problem, lp_vertex_true_bound(v, j, true).hi);
    return larger(of_tolerance, allowed == NEGLIGIBLE && is_rounded ? v->negligible[j] : 0);
}

static dd *bound_of(const lp_vertex *v, int64_t j, bool upper)
{
    return upper ? &v->upper[j] : &v->lower[j];
}

/* How far a value lies outside the true bound. */
static double off_bound(const lp_vertex *v, int64_t j, bool upper, dd value)
{
    return (upper ? 1 : -1) * dd_difference(value, lp_vertex_true_bound(v, j, upper));
}

static double off_cost(const lp_vertex *v, int64_t j, dd cost)
{
    return fabs(dd_difference(cost, lp_vertex_true_cost(v, j)));
}

/* An equation stays one. */
static void move_bound(lp_vertex *v, int64_t j, bool upper, dd to)
{
    if (lp_vertex_is_fixed(v, j))
        *bound_of(v, j, !upper) = to;
    *bound_of(v, j, upper) = to;
}

bool shift_own_bound(lp_vertex *v, int64_t j, allowance allowed)
{
    const bool upper = lp_vertex_room(v, j, 1) < 0;
    const double most = allowed_for(v, j, allowed);
    const bool fits =
        off_bound(v, j, upper, v->x.value[j]) <=
        (allowed == FEW_ROUNDINGS ? smaller(most, lp_vertex_slight_value(v, j)) : most);
    if (fits)
        move_bound(v, j, upper, v->x.value[j]);
    return fits;
}

void shift_roundings_away(lp_vertex *v)
{
    for (int64_t j = v->problem->n; j < v->count; j++)
        if (lp_primal_infeasibility(v, j) > 0)
            shift_own_bound(v, j, FEW_ROUNDINGS);
    for (int64_t j = 0; j < v->problem->n; j++) {
        if (lp_dual_infeasibility(v, &v->d, j) == 0)
            continue;
        const dd cost = dd_subtract(v->cost[j], v->d.value[j]);
        if (off_cost(v, j, cost) <=
            smaller(allowed_for(v, j, FEW_ROUNDINGS), lp_vertex_slight_cost(v, j))) {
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
        return fabs(rate) * larger(0, allowed_for(v, j, allowed) - off_cost(v, j, v->cost[j]));
    const dd bound = *bound_of(v, j, rate > 0);
    if (!isfinite(bound.hi) || (lp_vertex_room(v, j, rate) > 0 && j != v->row_of))
        return 0;
    return fabs(rate) * larger(0, allowed_for(v, j, allowed) - off_bound(v, j, rate > 0, bound));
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
    const dd rate = rate_of(v, of_row, j),
             moved =
                 dd_add(of_row ? *bound_of(v, j, rate.hi > 0) : v->cost[j], dd_divide(help, rate));
    if (of_row)
        move_bound(v, j, rate.hi > 0, moved);
    else
        v->cost[j] = moved;
    if (of_row && j != v->row_of)
        v->x.value[j] = moved;
}

/* Each row gives a share of what it can, in proportion to that. This is the least shift in the
 * sense of least squares, and it spares rows that hardly take part. Returns what is left of the
 * violation. */
static dd share_among_rows(lp_vertex *v, dd violation, double total, allowance allowed)
{
    double squares = 0;
    for (int64_t j = v->problem->n; j < v->count; j++)
        squares += pow(help_of(v, true, j, allowed) / total, 2);
    const double rate = violation.hi / total / squares * (1 - LP_STRICT);
    for (int64_t j = v->problem->n; j < v->count; j++) {
        const double most = help_of(v, true, j, allowed);
        const dd help = dd_of(most * smaller(rate * (most / total), 1));
        if (help.hi > 0)
            give(v, true, j, help);
        violation = dd_subtract(violation, help);
    }
    return violation;
}

/* The row's own bound goes first if it is enough, since that moves no value. A few roundings go to
 * those that can help most, so that few data change. */
static bool shift(lp_vertex *v, bool of_row, dd violation, allowance allowed)
{
    int64_t best = -1;
    const double total = survey_help(v, of_row, allowed, &best);
    if (!(violation.hi <= total))
        return false;
    if (of_row && v->row_of >= v->problem->n &&
        help_of(v, true, v->row_of, allowed) >= violation.hi) {
        best = v->row_of;
    } else if (of_row && allowed > FEW_ROUNDINGS) {
        violation = share_among_rows(v, violation, total, allowed);
        survey_help(v, of_row, allowed, &best);
    }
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

bool shift_bounds_for_row(lp_vertex *v, allowance allowed, double to_spare)
{
    const double sign = v->row_cost[v->row_of].hi > 0 ? 1 : -1;
    const dd infeasibility =
        dd_scale(dd_subtract(v->x.value[v->row_of], *bound_of(v, v->row_of, sign > 0)), sign);
    if (to_spare > 0)
        to_spare =
            larger(0, smaller(to_spare, (most_bound_shift(v, allowed) - infeasibility.hi) / 2));
    return shift(v, true, dd_add(infeasibility, dd_of(to_spare)), allowed);
}

bool shift_costs_for_edge(lp_vertex *v, allowance allowed)
{
    const double direction = v->edge.value[v->edge_of].hi;
    return shift(v, false, dd_scale(v->d.value[v->edge_of], -direction), allowed);
}

lp_flaw largest_bound_shift(const lp_vertex *v)
{
    lp_flaw largest = {.is_row = true};
    for (int64_t j = v->problem->n; j < v->count; j++) {
        const double off =
            fmax(off_bound(v, j, false, v->lower[j]), off_bound(v, j, true, v->upper[j]));
        if (off > largest.amount) {
            largest.index = j - v->problem->n;
            largest.amount = off;
            largest.share = off / v->x.terms[j];
            largest.is_negligible = off <= v->negligible[j];
        }
    }
    return largest;
}

bool undo_large_shifts(lp_vertex *v, allowance allowed)
{
    bool any = false;
    for (int64_t j = 0; j < v->problem->n; j++)
        if (off_cost(v, j, v->cost[j]) > allowed_for(v, j, FEW_ROUNDINGS)) {
            v->cost[j] = lp_vertex_true_cost(v, j);
            any = true;
        }
    for (int64_t j = v->problem->n; j < v->count; j++)
        for (int upper = 0; upper < 2; upper++) {
            if (!(off_bound(v, j, upper, *bound_of(v, j, upper)) > allowed_for(v, j, allowed)))
                continue;
            move_bound(v, j, upper, lp_vertex_true_bound(v, j, upper));
            if (lp_vertex_room(v, j, upper ? 1 : -1) < 0)
                v->x.value[j] = *bound_of(v, j, upper);
            any = true;
        }
    return any;
}

/* A row's terms are at least its bound, wherever that is reached. */
double widening_of(const lp_vertex *v, int64_t j, bool upper)
{
    const double bound = lp_vertex_true_bound(v, j, upper).hi;
    return isfinite(bound) &&
                   (v->is_rounded_row[j - v->problem->n] || lp_is_rounded(v->problem, bound))
               ? OF_WIDENING * v->problem->tolerance * fabs(bound)
               : 0;
}
