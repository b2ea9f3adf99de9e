/* The starting point. As in Mehrotra's, least squares show how large the slacks and the multipliers
 * must be. For a dense matrix, all slacks are then made equal, and all multipliers, so that the
 * first step has the matrix of the least squares and needs no factorisation. */
#include <string.h>

#include "base/vectors.h"
#include "solve/barrier/point.h"

/* A variable between distant bounds may have a slack times z that is above the others' by this
 * factor, for the sake of keeping the matrix. */
static const double OFF_CENTRE = 10;
/* Multiples of the worst violation by which the slacks and the multipliers are shifted. Mehrotra
 * has 1.5. They are larger here, since each variable is also moved back to its bound. */
static const double PRIMAL_SAFETY = 3, DUAL_SAFETY = 2;
/* A smaller shift means that the least squares were all but zero, and tell no scale. */
static const double LEAST_MARGIN = 1e-6;

/* +1 with only a lower bound, -1 with only an upper one, and otherwise 0. */
static double inward(const point *p, int64_t k)
{
    return p->sides[LOWER].has[k] - p->sides[UPPER].has[k];
}

static double resting_value(const point *p, int64_t k)
{
    const double lower = p->sides[LOWER].bound[k], upper = p->sides[UPPER].bound[k];
    return inward(p, k) > 0                            ? lower
           : inward(p, k) < 0                          ? upper
           : fabs(lower + upper) < (upper - lower) / 2 ? 0
                                                       : (lower + upper) / 2;
}

static void multiply(point *p)
{
    sum_by_group(&p->system.g, p->x, p->work);
    newton_multiply(&p->system, p->work, p->core);
}

/* Leaves the changes of the values in p->r, and the reduced costs in p->residual. */
static void solve_least_squares(point *p, direction *d)
{
    newton *n = &p->system;
    const grouping *g = &n->g;
    for (int64_t k = 0; k < p->count; k++) {
        p->x[k] = resting_value(p, k);
        p->theta[k] = larger(p->sides[LOWER].has[k], p->sides[UPPER].has[k]);
    }
    n->scales = (indicator_scales){.column = 1, .row = 1, .basic_columns = 1};
    point_pose_thetas(p);
    multiply(p);
    point_pose_primal_residuals(p);
    newton_solve_least_squares(n, d->core);
    spread_to_members(g, n->primal_price, p->work);
    for (int64_t k = 0; k < p->count; k++) {
        p->r[k] = p->theta[k] * p->work[k];
        p->work[k] = p->theta[k] * p->cost[k];
    }
    sum_by_group(g, p->work, n->theta_r);
    memset(n->primal_residual, 0, (size_t)(g->groups - g->columns) * sizeof *n->primal_residual);
    newton_solve(n, p->core);
    spread_to_members(g, p->core.price, p->work);
    for (int64_t k = 0; k < p->count; k++)
        p->residual[k] = p->cost[k] - p->work[k];
}

/* The mean of the sizes, and a multiple of the furthest that any is on the wrong side. */
static double margin_for(const point *p, const double *values, double safety)
{
    double worst = 0, sum = 0;
    for (int64_t k = 0; k < p->count; k++) {
        worst = larger(-inward(p, k) * values[k], worst);
        sum += fabs(values[k]) * (p->sides[LOWER].has[k] + p->sides[UPPER].has[k]);
    }
    const double margin = safety * worst + sum / (double)p->pairs;
    return margin > LEAST_MARGIN ? margin : 1;
}

/* Sets the slacks. Returns the slack with which a single bound would give the same theta. */
static double place(point *p, int64_t k, double slack)
{
    double per_square = 0;
    p->x[k] += inward(p, k) * slack;
    for (int side = 0; side < SIDES; side++) {
        const bound_side *s = &p->sides[side];
        s->slack[k] = s->has[k] != 0 ? larger(INWARD[side] * (p->x[k] - s->bound[k]), slack) : 1;
        per_square += s->has[k] / (s->slack[k] * s->slack[k]);
    }
    return per_square > 0 ? 1 / sqrt(per_square) : slack;
}

/* A slack and a multiplier, or sums of them. */
typedef struct pair {
    double slack, z;
} pair;

/* Sets the slacks and the multipliers that the least squares give. Returns the least of each. */
static pair take_least_squares(point *p)
{
    pair least = {0, 0};
    for (int64_t k = 0; k < p->count; k++) {
        p->x[k] += p->r[k];
        for (int side = 0; side < SIDES; side++) {
            const bound_side *s = &p->sides[side];
            const double z = s->has[k] * INWARD[side] * p->residual[k];
            s->slack[k] = s->has[k] * INWARD[side] * (p->x[k] - s->bound[k]);
            s->z[k] = inward(p, k) == 0 ? larger(z, 0) : z;
            least = (pair){smaller(least.slack, s->slack[k]), smaller(least.z, s->z[k])};
        }
    }
    return least;
}

/* Mehrotra's second shift, which evens out the products. */
static pair centred(const point *p, pair shift)
{
    pair sum = {0, 0};
    double products = 0;
    for (const bound_side *s = p->sides; s < p->sides + SIDES; s++) {
        for (int64_t k = 0; k < p->count; k++) {
            const pair shifted = {s->has[k] * (s->slack[k] + shift.slack),
                                  s->has[k] * (s->z[k] + shift.z)};
            sum = (pair){sum.slack + shifted.slack, sum.z + shifted.z};
            products += shifted.slack * shifted.z;
        }
    }
    return (pair){shift.slack + products / sum.z / 2, shift.z + products / sum.slack / 2};
}

/* Mehrotra's own, which saves a sparse problem a tenth of its steps. The scaled model's numbers are
 * near 1, so that is the least shift. */
static void start_from_least_squares(point *p)
{
    static const double SAFETY = 1.5;
    const pair least = take_least_squares(p),
               shift = centred(
                   p, (pair){larger(-SAFETY * least.slack, 1), larger(-SAFETY * least.z, 1)});
    for (int64_t k = 0; k < p->count; k++) {
        p->x[k] += inward(p, k) * shift.slack;
        for (const bound_side *s = p->sides; s < p->sides + SIDES; s++) {
            s->slack[k] = s->has[k] != 0 ? s->slack[k] + shift.slack : 1;
            s->z[k] = s->has[k] * (s->z[k] + shift.z);
        }
    }
    multiply(p);
    p->system.scales.column = p->system.scales.row = shift.slack / shift.z;
}

void point_start(point *p, direction *d)
{
    solve_least_squares(p, d);
    if (is_sparse(p)) {
        start_from_least_squares(p);
        return;
    }
    const double slack = margin_for(p, p->r, PRIMAL_SAFETY),
                 z = margin_for(p, p->residual, DUAL_SAFETY);
    double *joint_slack = p->r, widest = 0;
    for (int64_t k = 0; k < p->count; k++)
        widest = larger(joint_slack[k] = place(p, k, slack), widest);
    const bool keeps_matrix = widest * widest < OFF_CENTRE * slack * slack;
    for (int64_t k = 0; k < p->count; k++) {
        const double product = z * slack * (keeps_matrix ? pow(joint_slack[k] / slack, 2) : 1);
        for (bound_side *s = p->sides; s < p->sides + SIDES; s++)
            s->z[k] = s->has[k] * product / s->slack[k];
    }
    multiply(p);
    p->system.scales.column = p->system.scales.row = slack / z;
    p->system.keeps_factor = keeps_matrix;
}
