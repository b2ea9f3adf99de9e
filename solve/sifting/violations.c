#include "solve/sifting/violations.h"

#include <float.h>
#include <string.h>

#include "base/vectors.h"

double violation_of(dd value, double terms, double lower, double upper)
{
    const double infeasibility = larger(isinf(lower) ? lower : dd_difference(dd_of(lower), value),
                                        isinf(upper) ? -upper : dd_difference(value, dd_of(upper)));
    return infeasibility <= -LP_STRICT * terms ? larger(infeasibility / terms, -1)
                                               : smaller(infeasibility / terms + 2 * LP_STRICT, 1);
}

double violation_of_column(const lp_problem *p, int64_t j, double x, lp_sums reduced, double sense)
{
    return violation_of(dd_scale(reduced.value[j], sense), reduced.terms[j],
                        x < p->upper[j] ? 0 : -INFINITY, x > p->lower[j] ? 0 : INFINITY);
}

/* Gives each column that is a basic singleton its value, and says whether there is any. */
static bool solve_for_singletons(const working_set *set, restricted_lp *restricted, lp_sums rows,
                                 double *violations)
{
    const lp_problem *p = set->problem;
    bool any = false;
    for (int64_t i = 0; i < p->m; i++) {
        const int64_t j = restricted->basic_singleton[i];
        const double of_row =
            violation_of(rows.value[i], rows.terms[i], p->row_lower[i], p->row_upper[i]);
        violations[p->n + i] = j >= p->n ? of_row : smaller(of_row, 0);
        if (j < 0 || j >= p->n)
            continue;
        const double entry = entry_of_singleton(p, i, j),
                     dual = p->maximize ? -restricted->y[i] : restricted->y[i],
                     bound = singleton_activity(set, i);
        restricted->x[j] = dd_difference(dd_of(bound), rows.value[i]) / entry;
        violations[j] =
            dual != 0 && bound != (dual > 0 ? p->row_lower : p->row_upper)[i]
                ? 1
                : violation_of(dd_of(restricted->x[j]), (rows.terms[i] + fabs(bound)) / fabs(entry),
                               p->lower[j], p->upper[j]);
        any = true;
    }
    return any;
}

static void price_columns(const working_set *set, const restricted_lp *restricted, lp_sums reduced,
                          double sense, double *violations)
{
    const lp_problem *p = set->problem;
    for (int64_t j = 0; j < p->n; j++)
        if (set->basis_status[j] != LP_BASIC)
            violations[j] = violation_of_column(p, j, restricted->x[j], reduced, sense);
    for (int64_t c = 0; c < restricted->lp.n; c++)
        violations[restricted->columns[c]] = smaller(violations[restricted->columns[c]], 0);
}

int64_t count_violations(const lp_problem *p, const double *violations)
{
    int64_t count = 0;
    for (int64_t v = 0; v < p->n + p->m; v++)
        count += violations[v] > 0;
    return count;
}

/* A restricted LP cannot see that a basic singleton's cost has cancelled a column's. If that column
 * has gone far for what rounding has left, the objective is mostly rounding too, and the whole
 * problem must decide. */
static bool rests_on_rounding(const working_set *set, const restricted_lp *restricted,
                              lp_sums reduced)
{
    static const double CANCELLATION = 1e5;
    const lp_problem *p = set->problem;
    const double objective = fabs(lp_objective(p, restricted->x));
    for (int64_t j = 0; j < p->n; j++) {
        const double way = restricted->x[j] - lp_nearest_to_zero(p->lower[j], p->upper[j]);
        if (set->basis_status[j] != LP_BASIC &&
            fabs(reduced.value[j].hi) <= LP_STRICT * reduced.terms[j] &&
            fabs(way) * reduced.terms[j] > CANCELLATION * objective)
            return true;
    }
    return false;
}

lp_proof find_violations_of_optimum(const working_set *set, restricted_lp *restricted,
                                    double *violations)
{
    const lp_problem *p = set->problem;
    arena *memory = &restricted->lp.memory;
    lp_sums rows = lp_activities(p, restricted->x, memory);
    const lp_sums reduced = lp_reduced_costs(p, p->cost, restricted->y, memory);
    if (memory->failed)
        return lp_no_proof;
    const bool has_new_values = solve_for_singletons(set, restricted, rows, violations);
    price_columns(set, restricted, reduced, p->maximize ? -1 : 1, violations);
    if (count_violations(p, violations) || rests_on_rounding(set, restricted, reduced))
        return lp_no_proof;
    if (has_new_values)
        rows = lp_activities(p, restricted->x, memory);
    return memory->failed ? lp_no_proof
                          : lp_check_optimal_sums(p, restricted->x, restricted->y, rows, reduced);
}

void find_violations_of_farkas_ray(const working_set *set, restricted_lp *restricted,
                                   double *violations)
{
    const lp_problem *p = set->problem;
    for (int64_t i = 0; i < p->m; i++)
        restricted->y[i] = restricted->basic_singleton[i] < 0 ? restricted->y[i] : 0;
    const lp_sums reduced = lp_reduced_costs(p, NULL, restricted->y, &restricted->lp.memory);
    if (!restricted->lp.memory.failed)
        price_columns(set, restricted, reduced, 1, violations);
}

/* A row that the ray meets sooner is the worse. */
void find_violations_of_ray(const working_set *set, restricted_lp *restricted, double *violations)
{
    const lp_problem *p = set->problem;
    arena *memory = &restricted->lp.memory;
    double *ray = ARENA_NEW(memory, double, p->n), *start = ARENA_NEW(memory, double, p->m),
           *rate = ARENA_NEW(memory, double, p->m);
    for (int64_t c = 0; ray && c < restricted->lp.n; c++)
        ray[restricted->columns[c]] = restricted->answer.ray[c];
    if (memory->failed || !lp_multiply(p, restricted->x, start) || !lp_multiply(p, ray, rate)) {
        memory->failed = true;
        return;
    }
    for (int64_t i = 0; i < p->m; i++) {
        const int64_t j = restricted->basic_singleton[i];
        const double bound = rate[i] > 0 ? p->row_upper[i] : p->row_lower[i];
        if (j >= 0 && rate[i] != 0 && (j < p->n || isfinite(bound)))
            violations[j] = 1 / (1 + smaller(fabs((bound - start[i]) / rate[i]), DBL_MAX / 2));
    }
}

void estimate_from_basis(const lp_problem *p, const lp_basis_status *basis,
                         const double *violations, basis_estimate to)
{
    static const double SURE = 1e4; /* from here on, a crash weighs all indicators alike */
    for (int64_t v = 0; v < p->n + p->m; v++) {
        const bool is_basic = basis[v] == LP_BASIC;
        to.indicator[v] = is_basic ? SURE : 1 / SURE;
        to.resting[v] = is_basic ? LP_AT_LOWER : basis[v];
        to.uncertainty[v] = v >= p->n && !is_basic ? 0 : 0.5 + violations[v] / 2;
    }
}
