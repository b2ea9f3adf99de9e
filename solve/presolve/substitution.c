/* An equation expresses one of its columns by the others: x_j = (b - sum of a_k x_k) / a_j. That
 * needs no bounds on x_j. They may follow from its rows, or move to the one other column of a
 * doubleton, or, if x_j is in no other row, become the row's own. */
#include "solve/presolve/presolver.h"

/* The pivot's least share of the largest entry in its row or else in its column; and of that in a
 * row that passes its bounds on. */
static const double PIVOT_SHARE = 0.01, LEAST_PIVOT_SHARE = 1e-3;

enum {
    MOST_FILL = 2,      /* entries that a substitution may add to the matrix */
    MOST_PRODUCTS = 400 /* of an entry of its row and one of its column */
};

/* Whether the entry's row keeps its column within the bound on this side. */
static bool implies_bound(presolver *p, const linked_entry *e, int side)
{
    const int of_row = side_through(e->value, side), of_rest = 1 - of_row;
    const double limit = *bound_of(p, ROW, e->line[ROW], of_row);
    const activity *reach = isfinite(limit) ? activity_of(p, e->line[ROW]) : NULL;
    const double own = e->value * *bound_of(p, COLUMN, e->line[COLUMN], 1 - side);
    if (!reach || reach->unbounded[of_rest] > !isfinite(own))
        return false;
    const double rest = reach->sum[of_rest] - (isfinite(own) ? own : 0),
                 at_bound = e->value * *bound_of(p, COLUMN, e->line[COLUMN], side);
    return beyond(of_row, limit - rest, at_bound) <= PRESOLVE_NOISE * (fabs(limit) + fabs(rest)) &&
           reach->size[of_rest] < LP_FAR;
}

bool is_bound_implied(presolver *p, int32_t j, int side)
{
    bool is_implied = isinf(*bound_of(p, COLUMN, j, side));
    FOR_LINE (e, &p->a, COLUMN, j)
        is_implied = is_implied || implies_bound(p, e, side);
    return is_implied;
}

static bool is_implied_free(presolver *p, int32_t j)
{
    return is_bound_implied(p, j, LOWER) && is_bound_implied(p, j, UPPER);
}

static double share_in_line(const presolver *p, const linked_entry *pivot, axis along)
{
    double largest = 0;
    FOR_LINE (e, &p->a, along, pivot->line[along])
        largest = larger(largest, fabs(e->value));
    return fabs(pivot->value) / largest;
}

static int64_t products_of(const presolver *p, const linked_entry *pivot)
{
    return (int64_t)(p->a.count[ROW][pivot->line[ROW]] - 1) *
           (p->a.count[COLUMN][pivot->line[COLUMN]] - 1);
}

static bool fills_little(const presolver *p, const linked_entry *pivot)
{
    const int32_t i = pivot->line[ROW], j = pivot->line[COLUMN];
    int64_t room = MOST_FILL + p->a.count[ROW][i] + p->a.count[COLUMN][j] - 1;
    if (products_of(p, pivot) <= room)
        return true;
    FOR_LINE (down, &p->a, COLUMN, j)
        FOR_LINE (across, &p->a, ROW, i)
            if (!linked_find(&p->a, down->line[ROW], across->line[COLUMN]) && --room < 0)
                return false;
    return true;
}

/* Records the reduction, and moves the column's cost to the rest of the row. */
static void begin(presolver *p, reduction_kind kind, linked_entry pivot)
{
    const int32_t i = pivot.line[ROW], j = pivot.line[COLUMN];
    const double rhs = *bound_of(p, ROW, i, LOWER), dual = p->cost[j] / pivot.value;
    record(p,
           (reduction){.kind = (uint8_t)kind,
                       .row = i,
                       .column = j,
                       .factor = pivot.value,
                       .value = rhs,
                       .cost = p->cost[j]},
           true, true);
    p->offset += dual * rhs;
    FOR_LINE (e, &p->a, ROW, i)
        p->cost[e->line[COLUMN]] = difference(p->cost[e->line[COLUMN]], dual * e->value);
}

static void subtract_from_entry(presolver *p, int32_t i, int32_t j, double amount)
{
    linked_entry *e = linked_find(&p->a, i, j);
    if (!e)
        linked_add(&p->a, i, j, -amount);
    else if ((e->value = difference(e->value, amount)) == 0)
        linked_remove(&p->a, e);
}

