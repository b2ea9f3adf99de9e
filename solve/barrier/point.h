/* The iterate and its Newton direction, in the notation of barrier.h. Arrays go by the members of
 * the grouping. A member's price is its entry of M^T y. */
#ifndef SOLVE_BARRIER_POINT_H
#define SOLVE_BARRIER_POINT_H

#include "solve/barrier/newton.h"

enum { LOWER, UPPER, SIDES };
static const double INWARD[SIDES] = {1, -1};

/* The lower or the upper bounds. Where there is no bound, or the variable is fixed, `has` and z are
 * 0, and the slack is 1. */
typedef struct bound_side {
    float *has;
    double *bound, *slack, *z;
    double *bound_residual; /* r_l or r_u */
    double *per_slack;      /* 1 / slack, or 0 */
} bound_side;

/* ds, from dx. */
static inline double slack_change(bound_side s, int side, int64_t k, double x_change)
{
    return s.has[k] * (s.bound_residual[k] + INWARD[side] * x_change);
}

typedef struct direction {
    double *target[SIDES]; /* t */
    double *x, *z[SIDES];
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
    core_products core;

    /* What point_measure finds: */
    double mu;        /* the mean of slack times z */
    double *theta;    /* the diagonal of Theta */
    double *residual; /* r without the targets */

    double *r, *work;
} point;

bu_status point_create(point *p, const scaled_model *lp, barrier_context context, arena *memory,
                       bu_error *error);
direction direction_create(const point *p, arena *memory);

/* Mehrotra's start: least squares, shifted into the bounds. Uses `d` as work space. */
void point_start(point *p, direction *d);
/* Also gives the system its thetas, its indicator scales and its primal residuals. */
void point_measure(point *p);

/* Finds the direction that goes with the targets in `d`. */
void find_direction(point *p, direction *d, bool is_first);
void point_move(point *p, const direction *d, double share);

/* For start.c. The first two give the system what follows from the members' thetas and values. */
void point_pose_thetas(point *p);
void point_pose_primal_residuals(point *p);
/* sums = the members' values, added up by group. */
void sum_by_group(const grouping *g, const double *values, double *sums);
/* Each member's share of its group's price. */
void spread_to_members(const grouping *g, const double *prices, double *shares);

static inline bool is_sparse(const point *p)
{
    return p->system.normal.w.start;
}

#endif
