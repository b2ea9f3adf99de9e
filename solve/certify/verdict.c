/* What a refined vertex, row or edge proves. */
#include <string.h>

#include "solve/certify/certifier.h"
#include "solve/certify/dependence.h"

/* A bound is far at this many times the least one. It is reset if its terms are this many times the
 * objective, which has then lost three digits to cancellation. */
static const double FAR_OFF = 1e5, CANCELLATION = 1e3;
/* A row has a real part in a violation if it has this share of the terms. Smaller ones may be noise
 * of the ray. */
static const double REAL_PART = 1e-4;

/* One of each nearly always does. The limits only keep them from undoing each other for ever. */
enum { MOST_UNDONE_SHIFTS = 8, MOST_FAR_BOUND_RESETS = 16, MOST_BIG_M_REPAIRS = 8 };

/* Ranks check the same bits, so they all come here together. */
void conclude(certifier *v, lp_verdict verdict, lp_proof proof)
{
    lp_run_conclude(&v->s->run, v->vertex.problem, verdict, proof);
}

static void copy(double *to, const double *from, int64_t count)
{
    if (count)
        memcpy(to, from, (size_t)count * sizeof *to);
}

static void conclude_slightly_infeasible(certifier *v)
{
    copy(v->answer.duals, v->slight_infeasibility.duals, v->s->lp.m);
    conclude(v, LP_INFEASIBLE, v->slight_infeasibility.proof);
}

void conclude_from_reserve(certifier *v)
{
    const reserve *near = &v->near_optimum;
    if (near->proof.grade) {
        copy(v->answer.values, near->values, v->s->lp.n);
        copy(v->answer.duals, near->duals, v->s->lp.m);
        v->s->run.outcome->objective = near->objective;
        conclude(v, LP_OPTIMAL, near->proof);
    } else if (v->slight_infeasibility.proof.grade) {
        conclude_slightly_infeasible(v);
    } else {
        lp_run_end(&v->s->run, LP_FAILED,
                   "no answer passed its check; the problem may be too ill-conditioned for double "
                   "precision");
    }
}

static void keep_near_optimum(certifier *v, lp_proof proof, double objective)
{
    reserve *near = &v->near_optimum;
    near->proof = proof;
    near->proof.grade = LP_WITHIN_TOLERANCE;
    near->objective = objective;
    copy(near->values, v->answer.values, v->s->lp.n);
    copy(near->duals, v->answer.duals, v->s->lp.m);
}

/* A feasible point that is clearly better shows that the optimum in reserve is none. */
static void challenge_near_optimum(certifier *v)
{
    const lp_vertex *at = &v->vertex;
    double gain = 0, terms = 0;
    for (int64_t j = 0; j < v->s->lp.n; j++) {
        gain += at->cost[j].hi * (v->near_optimum.values[j] - at->x.value[j].hi);
        terms += fabs(at->cost[j].hi * v->near_optimum.values[j]);
    }
    if (gain > LP_TOLERANCE_OF_TERMS * terms)
        v->near_optimum.proof = lp_no_proof;
}

static bool try_optimum(certifier *v, lp_violations primal, lp_violations dual)
{
    if (primal.largest == 0)
        challenge_near_optimum(v);
    if (!(worse(primal.largest, dual.largest) <= LP_TOLERANCE_ABSOLUTE))
        return false;
    double objective;
    const lp_proof proof = lp_prove_optimal(&v->vertex, v->answer, &objective);
    const bool is_strict = proof.grade == LP_STRICTLY && primal.are_slight && dual.are_slight,
               is_best_possible = proof.grade && v->slight_infeasibility.proof.grade &&
                                  primal.largest == 0 && dual.largest == 0;
    if (is_strict || is_best_possible) {
        v->s->run.outcome->objective = objective;
        conclude(v, LP_OPTIMAL, proof);
    } else if (proof.grade) {
        keep_near_optimum(v, proof, objective);
    }
    return is_strict || is_best_possible;
}

