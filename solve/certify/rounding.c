#include "solve/certify/rounding.h"

#include <string.h>

#include "base/vectors.h"
#include "lp/check.h"
#include "lp/rounding.h"

/* Below this share of an entry's sensitivity, what a sample shows may be the error of its solve. To
 * count it as none only makes the certification stricter. */
static const double SAMPLE_ERROR = 1e-8;

enum { QUICK_SAMPLES = 2, THOROUGH_SAMPLES = 5 };

static bool is_rounded(const lp_vertex *v, dd number)
{
    return lp_is_rounded(v->problem, number.hi) || (number.lo != 0 && v->problem->tolerance > 0);
}

/* A bound that has been shifted is, whatever it looks like now. So is a share among others in
 * single precision, where 1 - 1e-8 is written as 1. */
static bool is_rounded_bound(const lp_vertex *v, int64_t j, bool upper)
{
    const dd bound = (upper ? v->upper : v->lower)[j];
    return is_rounded(v, bound) ||
           (v->has_single_bounds && j >= v->problem->n && bound.hi != 0 && fabs(bound.hi) <= 1) ||
           bound.hi != lp_vertex_true_bound(v, j, upper).hi;
}

static bool is_at_rounded_bound(const lp_vertex *v, int64_t j)
{
    const double reach = v->problem->tolerance * fabs(v->x.value[j].hi);
    return (lp_vertex_room(v, j, -1) <= reach && is_rounded_bound(v, j, false)) ||
           (lp_vertex_room(v, j, 1) <= reach && is_rounded_bound(v, j, true));
}

static void spread_rounding(lp_vertex *v, lp_vector *vector, bool of_costs, lp_effort effort)
{
    const int64_t n = v->problem->n, first = of_costs ? 0 : n, end = of_costs ? n : v->count;
    const size_t bytes = (size_t)v->count * sizeof(double);
    bool has_exact = false, has_rounded = false;
    for (int64_t j = first; j < end; j++) {
        has_exact |= vector->rounded_terms[j] < vector->terms[j] / 2;
        has_rounded |= vector->rounded_terms[j] > 0;
    }
    vector->is_all_rounded = !has_exact && has_rounded;
    if (!has_rounded) {
        clear_sparingly(vector->rounding, bytes);
        return;
    }
    memcpy(vector->rounding, has_exact ? vector->rounded_terms : vector->sensitivity, bytes);
    if (!has_exact)
        return;
    for (int k = effort == LP_THOROUGH ? THOROUGH_SAMPLES : QUICK_SAMPLES; k > 0; k--)
        lp_sample_moves(&v->basis, of_costs, vector->rounded_terms, vector->rounding);
    for (int64_t j = 0; j < v->count; j++)
        if (vector->rounding[j] < SAMPLE_ERROR * vector->sensitivity[j])
            vector->rounding[j] = vector->rounded_terms[j];
}

/* In a row with exact entries, only the terms of columns at a rounded bound are rounded. */
void lp_weigh_rounding_of_values(lp_vertex *v, lp_vector *x, lp_effort effort)
{
    const lp_problem *p = v->problem;
    const bool is_point = x == &v->x;
    double *of_rows = x->rounded_terms + p->n;
    bool any = false;
    clear_sparingly(x->rounded_terms, (size_t)v->count * sizeof(double));
    for (int64_t j = 0; is_point && v->rounded_rows < p->m && j < p->n; j++) {
        if (x->value[j].hi == 0 || !is_at_rounded_bound(v, j))
            continue;
        if (!any)
            memset(v->work, 0, (size_t)p->n * sizeof *v->work);
        v->work[j] = x->value[j];
        any = true;
    }
    v->basis.out_of_memory |= any && !lp_multiply_dd(p, v->work, v->work + p->n, of_rows);
    for (int64_t i = 0, j = p->n; i < p->m; i++, j++)
        if (v->is_rounded_row[i] || (is_point && is_at_rounded_bound(v, j)))
            of_rows[i] = x->terms[j];
    spread_rounding(v, x, false, effort);
}

void lp_weigh_rounding_of_costs(lp_vertex *v, const dd *cost, lp_vector *d, lp_effort effort)
{
    const lp_problem *p = v->problem;
    dd *y = v->work + p->n;
    bool has_exact = false, has_rounded = false;
    for (int64_t i = 0, j = p->n; v->rounded_rows && i < p->m; i++, j++) {
        const double dual = cost[j].hi - d->value[j].hi;
        y[i] = dd_of(v->is_rounded_row[i] ? dual : 0);
        *(v->is_rounded_row[i] ? &has_rounded : &has_exact) |= dual != 0;
    }
    clear_sparingly(d->rounded_terms, (size_t)v->count * sizeof(double));
    if (has_exact && has_rounded)
        v->basis.out_of_memory |= !lp_multiply_t_dd(p, y, v->work, d->rounded_terms);
    for (int64_t j = 0; j < p->n; j++) {
        if (has_rounded && !has_exact)
            d->rounded_terms[j] = larger(d->terms[j] - fabs(cost[j].hi), 0);
        if (is_rounded(v, cost[j]))
            d->rounded_terms[j] += fabs(cost[j].hi);
    }
    spread_rounding(v, d, true, effort);
}

bool lp_column_is_rounded(const lp_vertex *v, int64_t j)
{
    const lp_problem *p = v->problem;
    int64_t lead = 0;
    for (int64_t t = lp_column(p, j, v->rows, v->basis.work) - 1; t >= 0; t--) {
        const int64_t i = v->rows[t], slack = p->n + i;
        if (lp_vertex_room(v, slack, 1) <= 0 || lp_vertex_room(v, slack, -1) <= 0)
            lead += v->is_rounded_row[i] || v->x.rounded_terms[slack] > 0 ? 1 : -1;
    }
    return lead >= 0;
}

bool lp_has_huge_terms(const lp_vertex *v, bool of_costs)
{
    static const double FAR_FROM = 1e3;
    for (int64_t j = 0; j < v->count; j++)
        if (LP_DATA_NOISE * (of_costs ? v->d : v->x).terms[j] >
            FAR_FROM * (of_costs ? lp_vertex_slight_cost : lp_vertex_slight_value)(v, j))
            return true;
    return false;
}

static bool is_tiny(double size, double rounding, double largest)
{
    static const double EIGHT_DECADES = 1e8;
    return size > LP_STRICT * rounding && EIGHT_DECADES * size < largest;
}

bool lp_has_exact_chain(const lp_vertex *v)
{
    const int64_t n = v->problem->n;
    double value = 0, dual = 0;
    if (v->rounded_rows == v->problem->m)
        return false;
    for (int64_t j = 0; j < v->count; j++) {
        value = larger(value, j < n ? fabs(v->x.value[j].hi) : 0);
        dual = larger(dual, j < n ? 0 : fabs(v->d.value[j].hi));
    }
    for (int64_t j = 0; j < n; j++)
        if (is_tiny(smaller(lp_vertex_room(v, j, 1), lp_vertex_room(v, j, -1)), v->x.rounding[j],
                    value) &&
            !lp_column_is_rounded(v, j))
            return true;
    for (int64_t j = n; j < v->count; j++)
        if (!v->is_rounded_row[j - n] && is_tiny(fabs(v->d.value[j].hi), v->d.rounding[j], dual))
            return true;
    return false;
}
