/* What a refined vertex proves. */
#include "solve/certify/certifier.h"

/* One nearly always does. The limit only keeps shifts from being made and undone for ever. */
enum { MOST_UNDONE_SHIFTS = 8 };

/* The shifts that have made the problem feasible may turn out to decide its optimum, as beside a
 * big M. */
static bool is_infeasible_after_all(certifier *v, lp_proof proof)
{
    if (!proof.errors_move_optimum || !v->farkas_ray.proof.grade)
        return false;
    if (v->farkas_ray.may_rest_on_noise && suspect_lack_of_interior(v))
        return true;
    lp_copy_point(v->vertex.problem, v->answer, v->farkas_ray.point);
    conclude(v, LP_INFEASIBLE, v->farkas_ray.proof);
    return true;
}

static bool try_optimum(certifier *v, lp_violations primal, lp_violations dual)
{
    lp_vertex *at = &v->vertex;
    const bool are_slight = primal.are_slight && dual.are_slight;
    double objective = NAN;
    lp_proof proof = are_slight ? lp_prove_optimal(at, v->answer, &objective) : lp_no_proof;
    const lp_violation_kind kind =
        proof.grade == LP_STRICTLY ? LP_TOLERABLE : lp_classify_violations(at);
    challenge_near_optimum(v, primal, dual, kind);
    if (!proof.grade && kind != LP_INTOLERABLE)
        proof = lp_prove_optimal(at, v->answer, &objective);
    if (!proof.grade && !proof.errors_move_optimum)
        return false;
    if (may_rest_on_noise(v, proof) && suspect_noise(v))
        return true;
    if (!proof.grade)
        return are_slight && is_infeasible_after_all(v, proof);
    const bool is_final =
        are_slight && at->x.is_resolved && at->d.is_resolved &&
        (proof.grade == LP_STRICTLY || (v->shifted_by > FEW_ROUNDINGS && kind == LP_TOLERABLE));
    if (is_final) {
        v->s->run.outcome->objective = objective;
        conclude(v, LP_OPTIMAL, proof);
    } else if ((at->problem->tolerance > 0 || (at->x.is_resolved && at->d.is_resolved)) &&
               !objective_is_lost(at, proof, objective)) {
        keep_near_optimum(v, proof, objective, kind == LP_INTOLERABLE ? LP_TOLERABLE : kind);
    }
    return is_final;
}

static bool try_unbounded(certifier *v, lp_violations primal)
{
    if (!primal.are_slight || !v->vertex.x.is_resolved)
        return false;
    lp_proof proof = lp_prove_unbounded(&v->vertex, v->answer);
    if (v->ray_is_hidden && proof.primal <= larger(LP_STRICT, v->vertex.problem->tolerance))
        proof.grade = LP_WITHIN_TOLERANCE;
    const bool is_final =
        proof.grade && (proof.primal <= LP_STRICT || v->shifted_by > FEW_ROUNDINGS);
    if (is_final)
        conclude(v, LP_UNBOUNDED, proof);
    return is_final;
}

finding judge_vertex(certifier *v)
{
    lp_vertex *at = &v->vertex;
    lp_read_vertex(at, v->last_point);
    finding found;
    if (repairs_beside_big_m(v, &found))
        return found;
    shift_roundings_away(at);
    shift_dropped_equations(v);
    const lp_violations primal = lp_vertex_primal_violations(at),
                        dual = lp_vertex_dual_violations(at);
    if (!v->has_ray && primal.are_slight && dual.are_slight && resets_far_bounds(v, &found))
        return found;
    if (v->has_ray ? try_unbounded(v, primal) : try_optimum(v, primal, dual))
        return CONCLUDED;
    if (primal.largest != 0 || dual.largest != 0)
        return NEEDS_PIVOT;
    return v->undone_shifts++ < MOST_UNDONE_SHIFTS && undo_large_shifts(at, v->shifted_by)
               ? DATA_CHANGED
               : DEAD_END;
}
