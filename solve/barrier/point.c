#include "solve/barrier/point.h"

#include <assert.h>
#include <float.h>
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

static void take_variable(point *p, int64_t k, const scaled_model *lp, int64_t v)
{
    const double bounds[SIDES] = {lp->lower[v], lp->upper[v]};
    const bool is_fixed = !(bounds[LOWER] < bounds[UPPER]);
    for (int side = 0; side < SIDES; side++) {
        p->sides[side].bound[k] = is_fixed ? -INWARD[side] * INFINITY : bounds[side];
        p->pairs += has_bound(p->sides[side], k);
    }
    if (isinf(bounds[LOWER]) && isinf(bounds[UPPER]))
        p->free[p->free_count++] = (int32_t)k;
    p->x[k] = is_fixed ? bounds[LOWER] : 0;
    p->cost[k] = lp->cost[v];
}

bu_status point_create(point *p, const scaled_model *lp, barrier_context context, arena *memory,
                       bu_error *error)
{
    const grouping *g = &p->system.g;
    *p = (point){0};
    TRY(newton_create(&p->system, lp, context, memory, error));
    p->count = g->members;
    double **arrays[] = {&p->cost, &p->x, &p->theta, &p->residual};
    for (int k = 0; k < COUNT(arrays); k++)
        *arrays[k] = ARENA_NEW(memory, double, p->count);
    for (bound_side *s = p->sides; s < p->sides + SIDES; s++) {
        double **of_side[] = {&s->bound, &s->slack, &s->z, &s->per_slack};
        s->x = p->x;
        for (int k = 0; k < COUNT(of_side); k++)
            *of_side[k] = ARENA_NEW(memory, double, p->count);
    }
    p->free = ARENA_NEW(memory, int32_t, p->count);
    p->work = ARENA_NEW(memory, double, places_of_grouping(g));
    p->core = make_products(g, memory);
    if (memory->failed)
        return OUT_OF_MEMORY(error);
    p->system.theta_r = p->work + g->followers;
    for (int64_t k = 0; k < p->count; k++)
        take_variable(p, k, lp, g->variable[k]);
    return BU_OK;
}

direction direction_create(const point *p, arena *memory)
{
    const int64_t places = places_of_grouping(&p->system.g);
    direction d = {.x = ARENA_NEW(memory, double, places),
                   .core = make_products(&p->system.g, memory)};
    d.x_for_z = is_sparse(p) ? d.x : ARENA_NEW(memory, double, places);
    for (int side = 0; side < SIDES; side++)
        d.z[side] = ARENA_NEW(memory, double, p->count);
    return d;
}

const double *point_prices(point *p)
{
    const grouping *g = &p->system.g;
    memcpy(p->work + g->followers, p->core.price, (size_t)g->groups * sizeof *p->work);
    spread_to_members(g, p->work);
    return p->work;
}

const double *point_sums(point *p)
{
    sum_by_group(&p->system.g, memcpy(p->work, p->x, (size_t)p->count * sizeof *p->work));
    return p->work + p->system.g.followers;
}

/* With a comparison, the compiler would make a branch and not vectorise. */
static inline double one_if_finite(double x)
{
    return 0.5 + copysign(0.5, DBL_MAX - fabs(x));
}

WIDEST_VECTORS static void measure_members(point *p, const double *price)
{
    const bound_side l = p->sides[LOWER], u = p->sides[UPPER];
    const double *cost = p->cost;
    double *theta = p->theta, *residual = p->residual, products = 0;
#pragma omp simd reduction(+ : products)
    for (int64_t k = 0; k < p->count; k++) {
        const double has_lower = one_if_finite(l.bound[k]), has_upper = one_if_finite(u.bound[k]),
                     both = 1 / (l.slack[k] * u.slack[k]);
        l.per_slack[k] = has_lower * both * u.slack[k];
        u.per_slack[k] = has_upper * both * l.slack[k];
        const double per_theta = l.z[k] * l.per_slack[k] + u.z[k] * u.per_slack[k];
        theta[k] = larger(has_lower, has_upper) / larger(per_theta, LEAST_DIVISOR);
        residual[k] = cost[k] - price[k] - (l.z[k] - shortfall(l, LOWER, k, 0)) +
                      (u.z[k] - shortfall(u, UPPER, k, 0));
        products += l.slack[k] * l.z[k] + u.slack[k] * u.z[k];
    }
    p->mu = products / (double)p->pairs;
}

