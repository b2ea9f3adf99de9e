#include "solve/barrier/point.h"

#include <assert.h>
#include <string.h>

#include "base/vectors.h"

/* No line's weight is more than this many times that of a line with an indicator of 1, so that
 * single precision keeps three digits of the others. That damps the steps of variables that are
 * surely basic, such as free ones. On the short side nothing needs damping, and a free variable's
 * theta only has to be finite. */
static const double LARGEST_WEIGHT = 1e4, UNDAMPED = 1e12;
/* The same for a sparse factor, which is always in double. From 1e7 to 1e10 does as well. */
static const double LARGEST_WEIGHT_IN_DOUBLE = 1e9;
/* Only keeps 0 / 0 out of the theta of a variable that has no bound. */
static const double LEAST_DIVISOR = 1e-100;

static core_products make_products(const grouping *g, arena *memory)
{
    return (core_products){ARENA_NEW(memory, double, g->groups),
                           ARENA_NEW(memory, double, g->groups - g->columns)};
}

bu_status point_create(point *p, const scaled_model *lp, barrier_context context, arena *memory,
                       bu_error *error)
{
    *p = (point){.count = lp->n + lp->m};
    TRY(newton_create(&p->system, lp, context, memory, error));
    double **arrays[] = {&p->cost, &p->x, &p->theta, &p->residual, &p->r, &p->work};
    for (int k = 0; k < COUNT(arrays); k++)
        *arrays[k] = ARENA_NEW(memory, double, p->count);
    for (bound_side *s = p->sides; s < p->sides + SIDES; s++) {
        double **of_side[] = {&s->bound, &s->slack, &s->z, &s->bound_residual, &s->per_slack};
        s->has = ARENA_NEW(memory, float, p->count);
        for (int k = 0; k < COUNT(of_side); k++)
            *of_side[k] = ARENA_NEW(memory, double, p->count);
    }
    p->free = ARENA_NEW(memory, int32_t, p->count);
    p->core = make_products(&p->system.g, memory);
    if (memory->failed)
        return OUT_OF_MEMORY(error);
    for (int64_t k = 0; k < p->count; k++) {
        const int64_t v = p->system.g.variable[k];
        const double bounds[SIDES] = {lp->lower[v], lp->upper[v]};
        for (int side = 0; side < SIDES; side++) {
            const bool has = isfinite(bounds[side]) && bounds[LOWER] < bounds[UPPER];
            p->sides[side].bound[k] = isfinite(bounds[side]) ? bounds[side] : 0;
            p->sides[side].has[k] = has;
            p->pairs += has;
        }
        if (isinf(bounds[LOWER]) && isinf(bounds[UPPER]))
            p->free[p->free_count++] = (int32_t)k;
        p->cost[k] = lp->cost[v];
    }
    return BU_OK;
}

direction direction_create(const point *p, arena *memory)
{
    direction d = {.x = ARENA_NEW(memory, double, p->count),
                   .core = make_products(&p->system.g, memory)};
    for (int side = 0; side < SIDES; side++) {
        d.target[side] = ARENA_NEW(memory, double, p->count);
        d.z[side] = ARENA_NEW(memory, double, p->count);
    }
    return d;
}

void sum_by_group(const grouping *g, const double *values, double *sums)
{
    if (sums != values)
        memcpy(sums, values, (size_t)g->groups * sizeof *sums);
    for (int64_t k = g->groups; k < g->members; k++)
        sums[g->group[k]] += g->factor[k] * values[k];
}

void spread_to_members(const grouping *g, const double *prices, double *shares)
{
    if (shares != prices)
        memcpy(shares, prices, (size_t)g->groups * sizeof *shares);
    for (int64_t k = g->groups; k < g->members; k++)
        shares[k] = g->factor[k] * prices[g->group[k]];
}

WIDEST_VECTORS static void measure_members(point *p)
{
    const bound_side l = p->sides[LOWER], u = p->sides[UPPER];
    const double *x = p->x, *cost = p->cost, *price = p->work;
    double *theta = p->theta, *residual = p->residual, products = 0;
#pragma omp simd reduction(+ : products)
    for (int64_t k = 0; k < p->count; k++) {
        l.bound_residual[k] = l.has[k] * (x[k] - l.bound[k] - l.slack[k]);
        u.bound_residual[k] = u.has[k] * (u.bound[k] - x[k] - u.slack[k]);
        const double both = 1 / (l.slack[k] * u.slack[k]);
        l.per_slack[k] = l.has[k] * both * u.slack[k];
        u.per_slack[k] = u.has[k] * both * l.slack[k];
        const double per_theta = l.z[k] * l.per_slack[k] + u.z[k] * u.per_slack[k];
        theta[k] = larger(l.has[k], u.has[k]) / larger(per_theta, LEAST_DIVISOR);
        residual[k] = cost[k] - price[k] - l.z[k] * (1 - l.per_slack[k] * l.bound_residual[k]) +
                      u.z[k] * (1 - u.per_slack[k] * u.bound_residual[k]);
        products += l.slack[k] * l.z[k] + u.slack[k] * u.z[k];
    }
    p->mu = products / (double)p->pairs;
}

static void add_up_thetas(point *p)
{
    newton *n = &p->system;
    const grouping *g = &n->g;
    memcpy(n->theta, p->theta, (size_t)g->groups * sizeof *n->theta);
    for (int64_t k = g->groups; k < g->members; k++)
        n->theta[g->group[k]] += g->factor[k] * g->factor[k] * p->theta[k];
}

static void set_free_thetas(point *p)
{
    for (int64_t f = 0; f < p->free_count; f++)
        p->theta[p->free[f]] = UNDAMPED * p->system.scales.row;
}

