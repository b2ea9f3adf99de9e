#include "solve/certify/ray_repair.h"

#include "lp/check.h"

/* A move costs two refinements, and a ray that needs more is seldom sound. */
enum { MOST_MOVES = 24 };

static bool is_too_much(const lp_vector *line, int64_t j)
{
    return fabs(line->value[j].hi) > LP_RAY_ROUNDING / 2 * line->terms[j];
}

int64_t lp_roomiest(const lp_vector *line, const lp_vector *crossing, int64_t count)
{
    int64_t best = -1;
    double most = 0;
    for (int64_t j = 0; j < count; j++) {
        const double room = fabs(crossing->value[j].hi) * line->rounded_terms[j];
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
        if (!lp_vertex_find_row(v, j, violation.hi > 0))
            return false;
        const int64_t slack = lp_roomiest(&v->edge, &v->row, v->count);
        if (slack < 0)
            continue;
        const dd rate = dd_scale(v->row.value[slack], v->row_cost[j].hi);
        v->edge.value[slack] = dd_subtract(v->edge.value[slack], dd_divide(violation, rate));
        if (!lp_vertex_refine_edge(v))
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
        const int64_t column = lp_roomiest(&v->row, &v->edge, v->count);
        if (column < 0 || column == j)
            continue;
        v->row_cost[column] =
            dd_subtract(v->row_cost[column], dd_divide(v->row.value[j], v->edge.value[column]));
        if (!lp_vertex_refine_costs(v, v->row_cost, &v->row, LP_THOROUGH))
            return false;
    }
    return true;
}
