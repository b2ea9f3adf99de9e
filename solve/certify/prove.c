#include "solve/certify/prove.h"

/* Where all the terms of a sum are the factors' rounding, so is its sensitivity. Such round-off is
 * known by being below this share of what is slight. */
static const double ROUND_OFF = 0x1p-70;

static bool is_noise_in(const lp_vector *vector, int64_t j, double amount, double slight)
{
    return (amount <= ROUND_OFF * slight && vector->rounding[j] > 0) ||
           (amount <= slight && lp_is_data_noise(vector, j, amount));
}

static dd value_of(const lp_vertex *v, int64_t j, lp_rounding rounding)
{
    const dd value = v->x.value[j];
    const double below = lp_vertex_room(v, j, -1), above = lp_vertex_room(v, j, 1),
                 nearest = fmin(below, above), distance = fmin(nearest, fabs(value.hi));
    const bool is_noise =
        rounding == LP_TIDIED && is_noise_in(&v->x, j, distance, lp_vertex_slight_value(v, j));
    if (nearest > 0 && !is_noise)
        return value;
    return distance < nearest ? dd_of(0) : below < above ? v->lower[j] : v->upper[j];
}

typedef struct total {
    dd sum;
    double terms;
} total;

static void add_term(total *t, const lp_vertex *v, dd cost, dd value)
{
    const dd term = dd_multiply(value, dd_scale(cost, v->problem->maximize ? -1 : 1));
    t->sum = dd_add(t->sum, term);
    t->terms += fabs(term.hi);
}

/* Returns the objective. At a vertex, c . x is also d . x over the variables that are not basic.
 * That sum is taken if huge values cancel in the first, beyond the digits of double-double. */
static double round_values(const lp_vertex *v, lp_rounding rounding, double *values)
{
    total primal = {.sum = {v->problem->offset, v->problem->lost.offset}}, dual = primal;
    for (int64_t j = 0; j < v->problem->n; j++) {
        const dd value = value_of(v, j, rounding);
        values[j] = value.hi;
        add_term(&primal, v, lp_vertex_true_cost(v, j), value);
    }
    const bool is_spoilt =
        v->d.is_resolved && LP_ARITHMETIC_NOISE * primal.terms > LP_STRICT * fabs(primal.sum.hi);
    for (int64_t j = 0; is_spoilt && j < v->count; j++)
        add_term(&dual, v, v->d.value[j], v->x.value[j]);
    const total best = is_spoilt && dual.terms < LP_STRICT * primal.terms ? dual : primal;
    return fabs(best.sum.hi) <= LP_ARITHMETIC_NOISE * best.terms ? 0 : best.sum.hi;
}

/* A row's dual is its slack's cost, which is zero, less its slack's reduced cost. */
static void round_duals(const lp_vertex *v, lp_rounding rounding, double *duals)
{
    for (int64_t i = 0, j = v->problem->n; j < v->count; i++, j++) {
        const double d = v->d.value[j].hi;
        const bool is_noise = rounding == LP_TIDIED &&
                              is_noise_in(&v->d, j, fabs(d), lp_vertex_slight_cost(v, j)),
                   is_equation = v->problem->row_lower[i] == v->problem->row_upper[i];
        duals[i] = is_noise || (!is_equation && lp_dual_infeasibility(v, &v->d, j) > 0) ? 0
                   : v->problem->maximize                                               ? d
                                                                                        : -d;
    }
}

void lp_read_vertex(const lp_vertex *v, lp_answer answer)
{
    const lp_problem *p = v->problem;
    for (int64_t j = 0; j < v->count; j++)
        if (!isfinite(v->x.value[j].hi) || !isfinite(v->d.value[j].hi))
            return;
    for (int64_t j = 0; j < p->n; j++)
        answer.values[j] = v->x.value[j].hi;
    for (int64_t i = 0; i < p->m; i++)
        answer.duals[i] = (p->maximize ? 1 : -1) * v->d.value[p->n + i].hi;
}

static lp_proof try_optimum(const lp_vertex *v, const lp_rounding roundings[2], lp_answer answer,
                            double *objective)
{
    *objective = round_values(v, roundings[0], answer.values);
    round_duals(v, roundings[1], answer.duals);
    const lp_excuses excuses = lp_excuses_of(v);
    return lp_check_optimal(v->problem, answer.values, answer.duals, &excuses);
}

static lp_rounding tidied_if_off(double error, double gap)
{
    return worse(error, gap) <= LP_STRICT ? LP_AS_FOUND : LP_TIDIED;
}

lp_proof lp_prove_optimal(const lp_vertex *v, lp_answer answer, double *objective)
{
    const lp_rounding as_found[2] = {LP_AS_FOUND, LP_AS_FOUND};
    lp_vertex_discard_work_space(v);
    const lp_proof first = try_optimum(v, as_found, answer, objective);
    if (first.grade == LP_STRICTLY)
        return first;
    const lp_rounding tidied[2] = {tidied_if_off(first.primal, first.gap),
                                   tidied_if_off(first.dual, first.gap)};
    const lp_proof second = try_optimum(v, tidied, answer, objective);
    return second.grade >= first.grade ? second : try_optimum(v, as_found, answer, objective);
}

static dd entry_of(const lp_vector *ray, int64_t j, lp_rounding rounding)
{
    const dd entry = ray->value[j];
    return rounding == LP_TIDIED && lp_is_data_noise(ray, j, entry.hi) ? dd_of(0) : entry;
}

static dd multiplier_of(const lp_vertex *v, int64_t i, lp_rounding rounding)
{
    return dd_subtract(v->row_cost[v->problem->n + i],
                       entry_of(&v->row, v->problem->n + i, rounding));
}

/* With its least entry as 1, a ray is often whole numbers, which lose nothing as doubles. */
lp_proof lp_prove_infeasible(const lp_vertex *v, lp_rounding rounding, double *duals)
{
    dd least = dd_of(1);
    for (int64_t i = 0, seen = 0; i < v->problem->m; i++) {
        const dd y = multiplier_of(v, i, rounding);
        if (y.hi != 0 && (!seen++ || fabs(y.hi) < least.hi))
            least = dd_scale(y, y.hi < 0 ? -1 : 1);
    }
    for (int64_t i = 0; i < v->problem->m; i++)
        duals[i] = dd_divide(multiplier_of(v, i, rounding), least).hi;
    lp_proof proof = lp_check_infeasible(v->problem, duals);
    proof.ray_gain *= least.hi;
    return proof;
}

void lp_round_edge(const lp_vertex *v, lp_rounding rounding, double *ray)
{
    for (int64_t j = 0; j < v->problem->n; j++)
        ray[j] = entry_of(&v->edge, j, rounding).hi;
}

lp_proof lp_prove_unbounded(const lp_vertex *v, lp_answer answer)
{
    const lp_excuses excuses = lp_excuses_of(v);
    round_values(v, LP_AS_FOUND, answer.values);
    const lp_proof first = lp_check_unbounded(v->problem, answer.values, answer.ray, &excuses);
    if (first.grade == LP_STRICTLY)
        return first;
    round_values(v, LP_TIDIED, answer.values);
    const lp_proof second = lp_check_unbounded(v->problem, answer.values, answer.ray, &excuses);
    if (second.grade >= first.grade && second.primal <= first.primal)
        return second;
    round_values(v, LP_AS_FOUND, answer.values);
    return first;
}
