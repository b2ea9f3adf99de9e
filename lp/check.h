/* Checks an answer against the problem as it was given. It sees nothing of an engine's scaling or
 * basis.
 *
 * An error in a sum is taken relative to the larger of 1 and the sum of its terms' magnitudes,
 * since that is what rounding is proportional to. Anything that is not finite fails. */
#ifndef LP_CHECK_H
#define LP_CHECK_H

#include "lp/problem.h"

/* The most that each of the three errors of an optimum may be. */
#define LP_PROOF_TOLERANCE 1e-8

typedef struct lp_proof {
    bool holds;
    double primal, dual, gap; /* of an optimum; `primal` also of a ray's starting point */
    double ray_error;         /* of a ray: how far it leans the wrong way */
    double ray_margin;        /* of a ray: what it proves, against the size of its terms */
} lp_proof;

/* y holds the rows' duals: the reduced costs are cost - A^T y, for either sense. */
lp_proof lp_check_optimal(const lp_problem *p, const double *x, const double *y);

/* Farkas: the row bounds force y . A x above anything that the column bounds let it reach.
 * Bounds that cross are a proof by themselves. Zeroes entries of y that no row bound backs. */
lp_proof lp_check_infeasible(const lp_problem *p, double *y);

/* x is feasible, and stays so along a ray that improves the objective. Zeroes entries of the ray
 * that run into a column's bound. */
lp_proof lp_check_unbounded(const lp_problem *p, const double *x, double *ray);

bool lp_bounds_cross(const lp_problem *p);

#endif
