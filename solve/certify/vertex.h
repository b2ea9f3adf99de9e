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

    bool *is_rounded_row; /* it has a rounded entry */
    int64_t rounded_rows;
    bool has_single_bounds; /* the rows' rounded bounds, of which there are some, are all floats */
    bool resolves_all;      /* exact residuals also settle the entries that rounded data can move */
    bool *is_dependent;  /* by variable: its bound follows from others, to within the tolerance */
    double *negligible;  /* by variable, as lp_excuses has it; once lp_find_negligible has run */
    double *least_entry; /* in size, of each column and row; NULL until it is needed */
    int hidden_bits; /* for which an entry must stay zero in exact_refine.c; 0 until it is needed */
    arena *memory;
    dd *work; /* this and the next two are work space */
    int64_t *rows;
    bool *is_basic;
} lp_vertex;

/* `basic` must outlive the vertex. The caller then sets basis.solve, and calls the second function
 * before it uses the vertex. Until then, most of the memory is not resident. NULL scales are all 1.
 */
bool lp_vertex_create(lp_vertex *v, const lp_problem *problem, const int64_t *basic, arena *memory);
void lp_vertex_take_data(lp_vertex *v, const double *const row_and_column_scales[2]);
void lp_vertex_discard_work_space(const lp_vertex *v);

/* These find x, d, the edge along which variable q rises or falls, and the row of a basic variable
 * that is too high or too low. False if refinement does not converge. */
bool lp_vertex_find_values(lp_vertex *v, lp_effort effort);
bool lp_vertex_find_reduced_costs(lp_vertex *v, lp_effort effort);
bool lp_vertex_find_edge(lp_vertex *v, int64_t q, double direction);
bool lp_vertex_find_row(lp_vertex *v, int64_t variable, bool is_too_high);

/* The reduced costs of any costs. */
bool lp_vertex_refine_costs(lp_vertex *v, const dd *cost, lp_vector *d, lp_effort effort);

/* False if much of x or of d may be the data's rounding, as in a basis that is all but singular. */
bool lp_vertex_is_determined(const lp_vertex *v);

bool lp_vertex_is_basic(const lp_vertex *v, int64_t variable);

/* The problem's own. */
dd lp_vertex_true_bound(const lp_vertex *v, int64_t variable, bool upper);
dd lp_vertex_true_cost(const lp_vertex *v, int64_t variable);

static inline bool lp_vertex_is_fixed(const lp_vertex *v, int64_t j)
{
    return v->lower[j].hi == v->upper[j].hi && v->lower[j].lo == v->upper[j].lo;
}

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
    return fabs(amount) <=
           (vector->is_undetermined ? LP_ARITHMETIC_NOISE : LP_DATA_NOISE) * vector->rounding[j];
}

/* A few roundings of very large terms are whole units. So an error in a value or a reduced cost is
 * only let pass as rounding if it is also far below 1, and below the problem's smallest numbers. */
double lp_vertex_slight_value(const lp_vertex *v, int64_t j);
double lp_vertex_slight_cost(const lp_vertex *v, int64_t j);

typedef struct lp_violations {
    double largest;  /* in the problem's own units */
    bool are_slight; /* as above, and no more than the data's rounding explains */
    bool may_be_data_noise;
} lp_violations;

lp_violations lp_vertex_primal_violations(const lp_vertex *v);
lp_violations lp_vertex_dual_violations(const lp_vertex *v);

#endif
