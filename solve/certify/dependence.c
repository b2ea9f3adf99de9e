#include "solve/certify/dependence.h"

#include "lp/check.h"

/* No change of units removes a growth as large as this, and one rounding may cause it. */
static const double SINGULAR_GROWTH = 0x1p50;

/* A move costs two refinements, and a ray that needs more is seldom sound. Each step of the power
 * method gains a factor of SINGULAR_GROWTH on a singular basis, so three leave no doubt. */
enum { MOST_MOVES = 24, POWER_STEPS = 3 };

static bool is_too_much(const lp_vector *line, int64_t j)
{
    return fabs(line->value[j].hi) > LP_RAY_ROUNDING / 2 * line->terms[j];
}

/* The sum of `line` whose rounding weighs most in the entry that `crossing` belongs to; or -1. */
static int64_t roomiest(const lp_vector *line, const lp_vector *crossing, int64_t count)
{
    int64_t best = -1;
    double most = 0;
    for (int64_t j = 0; j < count; j++) {
        const double room = fabs(crossing->value[j].hi) * line->terms[j];
        if (room > most) {
            most = room;
            best = j;
        }
    }
    return best;
}

bool lp_repair_edge(lp_vertex *v)
{
    for (int64_t k = 0, moves = 0; k < v->problem->m && moves < MOST_MOVES; k++) {
        const int64_t j = v->basis.basic[k];
        const dd violation = v->edge.value[j];
        if (!is_too_much(&v->edge, j) || !isfinite(lp_vertex_room(v, j, violation.hi)))
            continue;
        moves++;
        if (!lp_vertex_find_row(v, j))
            return false;
        const int64_t slack = roomiest(&v->edge, &v->row, v->count);
        if (slack < 0)
            continue;
        const dd rate = dd_scale(v->row.value[slack], v->row_cost[j].hi);
        v->edge.value[slack] = dd_subtract(v->edge.value[slack], dd_divide(violation, rate));
        if (!lp_refine_values(&v->basis, &v->edge, LP_THOROUGH))
            return false;
    }
    return true;
}

bool lp_repair_row(lp_vertex *v)
{
    for (int64_t j = 0, moves = 0; j < v->count && moves < MOST_MOVES; j++) {
        if (!is_too_much(&v->row, j) || lp_dual_infeasibility(v, &v->row, j) == 0)
            continue;
        moves++;
        if (!lp_vertex_find_edge(v, j, 1))
            return false;
        const int64_t column = roomiest(&v->row, &v->edge, v->count);
        if (column < 0 || column == j)
            continue;
        v->row_cost[column] =
            dd_subtract(v->row_cost[column], dd_divide(v->row.value[j], v->edge.value[column]));
        if (!lp_refine_reduced_costs(&v->basis, v->row_cost, &v->row, LP_THOROUGH))
            return false;
    }
    return true;
}

/* The power method for the spectral radius of |B^-1| |B|, with random signs: each solve has the
 * terms of the last as its right-hand side. */
static bool terms_grow(lp_vertex *v)
{
    const int64_t n = v->problem->n;
    double *before = v->row.terms;
    for (int step = 0; step < POWER_STEPS; step++) {
        for (int64_t j = 0; j < v->count; j++) {
            before[j] = j < n ? 0 : step ? v->edge.terms[j] : v->unit[j];
            v->edge.value[j] = dd_of(before[j] * lp_random_share(&v->basis));
        }
        if (!lp_refine_values(&v->basis, &v->edge, LP_QUICK))
            return false;
    }
    for (int64_t j = n; j < v->count; j++)
        if (before[j] > 0 && v->edge.terms[j] > SINGULAR_GROWTH * before[j] &&
            !lp_vertex_is_basic(v, j))
            return true;
    return false;
}

/* By then the edge is the basis's null vector, and any of its variables may leave. */
bool lp_find_dependence(lp_vertex *v, lp_repair *repair)
{
    if (!terms_grow(v))
        return false;
    double most = 0;
    for (int64_t k = 0; k < v->problem->m; k++) {
        const int64_t j = v->basis.basic[k];
        const double size = fabs(v->edge.value[j].hi) / v->unit[j];
        if (j < v->problem->n && size > most) {
            most = size;
            repair->leaving = j;
        }
    }
    if (most == 0 || !lp_vertex_find_row(v, repair->leaving))
        return false;
    repair->slack = roomiest(&v->edge, &v->row, v->count);
    return repair->slack >= 0;
}
