#include "solve/barrier/newton.h"

#include <string.h>

#include "base/vectors.h"

/* The threshold adapts within a step or two, so its first value hardly matters. Below the least,
 * the steps become shorter faster than they become cheaper. */
static const double FIRST_THRESHOLD = 100, LEAST_THRESHOLD = 20;
/* The most by which it falls and rises at a time; and by which its floor rises after a step that
 * was blocked, and after the kept groups have failed to span all directions. */
static const double FASTEST_FALL = 0.5, FASTEST_RISE = 30, AFTER_BLOCK = 3, AFTER_LOST_RANK = 10;
/* What the dropped groups would have added to u^T K u, as a share of it: the share to aim at, the
 * most with which a direction is still of use, and one that shows K to have lost rank. */
static const double AIMED_DROP = 0.15, MOST_DROP = 3, RANK_LOST = 1e3;
/* The sum of the squares of the shares by which a solve's error may move the slacks. So no slack is
 * off by more than a tenth, which is about the room that a step leaves it. */
static const double ALLOWED_ERROR = 0.01;
/* The relative theta of a fixed column or an equation. Its inverse, times the square of an entry,
 * stays far within single precision's range. */
static const double LEAST_THETA = 1e-15;

bu_status newton_create(newton *n, const scaled_model *lp, barrier_context context, arena *memory,
                        bu_error *error)
{
    heuristics *switches = context.heuristics;
    *n = (newton){.heuristics = switches,
                  .g = group_variables(lp, memory),
                  .threshold = FIRST_THRESHOLD,
                  .least_threshold = LEAST_THRESHOLD};
    n->theta = ARENA_NEW(memory, double, n->g.groups);
    n->primal_residual = ARENA_NEW(memory, double, lp->m);
    if (memory->failed)
        return OUT_OF_MEMORY(error);
    if (n->g.columns)
        TRY(normal_create(&n->normal, lp, &n->g, context, memory, error));
    n->normal.is_double = n->normal.sparse || !heuristic_is_on(switches, SINGLE_PRECISION);
    const bool is_sparse = n->normal.w.start; /* whose lines cost too little to drop */
    if (is_sparse || !heuristic_is_on(switches, CONSTRAINT_REDUCTION))
        n->threshold = n->least_threshold = INFINITY;
    return BU_OK;
}

/* K is formed for thetas relative to the columns' scale, which keeps it within single precision's
 * range. */
static double relative_theta(const newton *n, int64_t group)
{
    return larger(n->theta[group] / n->scales.column, LEAST_THETA);
}

static void factorise(newton *n, double threshold)
{
    normal_system *s = &n->normal;
    const int64_t columns = n->g.columns, rows = n->g.groups - columns;
    const bool tall = s->w.are_rows;
    double *of_columns = tall ? s->diagonal : s->weight, *of_rows = tall ? s->weight : s->diagonal;
    bool *keeps_column = tall ? s->keeps_entry : s->keeps_line,
         *keeps_row = tall ? s->keeps_line : s->keeps_entry;
    for (int64_t c = 0; c < columns; c++) {
        const double theta = relative_theta(n, c);
        keeps_column[c] = s->sparse || theta * threshold > 1;
        of_columns[c] = tall ? 1 / theta : theta;
    }
    for (int64_t i = 0; i < rows; i++) {
        const double theta = relative_theta(n, columns + i);
        keeps_row[i] = s->sparse || theta < threshold * n->scales.basic_columns;
        of_rows[i] = tall ? 1 / theta : theta;
    }
    normal_factorise(s);
    if (!s->is_double)
        use_heuristic(n->heuristics, SINGLE_PRECISION);
    if (s->terms.line_count < s->w.count || s->terms.order < s->w.length)
        use_heuristic(n->heuristics, CONSTRAINT_REDUCTION);
}

/* u is the rows' change of price times scales.column, and v the columns' change of value. */
static void pose_wide(newton *n)
{
    normal_system *s = &n->normal;
    for (int64_t c = 0; c < n->g.columns; c++)
        s->base[c] = -n->theta_r[c];
    for (int64_t i = 0; i < s->w.length; i++)
        s->rhs[i] = n->theta_r[n->g.columns + i] + n->primal_residual[i];
}

WIDEST_VECTORS static void read_wide(newton *n, newton_change change)
{
    const normal_system *s = &n->normal;
    const int64_t columns = n->g.columns;
    const double unit = 1 / n->scales.column;
#pragma omp simd
    for (int64_t c = 0; c < columns; c++) {
        change.core.price[c] = change.dual_price[c] = s->dots[c] * unit;
        change.primal_price[c] = 0;
    }
    for (int64_t k = 0; k < s->terms.line_count; k++)
        change.primal_price[s->terms.lines[k]] = change.core.price[s->terms.lines[k]];
    for (int64_t i = 0, g = columns; i < s->w.length; i++, g++) {
        change.core.activity[i] = s->sum[i];
        change.core.price[g] = change.dual_price[g] = s->u[i] * unit;
        change.primal_price[g] =
            s->keeps_entry[i] ? change.core.price[g] : (s->rhs[i] - s->sum[i]) / n->theta[g];
    }
}