static bool try_unbounded(certifier *v, lp_violations primal)
{
    if (!primal.are_slight)
        return false;
    const lp_proof proof = lp_prove_unbounded(&v->vertex, v->answer);
    if (proof.grade == LP_STRICTLY)
        conclude(v, LP_UNBOUNDED, proof);
    return proof.grade == LP_STRICTLY;
}

/* Leaves the tidied edge in the answer. */
static bool shifts_gain_away(certifier *v)
{
    lp_round_edge(&v->vertex, LP_TIDIED, v->answer.ray);
    return !lp_ray_improves(v->vertex.problem, v->answer.ray) && shift_costs_for_edge(&v->vertex);
}

static double nearest_to_zero(const lp_vertex *at, int64_t j)
{
    return lp_nearest_to_zero(at->lower[j].hi, at->upper[j].hi);
}

/* A variable may have gone to a far bound for a gain that is mere rounding. The objective is then a
 * small difference of huge terms, and mostly that rounding. Such a variable comes back. */
static bool reset_far_bounds(certifier *v)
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

/* Beside a big M, a violation of a few roundings in one row is worth whole units in another. So it
 * is first given the chance to be mended by pivots. */
static bool wants_big_m_repair(certifier *v)
{
    if (v->big_m_repairs == MOST_BIG_M_REPAIRS || !lp_vertex_has_huge_terms(&v->vertex))
        return false;
    const lp_violations primal = lp_vertex_primal_violations(&v->vertex),
                        dual = lp_vertex_dual_violations(&v->vertex);
    const bool has = primal.are_slight && dual.are_slight &&
                     worse(primal.largest, dual.largest) > 0 && simplex_uses(v->s, BIG_M_REPAIR);
    v->big_m_repairs += has;
    return has;
}

finding judge_vertex(certifier *v)
{
    const bool is_infeasible = v->slight_infeasibility.proof.grade;
    if (v->has_ray && is_infeasible) {
        conclude_slightly_infeasible(v);
        return CONCLUDED;
    }
    if (!v->has_ray && !is_infeasible && wants_big_m_repair(v))
        return NEEDS_PIVOT;
    shift_roundings_away(&v->vertex);
    const lp_violations primal = lp_vertex_primal_violations(&v->vertex),
                        dual = lp_vertex_dual_violations(&v->vertex);
    if (!v->has_ray && primal.are_slight && dual.are_slight &&
        v->far_bound_resets < MOST_FAR_BOUND_RESETS &&
        heuristic_is_on(v->s->task->heuristics, FAR_BOUND_RESET) && reset_far_bounds(v) &&
        simplex_uses(v->s, FAR_BOUND_RESET)) {
        v->far_bound_resets++;
        return DATA_CHANGED;
    }
    if (v->has_ray ? try_unbounded(v, primal) : try_optimum(v, primal, dual))
        return CONCLUDED;
    if (primal.largest != 0 || dual.largest != 0)
        return NEEDS_PIVOT;
    return v->undone_shifts++ < MOST_UNDONE_SHIFTS &&
                   undo_large_shifts(&v->vertex, is_infeasible ? FILE_ROUNDING : FEW_ROUNDINGS)
               ? DATA_CHANGED
               : DEAD_END;
}

static bool row_has_pivot(const lp_vertex *at)
{
    for (int64_t j = 0; j < at->count; j++)
        if (!lp_is_data_noise(&at->row, j, lp_dual_infeasibility(at, &at->row, j)))
            return true;
    return false;
}

static finding infeasible_by(certifier *v, lp_proof proof)
{
    conclude(v, LP_INFEASIBLE, proof);
    return CONCLUDED;
}

/* The violation must be slight in the units of each row that has a real part in it. Otherwise a
 * switch at 0.999999999 would make up for whole units in its big-M row. */
