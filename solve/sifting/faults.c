#include "solve/sifting/faults.h"

#include <float.h>
#include <string.h>

#include "base/vectors.h"

double fault_of(dd value, double terms, double lower, double upper)
{
    const double excess = larger(isinf(lower) ? lower : dd_difference(dd_of(lower), value),
                                 isinf(upper) ? -upper : dd_difference(value, dd_of(upper)));
    return excess <= -LP_STRICT * terms ? larger(excess / terms, -1)
                                        : smaller(excess / terms + 2 * LP_STRICT, 1);
}

double fault_of_column(const lp_problem *p, int64_t j, double x, lp_sums reduced, double sense)
{
    return fault_of(dd_scale(reduced.value[j], sense), reduced.terms[j],
                    x < p->upper[j] ? 0 : -INFINITY, x > p->lower[j] ? 0 : INFINITY);
}

/* Gives each column that is a keeper its value, and says whether there is any. */
static bool settle_keepers(const working_set *set, subproblem *part, lp_sums rows, double *faults)
{
    const lp_problem *p = set->problem;
    bool any = false;
    for (int64_t i = 0; i < p->m; i++) {
        const int64_t j = part->keeper[i];
        const double of_row =
            fault_of(rows.value[i], rows.terms[i], p->row_lower[i], p->row_upper[i]);
        faults[p->n + i] = j >= p->n ? of_row : smaller(of_row, 0);
        if (j < 0 || j >= p->n)
            continue;
        const double entry = entry_of_keeper(p, i, j),
                     dual = p->maximize ? -part->y[i] : part->y[i], bound = kept_activity(set, i);
        part->x[j] = dd_difference(dd_of(bound), rows.value[i]) / entry;
        faults[j] = dual != 0 && bound != (dual > 0 ? p->row_lower : p->row_upper)[i]
                        ? 1
                        : fault_of(dd_of(part->x[j]), (rows.terms[i] + fabs(bound)) / fabs(entry),
                                   p->lower[j], p->upper[j]);
        any = true;
    }
    return any;
}

static void price_columns(const working_set *set, const subproblem *part, lp_sums reduced,
                          double sense, double *faults)
{
    const lp_problem *p = set->problem;
    for (int64_t j = 0; j < p->n; j++)
        if (set->standing[j] != LP_BASIC)
            faults[j] = fault_of_column(p, j, part->x[j], reduced, sense);
    for (int64_t c = 0; c < part->lp.n; c++)
        faults[part->columns[c]] = smaller(faults[part->columns[c]], 0);
}

int64_t count_faults(const lp_problem *p, const double *faults)
{
    int64_t count = 0;
    for (int64_t v = 0; v < p->n + p->m; v++)
        count += faults[v] > 0;
    return count;
}

/* A part cannot see that a keeper's cost has cancelled a column's. If that column has gone far for
 * what rounding has left, the objective is mostly rounding too, and the whole problem must decide.
 */
static bool rests_on_rounding(const working_set *set, const subproblem *part, lp_sums reduced)
{
    static const double CANCELLATION = 1e5;
    const lp_problem *p = set->problem;
    const double objective = fabs(lp_objective(p, part->x));
    for (int64_t j = 0; j < p->n; j++) {
        const double way = part->x[j] - smaller(larger(0, p->lower[j]), p->upper[j]);
        if (set->standing[j] != LP_BASIC &&
            fabs(reduced.value[j].hi) <= LP_STRICT * reduced.terms[j] &&
            fabs(way) * reduced.terms[j] > CANCELLATION * objective)
            return true;
    }
    return false;
}

lp_proof find_faults_of_optimum(const working_set *set, subproblem *part, double *faults)
{
    const lp_problem *p = set->problem;
    arena *memory = &part->lp.memory;
    lp_sums rows = lp_activities(p, part->x, memory);
    const lp_sums reduced = lp_reduced_costs(p, p->cost, part->y, memory);
    if (memory->failed)
        return lp_no_proof;
    const bool has_new_values = settle_keepers(set, part, rows, faults);
    price_columns(set, part, reduced, p->maximize ? -1 : 1, faults);
    if (count_faults(p, faults) || rests_on_rounding(set, part, reduced))
        return lp_no_proof;
    if (has_new_values)
        rows = lp_activities(p, part->x, memory);
    return memory->failed ? lp_no_proof : lp_check_optimal_sums(p, part->x, part->y, rows, reduced);
}

void find_faults_of_infeasibility(const working_set *set, subproblem *part, double *faults)
{
    const lp_problem *p = set->problem;
    for (int64_t i = 0; i < p->m; i++)
        part->y[i] = part->keeper[i] < 0 ? part->y[i] : 0;
    const lp_sums reduced = lp_reduced_costs(p, NULL, part->y, &part->lp.memory);
    if (!part->lp.memory.failed)
        price_columns(set, part, reduced, 1, faults);
}

/* A row that the ray meets sooner is the worse. */
void find_faults_of_ray(const working_set *set, subproblem *part, double *faults)
{
    const lp_problem *p = set->problem;
    arena *memory = &part->lp.memory;
    double *ray = ARENA_NEW(memory, double, p->n), *start = ARENA_NEW(memory, double, p->m),
           *rate = ARENA_NEW(memory, double, p->m);
    for (int64_t c = 0; ray && c < part->lp.n; c++)
        ray[part->columns[c]] = part->answer.ray[c];
    if (memory->failed || !lp_multiply(p, part->x, start) || !lp_multiply(p, ray, rate)) {
        memory->failed = true;
        return;
    }
    for (int64_t i = 0; i < p->m; i++) {
        const int64_t j = part->keeper[i];
        const double bound = rate[i] > 0 ? p->row_upper[i] : p->row_lower[i];
        if (j >= 0 && rate[i] != 0 && (j < p->n || isfinite(bound)))
            faults[j] = 1 / (1 + smaller(fabs((bound - start[i]) / rate[i]), DBL_MAX / 2));
    }
}
