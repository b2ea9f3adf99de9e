/* The normal equations of barrier.h, by groups. A group's price is y for a row and C^T y for a
 * column. If that changes by p, the group's sum changes by theta p - theta r.
 *
 * Constraint reduction drops groups from the matrix: columns that
 * are surely non-basic, and rows that are surely slack. A threshold on their indicators decides,
 * and it adapts to how much the dropped ones would have mattered in the last solve. */
#ifndef SOLVE_BARRIER_NEWTON_H
#define SOLVE_BARRIER_NEWTON_H

#include "solve/barrier/indicators.h"
#include "solve/barrier/normal.h"
#include "solve/stage/heuristics.h"

/* The prices by group, and the core's activities by row: or changes in them. */
typedef struct core_products {
    double *price, *activity;
} core_products;

/* What a solve gives. */
typedef struct newton_change {
    core_products core;
    /* The changes of price that the values and the reduced costs follow, by group. They differ for
     * a dropped group, whose step then keeps both kinds of feasibility at some cost in centrality.
     * With sparse lines no group is dropped, and they may be one array. */
    double *primal_price, *dual_price;
} newton_change;

typedef struct newton {
    heuristics *heuristics;
    grouping g;
    normal_system normal;
    double *theta;           /* by group */
    const double *theta_r;   /* by group, in an array of the caller's */
    double *primal_residual; /* by row */

    indicator_scales scales;
    double threshold; /* a group is dropped if it seems this many times likelier out than in */
    double least_threshold;
    bool has_uneven_leverages; /* the indicators have proved far from the leverages */
    int refinements;           /* that each solve needs */
    bool keeps_factor;         /* for the next step, whose thetas are a multiple of the last */
} newton;

bu_status newton_create(newton *n, const scaled_model *lp, barrier_context context, arena *memory,
                        bu_error *error);

/* All three need theta, theta_r, the scales and the primal residual. This one factorises with every
 * group. */
void newton_solve_least_squares(newton *n, newton_change change);
/* The first solve of a step factorises, and does so again with more groups or more digits until its
 * result is good enough for a point with this mu. */
void newton_solve_first(newton *n, double mu, newton_change change);
void newton_solve(newton *n, newton_change change);

/* For the next factorisation. False if the last has had them all. */
bool newton_take_more_groups(newton *n);

/* From the sums of the columns' groups, and the rows' prices, which are in `products` already. */
void newton_multiply(newton *n, const double *sums, core_products products);

#endif
