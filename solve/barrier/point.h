/* The iterate and its Newton direction, in the notation of barrier.h. Arrays go by the members of
 * the grouping. A member's price is its entry of M^T y. */
#ifndef SOLVE_BARRIER_POINT_H
#define SOLVE_BARRIER_POINT_H

#include "solve/barrier/newton.h"

enum { LOWER, UPPER, SIDES };
static const double INWARD[SIDES] = {1, -1};

/* The lower or the upper bounds. Where there is no bound, or the variable is fixed, the bound is
 * infinite, z is 0, and the slack is 1. */
typedef struct bound_side {
    const double *x;
    double *bound, *slack, *z;
    double *per_slack; /* 1 / slack, or 0 */
} bound_side;

static inline bool has_bound(bound_side s, int64_t k)
{
    return isfinite(s.bound[k]);
}

/* ds, from dx. Without a change of x it is the bound residual, r_l or r_u. */
static inline double slack_change(bound_side s, int side, int64_t k, double x_change)
{
    const double change =
        INWARD[side] * (s.x[k] - s.bound[k]) - s.slack[k] + INWARD[side] * x_change;
    return change == INFINITY ? 0 : change;
}

/* t - dz, from the dx that z follows. */
static inline double shortfall(bound_side s, int side, int64_t k, double x_change)
{
    return s.z[k] * s.per_slack[k] * slack_change(s, side, k, x_change);
}

typedef struct direction {
    double *x;
    double *x_for_z;  /* the dx that z follows. It is `x` itself if no group can be dropped */
    double *z[SIDES]; /* dz, and before it is found the target t */
    core_products core;
    double primal_step, dual_step; /* to the nearest bound, or 1 */
} direction;

typedef struct point {
    newton system;
    int64_t count, pairs; /* of members, and of bounds that they have */
    double *cost, *x;
    int32_t *free; /* the members with no bound */
    int64_t free_count;
    bound_side sides[SIDES];
    core_products core; /* its activities include the rows' constants */

    /* What point_measure finds: */
    double mu;        /* the mean of slack times z */
    double *theta;    /* the diagonal of Theta */
    double *residual; /* r without the targets */

    double *work; /* with the places of the grouping */
} point;

bu_status point_create(point *p, const scaled_model *lp, barrier_context context, arena *memory,
                       bu_error *error);
direction direction_create(const point *p, arena *memory);

/* Mehrotra's start: least squares, shifted into the bounds. Uses `d` as work space. */
void point_start(point *p, const scaled_model *lp, direction *d);
/* Also gives the system its thetas, its indicator scales and its primal residuals. */
void point_measure(point *p);

/* Finds the direction that goes with the targets in d->z. */
void find_direction(point *p, direction *d, bool is_first);
void point_move(point *p, const direction *d, double share);

/* Each member's price, in p->work. */
const double *point_prices(point *p);

/* For start.c. The first two give the system what follows from the members' thetas and values. */
void point_pose_thetas(point *p);
void point_pose_primal_residuals(point *p);
/* The sums of the groups' values, in p->work. */
const double *point_sums(point *p);
/* Lets a solve put its changes of price in the place of the direction's dx. */
newton_change change_in(const point *p, const direction *d);

static inline bool is_sparse(const point *p)
{
    return p->system.normal.w.start;
}

#endif
