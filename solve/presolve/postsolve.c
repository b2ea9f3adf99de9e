/* Undoes the reductions, the last first. After each, the values, the duals y, the reduced costs
 * d = c - A^T y and the basis are optimal for the problem as it was before that reduction. A row
 * that has gone counts as basic, with y = 0, until one says otherwise. */
#include "solve/presolve/presolver.h"

typedef struct solution {
    double *x, *y, *d;
    lp_basis_status *column, *row;
} solution;

/* Where a variable whose bounds are equal would rest if they were apart. */
static lp_basis_status side_for(double reduced_cost)
{
    return reduced_cost < 0 ? LP_AT_UPPER : LP_AT_LOWER;
}

static double product(const kept_entry *entries, int32_t count, const double *with)
{
    double sum = 0;
    for (const kept_entry *e = entries; e < entries + count; e++)
        sum += e->value * with[e->line];
    return sum;
}

static void release_column(solution s, const reduction *r, const kept_entry *column)
{
    const int32_t j = r->column;
    s.x[j] = r->value;
    s.d[j] = r->cost - product(column, r->kept[COLUMN], s.y);
    s.column[j] = r->side == EITHER_SIDE ? side_for(s.d[j]) : (lp_basis_status)r->side;
}

/* The least dual that gives all its columns reduced costs of the right sign. The one that needs it
 * is basic. */
static void release_forcing_row(solution s, const reduction *r, const kept_entry *row)
{
    const kept_entry *end = row + r->kept[ROW], *basic = NULL;
    double *y = &s.y[r->row];
    for (const kept_entry *e = row; e < end; e++) {
        if (beyond(r->side, *y, s.d[e->line] / e->value) > 0) {
            *y = s.d[e->line] / e->value;
            basic = e;
        }
    }
    if (!basic)
        return;
    for (const kept_entry *e = row; e < end; e++) {
        s.d[e->line] -= e->value * *y;
        s.column[e->line] = (lp_basis_status)side_through(e->value, 1 - r->side);
    }
    s.column[basic->line] = LP_BASIC;
    s.row[r->row] = (lp_basis_status)r->side;
}

/* A column that rests at a bound which is not its own is basic, and what gave it that bound is not.
 */
static void return_bounds(solution s, const reduction *r)
{
    const int32_t i = r->row, j = r->column;
    const lp_basis_status side = s.column[j];
    if (side == LP_BASIC || !r->gave[side])
        return;
    const double change = s.d[j] / r->factor;
    s.y[i] += change;
    s.d[j] = 0;
    s.column[j] = LP_BASIC;
    s.row[i] =
        r->other < 0 ? (lp_basis_status)side_through(r->factor, (int)side) : side_for(s.y[i]);
    if (r->other >= 0) {
        s.d[r->other] = -r->value * change;
        s.column[r->other] = (lp_basis_status)side_through(-r->factor / r->value, (int)side);
    }
}

static void undo_substitution(solution s, const reduction *r, const kept_entry *row)
{
    const int32_t i = r->row, j = r->column;
    s.x[j] = (r->value - product(row, r->kept[ROW], s.x)) / r->factor;
    s.d[j] = -r->factor * s.y[i];
    s.column[j] =
        s.row[i] == LP_BASIC ? LP_BASIC : (lp_basis_status)side_through(-r->factor, (int)s.row[i]);
    s.y[i] += (r->cost - product(row + r->kept[ROW], r->kept[COLUMN], s.y)) / r->factor;
    s.row[i] = side_for(s.y[i]);
}

static void split_rows(solution s, const reduction *r)
{
    const lp_basis_status side = s.row[r->row];
    if (side == LP_BASIC || !r->gave[side])
        return;
    s.row[r->other] = (lp_basis_status)side_through(r->factor, (int)side);
    s.y[r->other] = s.y[r->row] / r->factor;
    s.row[r->row] = LP_BASIC;
    s.y[r->row] = 0;
}