/* u is the columns' change of value, and v minus the rows' change of price times scales.column. */
WIDEST_VECTORS static void pose_tall(newton *n)
{
    normal_system *s = &n->normal;
    const double *theta_r = n->theta_r + n->g.columns;
#pragma omp simd
    for (int64_t i = 0; i < s->w.count; i++)
        s->base[i] = -(theta_r[i] + n->primal_residual[i]) * s->weight[i];
    for (int64_t c = 0; c < n->g.columns; c++)
        s->rhs[c] = -n->theta_r[c] * s->diagonal[c];
}

WIDEST_VECTORS static void read_tall(newton *n, newton_change change)
{
    const normal_system *s = &n->normal;
    const int64_t columns = n->g.columns;
    const double unit = 1 / n->scales.column;
#pragma omp simd
    for (int64_t i = 0; i < s->w.count; i++) {
        change.core.activity[i] = s->dots[i];
        change.core.price[columns + i] = change.dual_price[columns + i] = -s->v[i] * unit;
        change.primal_price[columns + i] = -(s->base[i] + s->weight[i] * s->dots[i]) * unit;
    }
    for (int64_t c = 0; c < columns; c++) {
        change.core.price[c] = -s->sum[c] * unit;
        change.primal_price[c] = (s->u[c] + n->theta_r[c]) * s->diagonal[c] * unit;
        change.dual_price[c] = s->keeps_entry[c] ? change.primal_price[c] : change.core.price[c];
    }
}

/* Adapts the threshold to the last solve. False if that has dropped too much to be used. */
static bool has_groups_enough(newton *n)
{
    const double dropped = normal_dropped_share(&n->normal);
    if (dropped > RANK_LOST) {
        n->least_threshold = AFTER_LOST_RANK * n->threshold;
        n->has_uneven_leverages = true;
    }
    n->threshold =
        fmax(n->least_threshold,
             n->threshold * fmin(FASTEST_RISE, fmax(FASTEST_FALL, sqrt(dropped / AIMED_DROP))));
    return !(dropped > MOST_DROP);
}

bool newton_take_more_groups(newton *n)
{
    const normal_system *s = &n->normal;
    if (s->terms.line_count == s->w.count && s->terms.order == s->w.length)
        return false;
    n->least_threshold *= AFTER_BLOCK;
    n->threshold *= FASTEST_RISE;
    return true;
}

/* Refines the last solve, and notes how often. False if that does not converge. */
static bool has_digits_enough(newton *n, double mu)
{
    /* Every later solve repeats them, so more or slower ones cost more than double precision. */
    enum { MOST_REFINEMENTS = 2 };
    static const double GOOD_CUT = 0.1;
    const double allowed = ALLOWED_ERROR * mu * n->scales.column;
    double before = n->normal.energy;
    for (n->refinements = 0;; n->refinements++) {
        const double error = normal_find_error(&n->normal);
        if (error <= allowed)
            return n->normal.left_out == 0;
        if (!(error < GOOD_CUT * before) || n->refinements == MOST_REFINEMENTS)
            return false;
        normal_refine(&n->normal);
        before = error;
    }
}

static void solve(newton *n)
{
    (n->normal.w.are_rows ? pose_tall : pose_wide)(n);
    normal_solve(&n->normal);
}

void newton_solve_least_squares(newton *n, newton_change change)
{
    normal_system *s = &n->normal;
    for (;; s->is_double = true) {
        factorise(n, INFINITY);
        solve(n);
        if (s->is_double || (!s->left_out && normal_find_error(s) <= ALLOWED_ERROR * s->energy))
            break;
    }
    (s->w.are_rows ? read_tall : read_wide)(n, change);
}

void newton_solve_first(newton *n, double mu, newton_change change)
{
    enum { MOST_TRIES = 5 }; /* by which the threshold has risen a millionfold */
    normal_system *s = &n->normal;
    const bool was_double = s->is_double;
    for (int tries = 1; tries <= MOST_TRIES; tries++) {
        if (!n->keeps_factor)
            factorise(n, n->threshold);
        n->keeps_factor = false;
        solve(n);
        if (!has_groups_enough(n) && tries < MOST_TRIES)
            s->is_double = was_double;
        else if (has_digits_enough(n, mu) || s->is_double || tries == MOST_TRIES)
            break;
        else
            s->is_double = true;
    }
    (s->w.are_rows ? read_tall : read_wide)(n, change);
}

void newton_solve(newton *n, newton_change change)
{
    solve(n);
    for (int k = 0; k < n->refinements; k++) {
        normal_find_error(&n->normal);
        normal_refine(&n->normal);
    }
    (n->normal.w.are_rows ? read_tall : read_wide)(n, change);
}

void newton_multiply(newton *n, const double *sums, core_products products)
{
    normal_system *s = &n->normal;
    const bool tall = s->w.are_rows;
    const size_t of_columns = (size_t)n->g.columns * sizeof(double),
                 of_rows = (size_t)(n->g.groups - n->g.columns) * sizeof(double);
    memcpy(tall ? s->u : s->v, sums, of_columns);
    memcpy(tall ? s->v : s->u, products.price + n->g.columns, of_rows);
    normal_multiply(s);
    memcpy(products.price, tall ? s->sum : s->dots, of_columns);
    memcpy(products.activity, tall ? s->dots : s->sum, of_rows);
}
