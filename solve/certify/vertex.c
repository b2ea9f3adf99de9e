#include "solve/certify/vertex.h"

#include <assert.h>
#include <string.h>

#include "base/vectors.h"
#include "lp/check.h"
#include "lp/rounding.h"
#include "solve/certify/exact_refine.h"
#include "solve/certify/rounding.h"

/* The simplex's tolerance: what other solvers would let pass as well. */
static const double SLIGHT = 1e-7;
/* The largest share of a vector that may pass for noise. */
static const double MOST_NOISE = 1e-4;

dd lp_vertex_true_bound(const lp_vertex *v, int64_t variable, bool upper)
{
    const lp_problem *p = v->problem;
    const int64_t i = variable - p->n;
    if (variable < p->n)
        return dd_of((upper ? p->upper : p->lower)[variable]);
    const double *lost = upper ? p->lost.row_lower : p->lost.row_upper;
    return (dd){-(upper ? p->row_lower : p->row_upper)[i], lost ? -lost[i] : 0};
}

dd lp_vertex_true_cost(const lp_vertex *v, int64_t variable)
{
    const lp_problem *p = v->problem;
    if (variable >= p->n)
        return dd_of(0);
    return dd_scale((dd){p->cost[variable], p->lost.cost ? p->lost.cost[variable] : 0},
                    p->maximize ? -1 : 1);
}

bool lp_vertex_is_basic(const lp_vertex *v, int64_t variable)
{
    for (int64_t k = 0; k < v->problem->m; k++)
        if (v->basis.basic[k] == variable)
            return true;
    return false;
}

static void refine_grain(double *grain, double number)
{
    if (number != 0)
        *grain = smaller(*grain, fabs(number));
}

bool lp_vertex_create(lp_vertex *v, const lp_problem *problem, const int64_t *basic, arena *memory)
{
    const int64_t count = problem->n + problem->m;
    *v = (lp_vertex){.problem = problem,
                     .count = count,
                     .basis = lp_basis_create(problem, basic, memory),
                     .unit = ARENA_NEW(memory, double, count),
                     .value_grain = INFINITY,
                     .cost_grain = INFINITY,
                     .lower = ARENA_NEW(memory, dd, count),
                     .upper = ARENA_NEW(memory, dd, count),
                     .cost = ARENA_NEW(memory, dd, count),
                     .x = lp_vector_create(problem, memory),
                     .d = lp_vector_create(problem, memory),
                     .edge = lp_vector_create(problem, memory),
                     .row = lp_vector_create(problem, memory),
                     .row_cost = ARENA_NEW(memory, dd, count),
                     .is_rounded_row = ARENA_NEW(memory, bool, problem->m),
                     .is_dependent = ARENA_NEW(memory, bool, count),
                     .negligible = ARENA_NEW(memory, double, count),
                     .memory = memory,
                     .work = ARENA_NEW(memory, dd, count),
                     .rows = ARENA_NEW(memory, int64_t, problem->m),
                     .is_basic = ARENA_NEW(memory, bool, count)};
    memory->failed = !lp_all_agree(problem, !memory->failed) ||
                     !lp_find_rounded_rows(problem, v->is_rounded_row);
    for (int64_t i = 0; !memory->failed && i < problem->m; i++)
        v->rounded_rows += v->is_rounded_row[i];
    v->has_single_bounds = lp_has_single_row_bounds(problem);
    if (!v->rounded_rows) /* exact residuals settle all that is in doubt, with a wide margin */
        v->basis.thorough_samples = 1;
    return !memory->failed;
}

void lp_vertex_take_data(lp_vertex *v, const double *const row_and_column_scales[2])
{
    const int64_t n = v->problem->n;
    for (int64_t j = 0; j < v->count; j++) {
        v->unit[j] = !row_and_column_scales ? 1
                     : j < n                ? row_and_column_scales[1][j]
                                            : 1 / row_and_column_scales[0][j - n];
        v->lower[j] = lp_vertex_true_bound(v, j, false);
        v->upper[j] = lp_vertex_true_bound(v, j, true);
        if (j < n) /* the slacks' zeros need not become resident */
            v->cost[j] = lp_vertex_true_cost(v, j);
        refine_grain(&v->value_grain, v->lower[j].hi / v->unit[j]);
        refine_grain(&v->value_grain, v->upper[j].hi / v->unit[j]);
        refine_grain(&v->cost_grain, v->cost[j].hi * v->unit[j]);
    }
}

void lp_vertex_discard_work_space(const lp_vertex *v)
{
    lp_basis_discard_work_space(&v->basis);
    DISCARD(v->work, v->count);
}