/* The other column goes to a bound. If that takes this one past its own, it stays there instead. */
static void split_columns(solution s, const reduction *r, const kept_entry *bounds)
{
    const int32_t j = r->column, k = r->other;
    const double sum = s.x[j], lower = bounds[SIDES + LOWER].value,
                 upper = bounds[SIDES + UPPER].value;
    const lp_basis_status status = s.column[j];
    s.d[k] = r->factor * s.d[j];
    s.column[k] = status == LP_BASIC ? lp_nearer_to_zero(lower, upper)
                                     : (lp_basis_status)side_through(r->factor, (int)status);
    s.x[k] = lp_resting_value(s.column[k], lower, upper);
    s.x[j] = sum - r->factor * s.x[k];
    for (int side = 0; status == LP_BASIC && side < SIDES; side++) {
        if (beyond(side, s.x[j], bounds[side].value) > 0) {
            s.x[j] = bounds[side].value;
            s.x[k] = (sum - s.x[j]) / r->factor;
            s.column[j] = (lp_basis_status)side;
            s.column[k] = LP_BASIC;
        }
    }
}

static void undo(solution s, const reduction *r, const kept_entry *kept)
{
    switch (r->kind) {
    case FIXED_COLUMN:
        release_column(s, r, kept);
        break;
    case FORCING_ROW:
        release_forcing_row(s, r, kept);
        break;
    case TIGHT_ROW:
        s.row[r->row] = s.row[r->row] == LP_BASIC ? LP_BASIC : (lp_basis_status)r->side;
        break;
    case BOUNDS_FROM_ROW:
        return_bounds(s, r);
        break;
    case DUPLICATE_ROW:
        split_rows(s, r);
        break;
    case DUPLICATE_COLUMN:
        split_columns(s, r, kept);
        break;
    default:
        undo_substitution(s, r, kept);
    }
}

/* The bound at which it really rests. */
static lp_basis_status true_status(lp_basis_status status, const line_set *set, int32_t k,
                                   double reduced_cost)
{
    const double lower = set->bound[LOWER][k], upper = set->bound[UPPER][k];
    return status == LP_BASIC ? status
           : lower == upper   ? side_for(reduced_cost)
                              : (lp_basis_status)(lp_resting_value(status, lower, upper) == upper);
}

static void spread_answer(const presolver *p, const lp_problem *reduced, lp_answer from, solution s)
{
    const line_set *rows = &p->lines[ROW], *columns = &p->lines[COLUMN];
    for (int32_t i = 0, at = 0; i < rows->count; at += !rows->is_gone[i++]) {
        s.y[i] = rows->is_gone[i] ? 0 : from.duals[at];
        s.row[i] = rows->is_gone[i]
                       ? LP_BASIC
                       : true_status(from.basis_status[reduced->n + at], rows, i, s.y[i]);
    }
    for (int32_t j = 0, at = 0; j < columns->count; at += !columns->is_gone[j++]) {
        if (columns->is_gone[j])
            continue;
        s.x[j] = from.values[at];
        s.d[j] = reduced->cost[at];
        for (int64_t t = reduced->start[at]; t < reduced->start[at + 1]; t++)
            s.d[j] -= reduced->value[t] * from.duals[reduced->index[t]];
        s.column[j] = true_status(from.basis_status[at], columns, j, s.d[j]);
    }
}

bu_status postsolve(const presolver *p, const lp_problem *reduced, lp_answer from, lp_answer to,
                    bu_error *error)
{
    static const kept_entry none[2 * SIDES];
    const lp_problem *original = p->original;
    arena memory = {0};
    const solution s = {to.values, to.duals, ARENA_NEW(&memory, double, original->n),
                        to.basis_status, to.basis_status + original->n};
    if (memory.failed)
        return OUT_OF_MEMORY(error);
    spread_answer(p, reduced, from, s);
    for (int64_t k = p->reduction_count - 1, kept = p->kept_count; k >= 0; k--) {
        const reduction *r = &p->reductions[k];
        kept -= r->kept[ROW] + r->kept[COLUMN];
        undo(s, r, p->kept ? p->kept + kept : none);
    }
    for (int64_t i = 0; original->maximize && i < original->m; i++)
        s.y[i] = -s.y[i];
    arena_free(&memory);
    return BU_OK;
}
