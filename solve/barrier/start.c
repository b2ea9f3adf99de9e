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
    return has_bound(p->sides[LOWER], k) - has_bound(p->sides[UPPER], k);
}

static int count_bounds(const point *p, int64_t k)
{
    return has_bound(p->sides[LOWER], k) + has_bound(p->sides[UPPER], k);
}

static double resting_value(const point *p, int64_t k)
{
    const double lower = p->sides[LOWER].bound[k], upper = p->sides[UPPER].bound[k];
    return !count_bounds(p, k)                         ? p->x[k]
           : inward(p, k) > 0                          ? lower
           : inward(p, k) < 0                          ? upper
           : fabs(lower + upper) < (upper - lower) / 2 ? 0
                                                       : (lower + upper) / 2;
}

static void multiply(point *p, const scaled_model *lp)
{
    newton_multiply(&p->system, point_sums(p), p->core);
    for (int64_t i = 0; i < lp->m; i++)
        p->core.activity[i] += constant_of_row(&p->system.g, lp, i);
}

/* Gives the changes of the values, and leaves the reduced costs in p->residual. */
static void solve_least_squares(point *p, const scaled_model *lp, direction *d, double *changes)
{
    newton *n = &p->system;
    const grouping *g = &n->g;
    newton_change change = change_in(p, d);
    for (int64_t k = 0; k < p->count; k++) {
        p->x[k] = resting_value(p, k);
        p->theta[k] = count_bounds(p, k) > 0;
    }
    n->scales = (indicator_scales){.column = 1, .row = 1, .basic_columns = 1};
    point_pose_thetas(p);
    multiply(p, lp);
    point_pose_primal_residuals(p);
    memset(p->work, 0, (size_t)places_of_grouping(g) * sizeof *p->work);
    newton_solve_least_squares(n, change);
    spread_to_members(g, d->x);
    for (int64_t k = 0; k < p->count; k++) {
        changes[k] = p->theta[k] * d->x[k];
        p->work[k] = p->theta[k] * p->cost[k];
    }
    sum_by_group(g, p->work);
    memset(n->primal_residual, 0, (size_t)lp->m * sizeof *n->primal_residual);
    change.core = p->core;
    newton_solve(n, change);
    const double *price = point_prices(p);
    for (int64_t k = 0; k < p->count; k++)
        p->residual[k] = p->cost[k] - price[k];
}

/* The mean of the sizes, and a multiple of the furthest that any is on the wrong side. */
static double margin_for(const point *p, const double *values, double safety)
{
    double worst = 0, sum = 0;
    for (int64_t k = 0; k < p->count; k++) {
        worst = larger(-inward(p, k) * values[k], worst);
        sum += fabs(values[k]) * count_bounds(p, k);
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
        const bool has = has_bound(*s, k);
        s->slack[k] = has ? larger(INWARD[side] * (p->x[k] - s->bound[k]), slack) : 1;
        per_square += has / (s->slack[k] * s->slack[k]);
    }
    return per_square > 0 ? 1 / sqrt(per_square) : slack;
}

/* A slack and a multiplier, or sums of them. */
typedef struct pair {
    double slack, z;
} pair;

/* Sets the slacks and the multipliers that the least squares give. Returns the least of each. */
static pair take_least_squares(point *p, const double *changes)
{
    pair least = {0, 0};
    for (int64_t k = 0; k < p->count; k++) {
        p->x[k] += changes[k];
        for (int side = 0; side < SIDES; side++) {
            const bound_side *s = &p->sides[side];
            if (!has_bound(*s, k))
                continue;
            const double z = INWARD[side] * p->residual[k];
            s->slack[k] = INWARD[side] * (p->x[k] - s->bound[k]);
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
            if (!has_bound(*s, k))
                continue;
            const pair shifted = {s->slack[k] + shift.slack, s->z[k] + shift.z};
            sum = (pair){sum.slack + shifted.slack, sum.z + shifted.z};
            products += shifted.slack * shifted.z;
        }
    }
    return (pair){shift.slack + products / sum.z / 2, shift.z + products / sum.slack / 2};
}

/* Mehrotra's own, which saves a sparse problem a tenth of its steps. The scaled model's numbers are
 * near 1, so that is the least shift. */
static void start_from_least_squares(point *p, const double *changes)
{
    static const double SAFETY = 1.5;
    const pair least = take_least_squares(p, changes),
               shift = centred(
                   p, (pair){larger(-SAFETY * least.slack, 1), larger(-SAFETY * least.z, 1)});
    for (int64_t k = 0; k < p->count; k++) {
        p->x[k] += inward(p, k) * shift.slack;
        for (const bound_side *s = p->sides; s < p->sides + SIDES; s++) {
            s->slack[k] = has_bound(*s, k) ? s->slack[k] + shift.slack : 1;
            s->z[k] = has_bound(*s, k) ? s->z[k] + shift.z : 0;
        }
    }
    p->system.scales.column = p->system.scales.row = shift.slack / shift.z;
}

/* `work` has the changes of the values at first. */
static void start_evenly(point *p, double *work)
{
    const double slack = margin_for(p, work, PRIMAL_SAFETY),
                 z = margin_for(p, p->residual, DUAL_SAFETY);
    double *joint_slack = work, widest = 0;
    for (int64_t k = 0; k < p->count; k++)
        widest = larger(joint_slack[k] = place(p, k, slack), widest);
    const bool keeps_matrix = widest * widest < OFF_CENTRE * slack * slack;
    for (int64_t k = 0; k < p->count; k++) {
        const double product = z * slack * (keeps_matrix ? pow(joint_slack[k] / slack, 2) : 1);
        for (bound_side *s = p->sides; s < p->sides + SIDES; s++)
            s->z[k] = has_bound(*s, k) ? product / s->slack[k] : 0;
    }
    p->system.scales.column = p->system.scales.row = slack / z;
    p->system.keeps_factor = keeps_matrix;
}

void point_start(point *p, const scaled_model *lp, direction *d)
{
    double *changes = d->z[LOWER];
    solve_least_squares(p, lp, d, changes);
    if (is_sparse(p))
        start_from_least_squares(p, changes);
    else
        start_evenly(p, changes);
    multiply(p, lp);
}
