/* Checks an answer against the problem as it was given. It sees nothing of an engine's scaling or
 * basis.
 *
 * Sums are taken in double-double. Each is judged against the magnitudes of its own terms, with no
 * absolute floor, so a strict proof does not depend on the units. Values must lie within their
 * bounds exactly, and a sum that has overflowed or may have underflowed fails. */
#ifndef LP_CHECK_H
#define LP_CHECK_H

#include <float.h>

#include "lp/product.h"

/* A few roundings: the share of its terms by which a sum may be off in a strict proof. */
#define LP_STRICT 1e-14
/* The share of its terms by which a ray may violate a constraint, and which its gain must exceed.
 * It is less than LP_STRICT, since a step along a ray magnifies any violation without limit. */
#define LP_RAY_ROUNDING (8 * DBL_EPSILON)

typedef enum lp_grade { LP_UNPROVED, LP_WITHIN_TOLERANCE, LP_STRICTLY, LP_GRADES } lp_grade;

extern const char *const lp_grade_names[LP_GRADES];

/* The sum that is furthest off against its terms, unless the proof is strict. */
typedef struct lp_flaw {
    bool is_row; /* or else a column's reduced cost */
    int64_t index;
    double amount, share;
    bool is_negligible; /* and so excused, though its share is beyond the tolerance */
} lp_flaw;

/* Errors are shares of a sum's terms, and NaN where they do not apply. */
typedef struct lp_proof {
    lp_grade grade;
    double primal;     /* the worst row outside its bounds; also of a ray's starting point */
    double dual;       /* the worst reduced cost on the wrong side of zero */
    double gap;        /* the worst row that has a dual, and is away from the bound that needs it */
    double ray_error;  /* the worst violation of a constraint by a ray */
    double ray_gain;   /* what it proves ... */
    double ray_margin; /* ... and that against its terms */
    lp_flaw worst;
    /* Of an optimum: the terms of cost . x; and the rows' terms, weighted by the duals. */
    double objective_terms, dual_terms;
    double objective_reach;   /* all the costs, at the largest value */
    bool errors_move_optimum; /* each is within the tolerance, but their duals make too much of them
                               */
} lp_proof;

extern const lp_proof lp_no_proof;

/* A proof within tolerance lets a sum be off by the problem's tolerance, as a share of its terms,
 * but by no more than this. Beside a big M, the tolerance alone would be whole units. */
#define LP_TOLERANCE_ABSOLUTE 1e-6

/* These let it be off by more. Any may be NULL. */
typedef struct lp_excuses {
    /* By row: the terms that are rounded data, to which the tolerance applies whatever their size.
     */
    const double *rounded_terms;
    /* By variable, columns first: an error that is negligible beside the largest values. */
    const double *negligible;
    /* By variable: a row that depends on others within the tolerance. So may a ray violate it. */
    const bool *is_dependent;
} lp_excuses;

/* y holds the rows' duals: the reduced costs are cost - A^T y, for either sense. The gap between
 * the objective and its dual bound is a sum over rows and columns, and each is judged alone, so
 * that a large one cannot cover for the others. `excuses` may be NULL. */
lp_proof lp_check_optimal(const lp_problem *p, const double *x, const double *y,
                          const lp_excuses *excuses);

/* The same, for a caller that has lp_activities of x and lp_reduced_costs of y already. */
lp_proof lp_check_optimal_sums(const lp_problem *p, const double *x, const double *y, lp_sums rows,
                               lp_sums reduced);

/* Farkas: the row bounds force y . A x above anything that the column bounds let it reach.
 * Bounds that cross are a proof by themselves. Zeroes entries of y that no row bound backs. */
lp_proof lp_check_infeasible(const lp_problem *p, double *y);

/* The ray improves the objective, and leaves no bound. Zeroes its entries that run into a column's
 * bound. With a feasible x, that proves the problem unbounded. A NULL x checks the ray alone. */
lp_proof lp_check_unbounded(const lp_problem *p, const double *x, double *ray,
                            const lp_excuses *excuses);

/* Whether the objective gains more along the ray than the rounding of the data explains. */
bool lp_ray_improves(const lp_problem *p, const double *ray);

bool lp_bounds_cross(const lp_problem *p);

/* Such as "row wood is off by 2e-09, which is 1e-09 of its terms". */
void lp_describe_flaw(const lp_problem *p, lp_flaw flaw, char *text, size_t size);

#endif