void point_pose_thetas(point *p)
{
    newton *n = &p->system;
    const grouping *g = &n->g;
    const double largest = n->normal.sparse ? LARGEST_WEIGHT_IN_DOUBLE : LARGEST_WEIGHT;
    set_free_thetas(p);
    for (int64_t k = 0; !n->normal.w.are_rows && k < p->count; k++)
        if (p->theta[k] > largest * n->scales.column && g->group[k] < g->columns)
            p->theta[k] = largest * n->scales.column;
    add_up_thetas(p);
    for (int64_t row = g->columns; n->normal.w.are_rows && row < g->groups; row++)
        n->theta[row] = larger(n->theta[row], n->scales.row / largest);
}

void point_pose_primal_residuals(point *p)
{
    newton *n = &p->system;
    sum_by_group(&n->g, p->x, p->work);
    for (int64_t i = 0; i < n->g.groups - n->g.columns; i++)
        n->primal_residual[i] = -p->core.activity[i] - p->work[n->g.columns + i];
}

static bool is_interior(const point *p)
{
    for (const bound_side *s = p->sides; s < p->sides + SIDES; s++)
        for (int64_t k = 0; k < p->count; k++)
            if (s->slack[k] < 0 || s->z[k] < 0)
                return false;
    return true;
}

void point_measure(point *p)
{
    newton *n = &p->system;
    spread_to_members(&n->g, p->core.price, p->work);
    measure_members(p);
    assert(p->pairs > 0);
    if (!is_interior(p)) /* an overflow has spoilt the step's length, and this ends the steps */
        p->mu = NAN;
    if (!n->keeps_factor) {
        set_free_thetas(p);
        add_up_thetas(p);
        n->scales = find_indicator_scales(&n->g, n->theta, n->scales.column);
    }
    point_pose_thetas(p);
    point_pose_primal_residuals(p);
}

/* Finds r, and leaves Theta r in p->work. */
WIDEST_VECTORS static void find_right_hand_side(point *p, const direction *d)
{
    const double *lower = d->target[LOWER], *upper = d->target[UPPER], *residual = p->residual,
                 *theta = p->theta;
    double *r = p->r, *theta_r = p->work;
#pragma omp simd
    for (int64_t k = 0; k < p->count; k++) {
        r[k] = residual[k] - lower[k] + upper[k];
        theta_r[k] = theta[k] * r[k];
    }
}

/* Finds dx and dz. On entry, d->x and p->work hold the primal and the dual change of price. */
WIDEST_VECTORS static void follow_prices(point *p, direction *d)
{
    const bound_side l = p->sides[LOWER], u = p->sides[UPPER];
    const direction to = *d;
    const double *theta = p->theta, *r = p->r, *dual_price = p->work;
    double primal = 1, dual = 1;
#pragma omp simd reduction(max : primal, dual)
    for (int64_t k = 0; k < p->count; k++) {
        const double x = theta[k] * (to.x[k] - r[k]), answered = theta[k] * (dual_price[k] - r[k]),
                     zl = to.target[LOWER][k] -
                          l.z[k] * l.per_slack[k] * (l.bound_residual[k] + answered),
                     zu = to.target[UPPER][k] -
                          u.z[k] * u.per_slack[k] * (u.bound_residual[k] - answered);
        to.x[k] = x;
        to.z[LOWER][k] = zl;
        to.z[UPPER][k] = zu;
        primal = larger(larger(-(l.bound_residual[k] + x) * l.per_slack[k],
                               -(u.bound_residual[k] - x) * u.per_slack[k]),
                        primal);
        const double of_lower = l.z[k] + (1 - l.has[k]), of_upper = u.z[k] + (1 - u.has[k]),
                     per_both = 1 / (of_lower * of_upper);
        dual = larger(
            larger(-zl * (l.has[k] * per_both * of_upper), -zu * (u.has[k] * per_both * of_lower)),
            dual);
    }
    d->primal_step = 1 / primal;
    d->dual_step = 1 / dual;
}

void find_direction(point *p, direction *d, bool is_first)
{
    newton *n = &p->system;
    find_right_hand_side(p, d);
    sum_by_group(&n->g, p->work, n->theta_r);
    if (is_first)
        newton_solve_first(n, p->mu, d->core);
    else
        newton_solve(n, d->core);
    spread_to_members(&n->g, n->primal_price, d->x);
    spread_to_members(&n->g, n->dual_price, p->work);
    follow_prices(p, d);
}

WIDEST_VECTORS static void add_multiple(double *restrict y, double factor, const double *restrict x,
                                        int64_t count)
{
    for (int64_t k = 0; k < count; k++)
        y[k] += factor * x[k];
}

WIDEST_VECTORS static void move_slacks(point *p, int side, double step, const double *x_change)
{
    const bound_side s = p->sides[side];
#pragma omp simd
    for (int64_t k = 0; k < p->count; k++)
        s.slack[k] += step * slack_change(s, side, k, x_change[k]);
}

void point_move(point *p, const direction *d, double share)
{
    const grouping *g = &p->system.g;
    const double primal = share * d->primal_step, dual = share * d->dual_step;
    assert(share > 0 && share < 1 && !(primal > 1) && !(dual > 1)); /* so s and z stay positive */
    add_multiple(p->x, primal, d->x, p->count);
    add_multiple(p->core.activity, primal, d->core.activity, g->groups - g->columns);
    add_multiple(p->core.price, dual, d->core.price, g->groups);
    for (int side = 0; side < SIDES; side++) {
        move_slacks(p, side, primal, d->x);
        add_multiple(p->sides[side].z, dual, d->z[side], p->count);
    }
}
