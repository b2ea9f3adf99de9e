/* Beside very large numbers, a vertex that is right to a few roundings may still be far from the
 * answer. */
#include "base/vectors.h"
#include "solve/certify/certifier.h"
#include "solve/certify/rounding.h"

/* A bound is far at this many times the least one. It is reset if its terms are this many times the
 * objective, which has then lost three digits to cancellation. */
static const double FAR_OFF = 1e5, CANCELLATION = 1e3;

/* One of each nearly always does. The limits only keep them from going on for ever. */
enum { MOST_FAR_BOUND_RESETS = 24, MOST_RESETS_OF_TIES = 4, MOST_BIG_M_REPAIRS = 8 };

bool objective_is_lost(const lp_vertex *at, lp_proof proof, double objective)
{
    return LP_STRICT * proof.objective_terms >
           larger(fabs(objective - at->problem->offset), at->cost_grain * at->value_grain);
}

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

/* Along a chain, each repair leaves a smaller violation. Rounding brings the first one back. */
static bool has_come_back(repaired_side *of, double violation)
{
    static const double FAR_SMALLER = 1e-9, ALIKE = 1e-3;
    of->first = of->first ? of->first : violation;
    of->has_fallen |= violation < FAR_SMALLER * of->first;
    return of->has_fallen && violation > ALIKE * of->first;
}

/* Repairs may lose the vertex by a pivot on noise, and on a large problem the extended simplex
 * would not win it back in good time. So it is kept, once they have shown that they only move
 * rounding errors about. */
static void keep_if_repairs_are_idle(certifier *v, lp_violations primal, lp_violations dual)
{
    static const double DEAR_START = 3e7, UNMOVED = 1e-12;
    if (extended_start_work(v) <= DEAR_START)
        return;
    lp_vertex *at = &v->vertex;
    big_m_repairs *r = &v->repairs;
    const lp_violation_kind kind = lp_classify_violations(at);
    challenge_near_optimum(v, primal, dual, kind);
    double objective = NAN;
    const lp_proof proof = lp_prove_optimal(at, v->answer, &objective);
    r->objective = r->count ? r->objective : objective;
    r->are_idle |= has_come_back(&r->primal, primal.largest);
    r->are_idle |= has_come_back(&r->dual, dual.largest);
    r->are_idle &= fabs(objective - r->objective) <= UNMOVED * proof.objective_terms;
    if (r->are_idle && kind == LP_TOLERABLE && proof.grade && !may_rest_on_noise(v, proof) &&
        !objective_is_lost(at, proof, objective))
        keep_near_optimum(v, proof, objective, kind);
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
        v->repairs.count == MOST_BIG_M_REPAIRS)
        return false;
    const bool has_chain = lp_has_exact_chain(at),
               is_violated = worse(primal.largest, dual.largest) > 0,
               is_needed = is_violated ? has_chain || lp_has_huge_terms(at, false) ||
                                             lp_has_huge_terms(at, true)
                                       : has_chain && at->rounded_rows && !at->resolves_all;
    if (!is_needed || !simplex_uses(v->s, BIG_M_REPAIR))
        return false;
    if (is_violated)
        keep_if_repairs_are_idle(v, primal, dual);
    at->resolves_all |= has_chain;
    v->repairs.count += is_violated;
    *found = is_violated ? NEEDS_PIVOT : DATA_CHANGED;
    return true;
}
