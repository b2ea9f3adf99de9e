/* What a refined row or edge proves. */
#include <string.h>

#include "solve/certify/certifier.h"
#include "solve/certify/dependence.h"
#include "solve/certify/exact_refine.h"
#include "solve/certify/negligible.h"

/* A dependent inequality gets this many times the room that its noise could use, so that the noise
 * holds nothing back. */
static const double ROOM_FOR_NOISE = 2;

static const double LARGE_VIOLATION = 1e-3; /* in the scaled model */

/* How much of its violation the row's entries could mend, apart from the rounding to doubles. */
static double reach_of_row(const lp_vertex *at)
{
    double reach = 0;
    for (int64_t j = 0; j < at->count; j++) {
        const double rate = lp_dual_infeasibility(at, &at->row, j);
        if (!lp_is_data_noise(&at->row, j, rate))
            reach += larger(rate * lp_vertex_room(at, j, -at->row.value[j].hi), DBL_MIN);
    }
    return reach;
}

bool flips_along_row(lp_vertex *at)
{
    const double reach = reach_of_row(at);
    if (!(reach > 0 && reach < lp_primal_infeasibility(at, at->row_of)))
        return false;
    for (int64_t j = 0; j < at->count; j++)
        if (!lp_is_data_noise(&at->row, j, lp_dual_infeasibility(at, &at->row, j)))
            at->x.value[j] = at->row.value[j].hi < 0 ? at->upper[j] : at->lower[j];
    return true;
}

static finding infeasible_by(certifier *v, lp_proof proof)
{
    if (!ray_may_rest_on_noise(v, proof) || !suspect_lack_of_interior(v))
        conclude(v, LP_INFEASIBLE, proof);
    return CONCLUDED;
}

/* Whether the large right-hand sides cancel, and rounded rows that are negligible beside them are
 * left. */
static bool is_negligible(lp_vertex *at, lp_combination row)
{
    if (row.margin > LP_STRICT)
        return false;
    lp_find_negligible(at);
    return lp_primal_infeasibility(at, at->row_of) <= most_bound_shift(at, NEGLIGIBLE);
}

/* The rows of the combination are dependent, or infeasible by less than the tolerance. */
static bool shifts_violation_away(certifier *v, lp_combination row)
{
    lp_vertex *at = &v->vertex;
    const bool is_equation = lp_vertex_is_fixed(at, at->row_of),
               is_dropped = is_equation && !row.has_entries;
    const double to_spare = is_equation ? 0 : ROOM_FOR_NOISE * row.noise_effect;
    allowance needed = to_spare > 0 ? THE_TOLERANCE : FEW_ROUNDINGS;
    for (; !shift_bounds_for_row(at, needed, to_spare); needed++) {
        if (needed == EXACT_ROWS_TOO || (needed == THE_TOLERANCE && !is_negligible(at, row)))
            return false;
    }
    if (needed > FEW_ROUNDINGS && !v->farkas_ray.proof.grade && reach_of_row(at) == 0) {
        v->farkas_ray.proof = lp_prove_infeasible(at, LP_TIDIED, v->farkas_ray.point.duals);
        v->farkas_ray.may_rest_on_noise = ray_may_rest_on_noise(v, v->farkas_ray.proof);
    }
    note_shift(v, needed);
    v->is_dropped[at->row_of] |= is_dropped;
    at->is_dependent[at->row_of] |= is_dropped || row.noise_effect > 0;
    return true;
}

/* Whether a ray that rests on exact data has failed its check only because doubles cannot hold its
 * gain. `point` and `of` are the vector and the entry that have the gain. */
static bool is_hidden(lp_proof proof, const lp_vector *line, const lp_vector *point, int64_t of,
                      double gain)
{
    return proof.ray_error <= LP_RAY_ROUNDING && fabs(proof.ray_margin) <= 2 * LP_RAY_ROUNDING &&
           line->is_resolved &&
           (point->is_resolved || gain > LP_IN_DOUBT * point->sensitivity[of]) &&
           !point->is_all_rounded && gain > LP_STRICT * point->rounding[of];
}

