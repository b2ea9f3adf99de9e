/* Fixed, empty, singleton and dominated columns. */
#include "solve/presolve/presolver.h"

/* The sign of a row's dual follows from its bounds: positive at the lower one. */
static double dual_bound(const presolver *p, int32_t i, int side)
{
    return isinf(*bound_of(p, ROW, i, 1 - side)) ? 0 : side == LOWER ? -INFINITY : INFINITY;
}

/* No row and no cost objects to a move towards this bound. */
static bool may_move_to(const presolver *p, int32_t j, int side)
{
    if (beyond(side, 0, p->cost[j]) < 0)
        return false;
    FOR_LINE (e, &p->a, COLUMN, j)
        if (isfinite(*bound_of(p, ROW, e->line[ROW], side_through(e->value, side))))
            return false;
    return true;
}

static void make_tight(presolver *p, int32_t i, int side)
{
    record(p, (reduction){.kind = TIGHT_ROW, .side = (uint8_t)side, .row = i}, false, false);
    set_bound(p, ROW, i, 1 - side, *bound_of(p, ROW, i, side));
}

/* A singleton's cost drives it to its row's bound, unless a bound of its own comes first. */
static void examine_singleton(presolver *p, int32_t j)
{
    const linked_entry *e = linked_first(&p->a, COLUMN, j);
    const int32_t i = e->line[ROW];
    const double dual = p->cost[j] / e->value;
    const int side =
        dual > 0 || (dual == 0 && isfinite(*bound_of(p, ROW, i, LOWER))) ? LOWER : UPPER;
    const int own_side = side_through(e->value, side);
    if (!is_fixed(p, ROW, i) && isfinite(*bound_of(p, ROW, i, side)) &&
        is_bound_implied(p, j, own_side)) {
        set_bound(p, COLUMN, j, own_side, own_side == LOWER ? -INFINITY : INFINITY);
        make_tight(p, i, side);
    }
    if (is_fixed(p, ROW, i) && !substitute_free_column(p, j) && p->takes_slacks)
        make_slack(p, j);
}

void examine_column(presolver *p, int32_t j)
{
    const int32_t count = p->a.count[COLUMN][j];
    const int nearer =
        lp_nearer_to_zero(*bound_of(p, COLUMN, j, LOWER), *bound_of(p, COLUMN, j, UPPER));
    if (is_fixed(p, COLUMN, j) || (!count && p->cost[j] == 0)) {
        fix_column(p, j, nearer);
        return;
    }
    for (int side = 0; side < SIDES; side++) {
        if (fabs(*bound_of(p, COLUMN, j, side)) < LP_FAR && may_move_to(p, j, side)) {
            fix_column(p, j, side);
            return;
        }
    }
    if (count == 1)
        examine_singleton(p, j);
    else
        substitute_free_column(p, j);
}

/* A singleton with no bound on one side has a reduced cost of known sign, which bounds its row's
 * dual. */
static void bound_duals(const presolver *p, double *const dual[SIDES])
{
    for (int32_t i = 0; i < p->lines[ROW].count; i++)
        for (int side = 0; side < SIDES; side++)
            dual[side][i] = dual_bound(p, i, side);
    for (int32_t j = 0; j < p->lines[COLUMN].count; j++) {
        const linked_entry *e = linked_first(&p->a, COLUMN, j);
        for (int side = 0; p->a.count[COLUMN][j] == 1 && side < SIDES; side++) {
            const int of_dual = side_through(e->value, side);
            double *bound = &dual[of_dual][e->line[ROW]];
            if (isinf(*bound_of(p, COLUMN, j, side)) &&
                beyond(of_dual, *bound, p->cost[j] / e->value) > 0)
                *bound = p->cost[j] / e->value;
        }
    }
}

/* Whether its reduced cost, with any such duals, holds it at this bound. */
static bool is_dominated(const presolver *p, double *const dual[SIDES], int32_t j, int side)
{
    static const double MARGIN = 1e-9; /* as a share of the terms */
    double reduced = p->cost[j], terms = fabs(reduced);
    FOR_LINE (e, &p->a, COLUMN, j) {
        const double term = e->value * dual[side_through(e->value, 1 - side)][e->line[ROW]];
        if (isinf(term))
            return false;
        reduced -= term;
        terms += fabs(term);
    }
    return beyond(side, 0, reduced) > MARGIN * terms;
}

void fix_dominated_columns(presolver *p)
{
    arena memory = {0};
    const int32_t m = p->lines[ROW].count;
    double *const dual[SIDES] = {ARENA_NEW(&memory, double, m), ARENA_NEW(&memory, double, m)};
    p->memory.failed |= memory.failed;
    if (!memory.failed)
        bound_duals(p, dual);
    for (int32_t j = 0; j < p->lines[COLUMN].count && !p->memory.failed; j++)
        for (int side = 0; side < SIDES && !p->lines[COLUMN].is_gone[j]; side++)
            if (fabs(*bound_of(p, COLUMN, j, side)) < LP_FAR && is_dominated(p, dual, j, side))
                fix_column(p, j, side);
    arena_free(&memory);
}
