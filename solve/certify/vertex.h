/* The basic solution of a basis, in double-double: what an engine's basis really says, without the
 * engine's rounding or its tolerances. Variables are numbered as in solve/certify/refine.h, and the
 * problem is posed as a minimisation. */
#ifndef SOLVE_CERTIFY_VERTEX_H
#define SOLVE_CERTIFY_VERTEX_H

#include "solve/certify/refine.h"

typedef struct lp_vertex {
    const lp_problem *problem;
    int64_t count; /* n + m */
    lp_basis basis;
    double *unit;                   /* of each variable: the size that 1 has in the scaled model */
    double value_grain, cost_grain; /* the least bound and cost there that are not zero */
    dd *lower, *upper, *cost;       /* the problem's, until a certifier shifts them */
    lp_vector x, d; /* values, of which the caller sets the non-basic; reduced costs */

    /* An edge is how the values move with one non-basic variable. A row holds the reduced costs of
     * minimising one basic variable's violation. */
    lp_vector edge, row;
    dd *row_cost;
    int64_t edge_of, row_of;
} lp_vertex;

/* `basic` must outlive the vertex. The caller then sets basis.solve. NULL scales are all 1. */
bool lp_vertex_create(lp_vertex *v, const lp_problem *problem, const int64_t *basic,
                      const double *const row_and_column_scales[2], arena *memory);

/* These find x, d, the edge along which variable q rises or falls, and the row of a basic variable
 * that is outside its bounds. False if refinement does not converge. */
bool lp_vertex_find_values(lp_vertex *v, lp_effort effort);
bool lp_vertex_find_reduced_costs(lp_vertex *v, lp_effort effort);
bool lp_vertex_find_edge(lp_vertex *v, int64_t q, double direction);
bool lp_vertex_find_row(lp_vertex *v, int64_t variable);

/* False if much of x or of d may be the data's rounding, as in a basis that is all but singular. */
bool lp_vertex_is_determined(const lp_vertex *v);

bool lp_vertex_is_basic(const lp_vertex *v, int64_t variable);

/* The problem's own. */
dd lp_vertex_true_bound(const lp_vertex *v, int64_t variable, bool upper);
dd lp_vertex_true_cost(const lp_vertex *v, int64_t variable);

/* How far a value is from the bound in that direction: negative if it is past it. */
static inline double lp_vertex_room(const lp_vertex *v, int64_t j, double direction)
{
    return direction > 0 ? dd_difference(v->upper[j], v->x.value[j])
                         : dd_difference(v->x.value[j], v->lower[j]);
}

/* How far a value is outside its bounds, and an entry of `reduced` on the wrong side of zero. */
static inline double lp_primal_infeasibility(const lp_vertex *v, int64_t j)
{
    return worse(0, -fmin(lp_vertex_room(v, j, 1), lp_vertex_room(v, j, -1)));
}

static inline double lp_dual_infeasibility(const lp_vertex *v, const lp_vector *reduced, int64_t j)
{
    const double d = reduced->value[j].hi;
    return d != 0 && lp_vertex_room(v, j, -d) > 0 ? fabs(d) : 0;
}

/* How much of slack j's equation there is in the vertex's row. */
static inline dd lp_vertex_multiplier(const lp_vertex *v, int64_t j)
{
    return dd_subtract(v->row_cost[j], v->row.value[j]);
}

/* Whether this much may be no more than what rounding the data to doubles does to entry j. */
static inline bool lp_is_data_noise(const lp_vector *vector, int64_t j, double amount)
{
    return fabs(amount) <= LP_DATA_NOISE * vector->sensitivity[j];
}

/* A few roundings of very large terms are whole units. So an error in a value or a reduced cost is
 * only let pass as rounding if it is also far below 1, and below the problem's smallest numbers. */
double lp_vertex_slight_value(const lp_vertex *v, int64_t j);
double lp_vertex_slight_cost(const lp_vertex *v, int64_t j);

/* Whether a few roundings of some sum are far from slight. */
bool lp_vertex_has_huge_terms(const lp_vertex *v);

typedef struct lp_violations {
    double largest;  /* in the problem's own units */
    bool are_slight; /* as above */
    bool may_be_data_noise;
} lp_violations;

lp_violations lp_vertex_primal_violations(const lp_vertex *v);
lp_violations lp_vertex_dual_violations(const lp_vertex *v);

#endif