static void substitute(presolver *p, linked_entry pivot)
{
    const int32_t i = pivot.line[ROW], j = pivot.line[COLUMN];
    const double rhs = *bound_of(p, ROW, i, LOWER);
    p->memory.failed |= !linked_reserve(&p->a, products_of(p, &pivot));
    begin(p, SUBSTITUTION, pivot);
    if (p->memory.failed)
        return;
    const reduction *made = &p->reductions[p->reduction_count - 1];
    const kept_entry *column = p->kept + p->kept_count - made->kept[COLUMN],
                     *row = column - made->kept[ROW];
    remove_line(p, ROW, i);
    remove_line(p, COLUMN, j);
    for (const kept_entry *down = column; down < column + made->kept[COLUMN]; down++) {
        const double multiplier = down->value / pivot.value;
        shift_row(p, down->line, multiplier * rhs);
        for (const kept_entry *across = row; across < column; across++)
            subtract_from_entry(p, down->line, across->line, multiplier * across->value);
    }
}

bool substitute_free_column(presolver *p, int32_t j)
{
    const linked_entry *best = NULL;
    bool has_equation = false;
    FOR_LINE (e, &p->a, COLUMN, j)
        has_equation |= is_fixed(p, ROW, e->line[ROW]) && products_of(p, e) <= MOST_PRODUCTS;
    if (!has_equation || !is_implied_free(p, j))
        return false;
    FOR_LINE (e, &p->a, COLUMN, j)
        if (is_fixed(p, ROW, e->line[ROW]) &&
            products_of(p, e) <= (best ? products_of(p, best) - 1 : MOST_PRODUCTS) &&
            (share_in_line(p, e, COLUMN) >= PIVOT_SHARE || share_in_line(p, e, ROW) >= PIVOT_SHARE))
            best = e;
    if (!best || !fills_little(p, best))
        return false;
    substitute(p, *best);
    return true;
}

/* The bounds of (rhs - the entry's term) / divisor. */
static void bounds_of_rest(const presolver *p, linked_entry e, double divisor, double bounds[SIDES])
{
    const double rhs = *bound_of(p, ROW, e.line[ROW], LOWER);
    for (int side = 0; side < SIDES; side++)
        bounds[side] =
            difference(rhs, e.value * *bound_of(p, COLUMN, e.line[COLUMN],
                                                side_through(-e.value / divisor, side))) /
            divisor;
}

/* The shorter column goes, unless its entry is far the smaller. */
void substitute_doubleton(presolver *p, int32_t i)
{
    linked_entry gone = *linked_first(&p->a, ROW, i), stays = p->a.entries[gone.next[ROW]];
    const double ratio = fabs(gone.value / stays.value);
    if (ratio < LEAST_PIVOT_SHARE ||
        (ratio * LEAST_PIVOT_SHARE <= 1 &&
         p->a.count[COLUMN][gone.line[COLUMN]] > p->a.count[COLUMN][stays.line[COLUMN]])) {
        const linked_entry other = gone;
        gone = stays;
        stays = other;
    }
    reduction r = {.kind = BOUNDS_FROM_ROW,
                   .row = i,
                   .column = stays.line[COLUMN],
                   .other = gone.line[COLUMN],
                   .factor = stays.value,
                   .value = gone.value};
    double bounds[SIDES];
    bounds_of_rest(p, gone, stays.value, bounds);
    if (!tighten(p, COLUMN, r.column, bounds, r.gave))
        return;
    if (r.gave[LOWER] || r.gave[UPPER])
        record(p, r, false, false);
    substitute(p, gone);
}

void make_slack(presolver *p, int32_t j)
{
    const linked_entry pivot = *linked_first(&p->a, COLUMN, j);
    double bounds[SIDES];
    if (share_in_line(p, &pivot, ROW) < LEAST_PIVOT_SHARE)
        return;
    bounds_of_rest(p, pivot, 1, bounds);
    begin(p, SLACK_COLUMN, pivot);
    remove_line(p, COLUMN, j);
    *bound_of(p, ROW, pivot.line[ROW], LOWER) = bounds[LOWER];
    set_bound(p, ROW, pivot.line[ROW], UPPER, bounds[UPPER]);
}
