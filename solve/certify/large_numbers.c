/* Beside very large numbers, a vertex that is right to a few roundings may still be far from the
 * answer. */
#include "solve/certify/certifier.h"
#include "solve/certify/rounding.h"

/* A bound is far at this many times the least one. It is reset if its terms are this many times the
 * objective, which has then lost three digits to cancellation. */
static const double FAR_OFF = 1e5, CANCELLATION = 1e3;

/* One of each nearly always does. The limits only keep them from going on for ever. */
enum { MOST_FAR_BOUND_RESETS = 24, MOST_RESETS_OF_TIES = 4, MOST_BIG_M_REPAIRS = 8 };

static double nearest_to_zero(const lp_vertex *at, int64_t j)
{
    return lp_nearest_to_zero(at->lower[j].hi, at->upper[j].hi);
}

/* A variable may have gone to a far bound for a gain that is mere rounding. The objective is then a
 * small difference of huge terms, and mostly that rounding. Such a variable comes back. */
static bool move_back(certifier *v)
{
    lp_vertex *at = &v->vertex;
    double objective = 0;
    for (int64_t j = 0; j < at->count; j++)
        objective += at->cost[j].hi * at->x.value[j].hi;
    bool any = false;
    for (int64_t j = 0; j < at->count; j++) {
        const double way = at->x.value[j].hi - nearest_to_zero(at, j), d = at->d.value[j].hi;
        if (!(fabs(way) > FAR_OFF * at->value_grain * at->unit[j]) ||
            !(fabs(way) * at->d.sensitivity[j] > CANCELLATION * fabs(objective)) ||
            !lp_is_data_noise(&at->d, j, d) || lp_vertex_is_basic(at, j))
            continue;
        if (d != 0 && !(lp_vertex_find_edge(at, j, -d) && shifts_gain_away(v)))
            continue;
        at->x.value[j] = dd_of(nearest_to_zero(at, j));
        any = true;
    }
    return any;
}

static bool has_true_costs(const lp_vertex *at)
{
    for (int64_t j = 0; j < at->problem->n; j++)
        if (dd_difference(at->cost[j], lp_vertex_true_cost(at, j)) != 0)
            return false;
    return true;
}

/* While no cost has been shifted, no gain was rounding, and only exact ties have been reset. If
 * those keep coming back, the rows need one of them at its far bound. */
bool resets_far_bounds(certifier *v, finding *found)
{
    if (!heuristic_is_on(v->s->task->heuristics, FAR_BOUND_RESET) ||
        (v->far_bound_resets >= MOST_RESETS_OF_TIES && has_true_costs(&v->vertex)) || !move_back(v))
        return false;
    *found = ++v->far_bound_resets < MOST_FAR_BOUND_RESETS ? DATA_CHANGED : DEAD_END;
    return simplex_uses(v->s, FAR_BOUND_RESET);
}

/* Beside a big M or a chain, a violation of a few roundings in one row is worth whole units in
 * another. So it is first given the chance to be mended by pivots. A chain may also hide one below
 * the noise of double-double, in an entry that rounded rows can move. */
bool repairs_beside_big_m(certifier *v, finding *found)
{
    lp_vertex *at = &v->vertex;
    const lp_violations primal = lp_vertex_primal_violations(at),
                        dual = lp_vertex_dual_violations(at);
    if (v->has_ray || v->shifted_by > FEW_ROUNDINGS || !primal.are_slight || !dual.are_slight ||
        v->big_m_repairs == MOST_BIG_M_REPAIRS)
        return false;
    const bool has_chain = lp_has_exact_chain(at),
               is_violated = worse(primal.largest, dual.largest) > 0,
               is_needed = is_violated ? has_chain || lp_has_huge_terms(at, false) ||
                                             lp_has_huge_terms(at, true)
                                       : has_chain && at->rounded_rows && !at->resolves_all;
    if (!is_needed || !simplex_uses(v->s, BIG_M_REPAIR))
        return false;
    at->resolves_all |= has_chain;
    v->big_m_repairs += is_violated;
    *found = is_violated ? NEEDS_PIVOT : DATA_CHANGED;
    return true;
}