bool lp_vertex_find_values(lp_vertex *v, lp_effort effort)
{
    if (!lp_refine_values(&v->basis, &v->x, effort))
        return false;
    for (int64_t k = 0; k < v->problem->m; k++) {
        const int64_t j = v->basis.basic[k];
        const double below = fabs(lp_vertex_room(v, j, -1)), above = fabs(lp_vertex_room(v, j, 1));
        if (smaller(below, above) <= LP_ARITHMETIC_NOISE * v->x.sensitivity[j])
            v->x.value[j] = below < above ? v->lower[j] : v->upper[j];
    }
    lp_weigh_rounding_of_values(v, &v->x, effort);
    lp_refine_exactly(v, NULL, &v->x);
    return !v->basis.out_of_memory;
}

bool lp_vertex_refine_costs(lp_vertex *v, const dd *cost, lp_vector *d, lp_effort effort)
{
    if (!lp_refine_reduced_costs(&v->basis, cost, d, effort))
        return false;
    lp_weigh_rounding_of_costs(v, cost, d, effort);
    lp_refine_exactly(v, cost, d);
    return !v->basis.out_of_memory;
}

static bool refine_edge(lp_vertex *v)
{
    if (!lp_refine_values(&v->basis, &v->edge, LP_THOROUGH))
        return false;
    lp_weigh_rounding_of_values(v, &v->edge, LP_THOROUGH);
    lp_refine_exactly(v, NULL, &v->edge);
    return !v->basis.out_of_memory;
}

bool lp_vertex_find_reduced_costs(lp_vertex *v, lp_effort effort)
{
    return lp_vertex_refine_costs(v, v->cost, &v->d, effort);
}

/* Whether all that may be the data's rounding is small. `cost` is NULL for values. */
static bool is_determined(const lp_vertex *v, const lp_vector *vector, const dd *cost)
{
    double largest = 0, largest_noise = 0;
    for (int64_t j = 0; j < v->count; j++) {
        const double entry = vector->value[j].hi, factor = cost ? v->unit[j] : 1 / v->unit[j];
        double *peak = lp_is_data_noise(vector, j, entry) ? &largest_noise : &largest;
        *peak = larger(*peak, fabs(entry) * factor);
        largest = larger(largest, cost ? fabs(cost[j].hi) * factor : 0);
    }
    return largest_noise <= MOST_NOISE * largest;
}

bool lp_vertex_is_determined(const lp_vertex *v)
{
    return is_determined(v, &v->x, NULL) && is_determined(v, &v->d, v->cost);
}

/* To drop entries of some size as noise would lose the truth as well. */
static void limit_noise(const lp_vertex *v, lp_vector *line, const dd *cost)
{
    line->is_undetermined = false;
    line->is_undetermined = !is_determined(v, line, cost);
}

bool lp_vertex_find_edge(lp_vertex *v, int64_t q, double direction)
{
    assert(!lp_vertex_is_basic(v, q));
    memset(v->edge.value, 0, (size_t)v->count * sizeof(dd));
    v->edge.value[v->edge_of = q] = dd_of(direction > 0 ? 1 : -1);
    const bool converged = refine_edge(v);
    limit_noise(v, &v->edge, NULL);
    return converged;
}

bool lp_vertex_find_row(lp_vertex *v, int64_t variable, bool is_too_high)
{
    assert(lp_vertex_is_basic(v, variable));
    memset(v->row_cost, 0, (size_t)v->count * sizeof(dd));
    v->row_cost[v->row_of = variable] = dd_of(is_too_high ? 1 : -1);
    const bool converged = lp_vertex_refine_costs(v, v->row_cost, &v->row, LP_THOROUGH);
    limit_noise(v, &v->row, v->row_cost);
    return converged;
}

double lp_vertex_slight_value(const lp_vertex *v, int64_t j)
{
    return SLIGHT * smaller(1, v->value_grain * v->unit[j]);
}

double lp_vertex_slight_cost(const lp_vertex *v, int64_t j)
{
    return SLIGHT * smaller(1, v->cost_grain / v->unit[j]);
}

static lp_violations survey(const lp_vertex *v, bool dual)
{
    const lp_vector *vector = dual ? &v->d : &v->x;
    lp_violations all = {0, true, true};
    for (int64_t j = 0; j < v->count; j++) {
        const double amount =
            dual ? lp_dual_infeasibility(v, &v->d, j) : lp_primal_infeasibility(v, j);
        if (amount == 0)
            continue;
        all.largest = worse(all.largest, amount);
        all.are_slight &= vector->is_all_rounded || amount <= LP_STRICT * vector->rounding[j];
        all.are_slight &= amount <= (dual ? lp_vertex_slight_cost : lp_vertex_slight_value)(v, j);
        all.may_be_data_noise &= lp_is_data_noise(vector, j, amount);
    }
    return all;
}

lp_violations lp_vertex_primal_violations(const lp_vertex *v)
{
    return survey(v, false);
}

lp_violations lp_vertex_dual_violations(const lp_vertex *v)
{
    return survey(v, true);
}