static bool may_be_file_rounding(const lp_vertex *at, lp_proof proof)
{
    const double infeasibility = lp_primal_infeasibility(at, at->row_of);
    double all = 0;
    for (int64_t j = at->problem->n; j < at->count; j++)
        all += fabs(lp_vertex_multiplier(at, j).hi) * at->x.terms[j];
    for (int64_t j = at->problem->n; j < at->count; j++) {
        const double rate = fabs(lp_vertex_multiplier(at, j).hi);
        if (rate * at->x.terms[j] > REAL_PART * all && infeasibility > rate * LP_TOLERANCE_ABSOLUTE)
            return false;
    }
    return proof.ray_margin <= LP_TOLERANCE_OF_TERMS;
}

/* Tidied, a ray does not rest on the data's rounding. If it then gains nothing, the violation was
 * that rounding. */
finding judge_row(certifier *v)
{
    lp_vertex *at = &v->vertex;
    const double tolerated = most_bound_shift(at, FILE_ROUNDING);
    lp_proof proof = lp_prove_infeasible(at, LP_TIDIED, v->answer.duals);
    if (row_has_pivot(at))
        return proof.grade && proof.ray_gain > tolerated ? infeasible_by(v, proof) : NEEDS_PIVOT;
    if (!proof.grade && !(proof.ray_margin > LP_STRICT) && shift_bounds_for_row(at, FEW_ROUNDINGS))
        return DATA_CHANGED;
    if (!proof.grade && simplex_uses(v->s, RAY_REPAIR) && lp_repair_row(at))
        proof = lp_prove_infeasible(at, LP_TIDIED, v->answer.duals);
    if (!proof.grade)
        proof = lp_prove_infeasible(at, LP_AS_FOUND, v->answer.duals);
    if (!proof.grade)
        return DEAD_END;
    if (!may_be_file_rounding(at, proof))
        return infeasible_by(v, proof);
    if (shift_bounds_for_row(at, FEW_ROUNDINGS))
        return DATA_CHANGED;
    if (!shift_bounds_for_row(at, FILE_ROUNDING))
        return infeasible_by(v, proof);
    v->slight_infeasibility.proof = proof;
    copy(v->slight_infeasibility.duals, v->answer.duals, v->s->lp.m);
    return DATA_CHANGED;
}

/* The size, in the scaled model, of the least bound that the edge runs into. */
static double nearest_block(const lp_vertex *at)
{
    double nearest = INFINITY;
    for (int64_t j = 0; j < at->count; j++) {
        const double rate = at->edge.value[j].hi;
        if (!lp_is_data_noise(&at->edge, j, rate))
            nearest =
                smaller(nearest, fabs((rate > 0 ? at->upper : at->lower)[j].hi) / at->unit[j]);
    }
    return nearest;
}

/* From here on only a feasible point is wanted. */
static finding keep_ray(certifier *v)
{
    v->has_ray = true;
    v->near_optimum.proof = lp_no_proof;
    memset(v->vertex.cost, 0, (size_t)v->vertex.count * sizeof(dd));
    return DATA_CHANGED;
}

/* A gain that is mere rounding is shifted away, even if a far bound would make much of it. */
finding judge_edge(certifier *v)
{
    lp_vertex *at = &v->vertex;
    const double block = nearest_block(at);
    if (block <= v->s->lp.horizon && isfinite(block))
        return NEEDS_PIVOT;
    if (shifts_gain_away(v))
        return DATA_CHANGED;
    if (isfinite(block)) {
        model_look_as_far_as(&v->s->lp, block);
        return DATA_CHANGED;
    }
    if (lp_check_unbounded(at->problem, NULL, v->answer.ray).grade)
        return keep_ray(v);
    if (!simplex_uses(v->s, RAY_REPAIR) || !lp_repair_edge(at))
        return DEAD_END;
    for (int rounding = LP_TIDIED; rounding >= LP_AS_FOUND; rounding--) {
        lp_round_edge(at, (lp_rounding)rounding, v->answer.ray);
        if (lp_check_unbounded(at->problem, NULL, v->answer.ray).grade)
            return keep_ray(v);
    }
    return DEAD_END;
}
