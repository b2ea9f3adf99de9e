/* Products with a problem's A, in whichever form it is held. False means that memory ran out. */
#ifndef LP_PRODUCT_H
#define LP_PRODUCT_H

#include "base/dd.h"
#include "lp/problem.h"

/* y = A x, and y = A^T x. */
bool lp_multiply(const lp_problem *p, const double *x, double *y);
bool lp_multiply_t(const lp_problem *p, const double *x, double *y);

/* The same in double-double. `terms` gets the sum of the magnitudes behind each y[i]. A term
 * that underflows still counts, so terms of zero show that a sum is exactly zero. */
bool lp_multiply_dd(const lp_problem *p, const dd *x, dd *y, double *terms);
bool lp_multiply_t_dd(const lp_problem *p, const dd *x, dd *y, double *terms);

/* Sums in double-double of terms in double precision, each with the size of its terms. */
typedef struct lp_sums {
    dd *value;
    double *terms;
} lp_sums;

/* The rows' activities A x, and the reduced costs cost - A^T y, where a NULL cost is zero.
 * A failure is marked in `memory`. */
lp_sums lp_activities(const lp_problem *p, const double *x, arena *memory);
lp_sums lp_reduced_costs(const lp_problem *p, const double *cost, const double *y, arena *memory);

double lp_objective(const lp_problem *p, const double *x);

#endif
