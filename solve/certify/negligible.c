#include "solve/certify/negligible.h"

#include "base/vectors.h"
#include "lp/check.h"
#include "solve/certify/rounding.h"

/* At the largest cost, a negligible error may be worth this share of the objective's terms. */
static const double OF_OBJECTIVE = 1e-9;

/* As multiples of what is negligible: the largest terms of a tail, and the violation from which on
 * a tail of exact data is not followed further. That is about 1e-60 of the largest value. */
static const double TAIL_TERMS = 1e7, DEEP = 1e-46;

static void lower_to(lp_vertex *v, int64_t i, int64_t j, double entry)
{
    double *of_row = &v->least_entry[v->problem->n + i];
    if (entry == 0)
        return;
    *of_row = smaller(*of_row, fabs(entry));
    v->least_entry[j] = smaller(v->least_entry[j], fabs(entry));
}

static bool find_least_entries(lp_vertex *v)
{
    const lp_problem *p = v->problem;
    v->least_entry = ARENA_NEW(v->memory, double, v->count);
    if (!lp_all_agree(p, v->least_entry) || !v->least_entry)
        return false;
    for (int64_t j = 0; j < v->count; j++)
        v->least_entry[j] = INFINITY;
    for (int64_t j = 0; p->start && j < p->n; j++)
        for (int64_t t = p->start[j]; t < p->start[j + 1]; t++)
            lower_to(v, p->index[t], j, p->value[t]);
    for (int64_t i = 0; !p->start && i < p->m; i++) {
        const double *row = lp_row(p, i, v->basis.work);
        for (int64_t j = 0; j < p->n; j++)
            lower_to(v, i, j, row[j]);
    }
    return true;
}

/* Of a value and of a dual: the negligible amounts in the problem's units, and in the model's. */
typedef struct floors {
    double value, scaled_value, dual, scaled_dual;
} floors;

static floors floors_of(const lp_vertex *v)
{
    floors largest = {0};
    double objective = 0, cost = 0;
    for (int64_t j = 0; j < v->problem->n; j++) {
        const double x = fabs(v->x.value[j].hi), c = fabs(v->cost[j].hi);
        largest.value = larger(largest.value, x);
        largest.scaled_value = larger(largest.scaled_value, x / v->unit[j]);
        cost = larger(cost, c * v->unit[j]);
        objective += c * x;
    }
    for (int64_t j = v->problem->n; j < v->count; j++) {
        largest.dual = larger(largest.dual, fabs(v->d.value[j].hi));
        largest.scaled_dual = larger(largest.scaled_dual, fabs(v->d.value[j].hi) * v->unit[j]);
    }
    const double worth = OF_OBJECTIVE * objective;
    return (floors){LP_STRICT * largest.value, fmin(LP_STRICT * largest.scaled_value, worth / cost),
                    LP_STRICT * largest.dual,
                    fmin(LP_STRICT * largest.scaled_dual, worth / largest.scaled_value)};
}

static double negligible_value(const lp_vertex *v, floors f, int64_t j)
{
    const double own = !v->least_entry     ? DBL_MAX
                       : j < v->problem->n ? f.value
                                           : f.value * v->least_entry[j];
    return isfinite(own) ? smaller(own, f.scaled_value * v->unit[j]) : 0;
}

static double negligible_cost(const lp_vertex *v, floors f, int64_t j)
{
    const double own = !v->least_entry     ? DBL_MAX
                       : j < v->problem->n ? f.dual * v->least_entry[j]
                                           : f.dual;
    return isfinite(own) ? smaller(own, f.scaled_dual / v->unit[j]) : 0;
}

void lp_find_negligible(lp_vertex *v)
{
    v->basis.out_of_memory |= !v->least_entry && !find_least_entries(v);
    const floors f = floors_of(v);
    for (int64_t j = 0; !v->basis.out_of_memory && j < v->count; j++)
        v->negligible[j] = (j < v->problem->n ? negligible_cost : negligible_value)(v, f, j);
}

static double tolerated(const lp_vertex *v, const lp_vector *vector, int64_t j)
{
    return smaller(LP_TOLERANCE_ABSOLUTE, v->problem->tolerance * vector->rounding[j]);
}

/* Whether most of the rows that decide this value or reduced cost are rounded. */
static bool has_rounded_data(const lp_vertex *v, const lp_vector *vector, int64_t j)
{
    if (vector->terms[j] > 0)
        return 2 * vector->rounded_terms[j] > vector->terms[j];
    return j >= v->problem->n ? v->is_rounded_row[j - v->problem->n] : lp_column_is_rounded(v, j);
}

static lp_violation_kind kind_of(const lp_vertex *v, const lp_vector *vector, int64_t j,
                                 double amount, double negligible)
{
    if (amount <= tolerated(v, vector, j))
        return LP_TOLERABLE;
    const bool is_own_cost =
        vector == &v->d && fabs(v->cost[j].hi) > amount / 2; /* which has not decayed */
    if (is_own_cost || !(amount <= negligible) ||
        vector->terms[j] + fabs(vector->value[j].hi) > TAIL_TERMS * negligible)
        return LP_INTOLERABLE;
    return !v->least_entry || has_rounded_data(v, vector, j) || amount <= DEEP * negligible
               ? LP_TAIL
               : LP_EXACT_TAIL;
}

/* Until the least entries are known, it goes by the scaled model alone. */
static lp_violation_kind worst_kind(const lp_vertex *v)
{
    const floors f = floors_of(v);
    lp_violation_kind worst = LP_TOLERABLE;
    for (int64_t j = 0; j < v->count && worst < LP_INTOLERABLE; j++) {
        const double primal = lp_primal_infeasibility(v, j),
                     dual = lp_dual_infeasibility(v, &v->d, j);
        const lp_violation_kind kind =
            primal != 0 ? kind_of(v, &v->x, j, primal, negligible_value(v, f, j))
            : dual != 0 ? kind_of(v, &v->d, j, dual, negligible_cost(v, f, j))
                        : LP_TOLERABLE;
        worst = kind > worst ? kind : worst;
    }
    return worst;
}

/* Whether there are exact rows whose terms or duals are those of a tail, and none are deep in it.
 * The violation may then belong to their chain, wherever it has landed. */
static bool tail_has_exact_rows(const lp_vertex *v)
{
    const floors f = floors_of(v);
    double least = INFINITY; /* as a multiple of what is negligible */
    for (int64_t i = 0, j = v->problem->n; j < v->count; i++, j++) {
        const double dual = fabs(v->d.value[j].hi);
        if (v->x.terms[j] > 0 && v->x.rounded_terms[j] == 0)
            least = fmin(least, v->x.terms[j] / negligible_value(v, f, j));
        if (!v->is_rounded_row[i] && !lp_is_data_noise(&v->d, j, dual))
            least = fmin(least, dual / negligible_cost(v, f, j));
    }
    return least < TAIL_TERMS && least > TAIL_TERMS * DEEP;
}

lp_violation_kind lp_classify_violations(lp_vertex *v)
{
    if (worst_kind(v) == LP_INTOLERABLE) /* as most are, which spares a pass over A */
        return LP_INTOLERABLE;
    lp_find_negligible(v);
    const lp_violation_kind kind = v->basis.out_of_memory ? LP_INTOLERABLE : worst_kind(v);
    return kind == LP_TAIL && tail_has_exact_rows(v) ? LP_EXACT_TAIL : kind;
}