/* Tidied, a ray does not rest on the data's rounding. */
finding judge_row(certifier *v)
{
    /* Covers the rounding of the reach. */
    static const double SURELY = 1 + 1e-9;
    lp_vertex *at = &v->vertex;
    const lp_combination row = lp_survey_row(at);
    const double violation = lp_primal_infeasibility(at, at->row_of), reach = reach_of_row(at);
    if (only_tail_is_left(v) && lp_is_dependent(at, row) && at->x.rounding[at->row_of] > 0) {
        if (shift_bounds_for_row(at, FEW_ROUNDINGS, 0))
            return DATA_CHANGED;
        /* The rest of the tail lies in the noise. */
        conclude_from_reserve(v);
        return CONCLUDED;
    }
    const bool is_dependent = lp_is_dependent(at, row) && !row.has_way_out;
    /* A shift may only mend so large a violation through a basis that is all but singular. */
    if (is_dependent && violation > LARGE_VIOLATION * at->unit[at->row_of] &&
        violation <= most_bound_shift(at, THE_TOLERANCE) && suspect_noise(v))
        return CONCLUDED;
    const bool is_due_to_shifts = reach == 0 && row.margin < 0;
    if ((is_dependent || is_due_to_shifts) && shifts_violation_away(v, row))
        return DATA_CHANGED;
    if (reach > 0 && !(violation > SURELY * reach + most_bound_shift(at, THE_TOLERANCE)))
        return NEEDS_PIVOT;
    if (!at->row.is_resolved)
        return reach > 0 ? NEEDS_PIVOT : DEAD_END;
    lp_proof tidied = lp_prove_infeasible(at, LP_TIDIED, v->answer.duals);
    if (tidied.grade || reach > 0)
        return tidied.grade ? infeasible_by(v, tidied) : NEEDS_PIVOT;
    if (is_hidden(tidied, &at->row, &at->x, at->row_of, violation)) {
        tidied.grade = LP_WITHIN_TOLERANCE;
        return infeasible_by(v, tidied);
    }
    const lp_proof as_found = lp_prove_infeasible(at, LP_AS_FOUND, v->answer.duals);
    return as_found.grade ? infeasible_by(v, as_found) : DEAD_END;
}

bool shifts_gain_away(certifier *v)
{
    lp_round_edge(&v->vertex, LP_TIDIED, v->answer.ray);
    return !lp_ray_improves(v->vertex.problem, v->answer.ray) &&
           shift_costs_for_edge(&v->vertex, FEW_ROUNDINGS);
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

/* From here on only a feasible point is wanted. But a basis that is singular on paper magnifies a
 * gain that is mere rounding to any size. */
static finding keep_ray(certifier *v)
{
    if (basis_may_be_noise(v) && suspect_noise(v))
        return CONCLUDED;
    v->has_ray = true;
    v->near_optimum.proof = lp_no_proof;
    memset(v->vertex.cost, 0, (size_t)v->vertex.count * sizeof(dd));
    return DATA_CHANGED;
}

static lp_proof check_ray(certifier *v)
{
    const lp_excuses excuses = lp_excuses_of(&v->vertex);
    return lp_check_unbounded(v->vertex.problem, NULL, v->answer.ray, &excuses);
}

/* A gain that is mere rounding is shifted away, even if a far bound would make much of it. */
finding judge_edge(certifier *v)
{
    lp_vertex *at = &v->vertex;
    lp_excuse_dependent_blocks(at);
    const double block = nearest_block(at), gain = fabs(at->d.value[at->edge_of].hi);
    const bool is_near = block <= v->s->lp.horizon && isfinite(block);
    if ((!is_near || v->far_bound_resets) && shifts_gain_away(v))
        return DATA_CHANGED;
    if (shifts_gain_of_ray_away(v))
        return DATA_CHANGED;
    if (is_near)
        return NEEDS_PIVOT;
    if (isfinite(block)) {
        model_look_as_far_as(&v->s->lp, block);
        return DATA_CHANGED;
    }
    if (!at->edge.is_resolved)
        return DEAD_END;
    const lp_proof tidied = check_ray(v);
    v->ray_is_hidden = !tidied.grade && !gain_is_due_to_shifts(at) &&
                       is_hidden(tidied, &at->edge, &at->d, at->edge_of, gain);
    if (tidied.grade || v->ray_is_hidden)
        return keep_ray(v);
    lp_round_edge(at, LP_AS_FOUND, v->answer.ray);
    return check_ray(v).grade ? keep_ray(v) : DEAD_END;
}