static void add_up_thetas(point *p)
{
    newton *n = &p->system;
    const grouping *g = &n->g;
    memcpy(n->theta, p->theta + g->followers, (size_t)g->leaders * sizeof *n->theta);
    memset(n->theta + g->leaders, 0, (size_t)(g->groups - g->leaders) * sizeof *n->theta);
    for (int64_t k = 0; k < g->followers; k++)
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
        if (p->theta[k] > largest * n->scales.column && group_of(g, k) < g->columns)
            p->theta[k] = largest * n->scales.column;
    add_up_thetas(p);
    for (int64_t row = g->columns; n->normal.w.are_rows && row < g->groups; row++)
        n->theta[row] = larger(n->theta[row], n->scales.row / largest);
}

void point_pose_primal_residuals(point *p)
{
    newton *n = &p->system;
    const double *sums = point_sums(p);
    for (int64_t i = 0; i < n->g.groups - n->g.columns; i++)
        n->primal_residual[i] = -p->core.activity[i] - sums[n->g.columns + i];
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
    measure_members(p, point_prices(p));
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

/* Leaves Theta r in p->work. */
WIDEST_VECTORS static void find_right_hand_side(point *p, const direction *d)
{
    const double *lower = d->z[LOWER], *upper = d->z[UPPER], *residual = p->residual,
                 *theta = p->theta;
    double *theta_r = p->work;
#pragma omp simd
    for (int64_t k = 0; k < p->count; k++)
        theta_r[k] = theta[k] * (residual[k] - lower[k] + upper[k]);
}

/* Finds dx and dz. On entry, d->x and d->x_for_z hold the primal and the dual change of price. */
WIDEST_VECTORS static void follow_prices(point *p, direction *d)
{
    const bound_side l = p->sides[LOWER], u = p->sides[UPPER];
    const direction to = *d;
    const double *theta = p->theta, *residual = p->residual;
    double primal = 1, dual = 1;
#pragma omp simd reduction(max : primal, dual)
    for (int64_t k = 0; k < p->count; k++) {
        const double r = residual[k] - to.z[LOWER][k] + to.z[UPPER][k],
                     x = theta[k] * (to.x[k] - r), x_for_z = theta[k] * (to.x_for_z[k] - r),
                     zl = to.z[LOWER][k] - shortfall(l, LOWER, k, x_for_z),
                     zu = to.z[UPPER][k] - shortfall(u, UPPER, k, x_for_z);
        primal = larger(larger(-slack_change(l, LOWER, k, x) * l.per_slack[k],
                               -slack_change(u, UPPER, k, x) * u.per_slack[k]),
                        primal);
        const double of_lower = l.z[k] + !has_bound(l, k), of_upper = u.z[k] + !has_bound(u, k),
                     per_both = 1 / (of_lower * of_upper);
        dual = larger(larger(-zl * (per_both * of_upper), -zu * (per_both * of_lower)), dual);
        to.x[k] = x;
        to.x_for_z[k] = x_for_z;
        to.z[LOWER][k] = zl;
        to.z[UPPER][k] = zu;
    }
    d->primal_step = 1 / primal;
    d->dual_step = 1 / dual;
}

newton_change change_in(const point *p, const direction *d)
{
    const int64_t first = p->system.g.followers;
    return (newton_change){d->core, d->x + first, d->x_for_z + first};
}

void find_direction(point *p, direction *d, bool is_first)
{
    newton *n = &p->system;
    find_right_hand_side(p, d);
    sum_by_group(&n->g, p->work);
    if (is_first)
        newton_solve_first(n, p->mu, change_in(p, d));
    else
        newton_solve(n, change_in(p, d));
    spread_to_members(&n->g, d->x);
    if (d->x_for_z != d->x)
        spread_to_members(&n->g, d->x_for_z);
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
    add_multiple(p->core.activity, primal, d->core.activity, g->groups - g->columns);
    add_multiple(p->core.price, dual, d->core.price, g->groups);
    for (int side = 0; side < SIDES; side++) {
        move_slacks(p, side, primal, d->x);
        add_multiple(p->sides[side].z, dual, d->z[side], p->count);
    }
    add_multiple(p->x, primal, d->x, p->count); /* last, as the slacks' changes rest on it */
}
