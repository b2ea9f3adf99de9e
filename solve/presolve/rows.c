/* Empty, singleton, redundant and forcing rows. */
#include "solve/presolve/presolver.h"

/* A longer row is summed at most once in a pass, besides when it is examined. */
enum { SHORT_ROW = 64 };

static const activity *sum_row(presolver *p, int32_t i)
{
    activity found = {0};
    if (p->has_activity[i])
        return &p->activities[i];
    FOR_LINE (e, &p->a, ROW, i) {
        for (int side = 0; side < SIDES; side++) {
            const double term =
                e->value * *bound_of(p, COLUMN, e->line[COLUMN], side_through(e->value, side));
            found.unbounded[side] += !isfinite(term);
            found.sum[side] += isfinite(term) ? term : 0;
            found.size[side] += isfinite(term) ? fabs(term) : 0;
        }
    }
    p->has_activity[i] = true;
    p->activities[i] = found;
    return &p->activities[i];
}

const activity *activity_of(presolver *p, int32_t i)
{
    if (p->has_activity[i] || p->a.count[ROW][i] <= SHORT_ROW)
        return sum_row(p, i);
    if (p->summed_in[i] == p->pass)
        return NULL;
    p->summed_in[i] = p->pass;
    return sum_row(p, i);
}

static void make_bounds(presolver *p, int32_t i)
{
    const linked_entry e = *linked_first(&p->a, ROW, i);
    reduction r = {.kind = BOUNDS_FROM_ROW,
                   .row = i,
                   .column = e.line[COLUMN],
                   .other = -1,
                   .factor = e.value};
    const double bounds[SIDES] = {*bound_of(p, ROW, i, side_through(e.value, LOWER)) / e.value,
                                  *bound_of(p, ROW, i, side_through(e.value, UPPER)) / e.value};
    if (!tighten(p, COLUMN, r.column, bounds, r.gave))
        return;
    record(p, r, false, false);
    remove_line(p, ROW, i);
}

/* The row's terms can only just reach its bound on this side. */
static void force(presolver *p, int32_t i, int side)
{
    record(p, (reduction){.kind = FORCING_ROW, .side = (uint8_t)side, .row = i, .column = -1}, true,
           false);
    FOR_LINE (e, &p->a, ROW, i)
        fix_column(p, e->line[COLUMN], side_through(e->value, 1 - side));
    remove_line(p, ROW, i);
}

void examine_row(presolver *p, int32_t i)
{
    const activity reach = *sum_row(p, i);
    bool can_bind[SIDES];
    for (int side = 0; side < SIDES; side++) {
        const double bound = *bound_of(p, ROW, i, side);
        can_bind[side] = isfinite(bound) &&
                         (reach.unbounded[side] ||
                          beyond(side, reach.sum[side], bound) > PRESOLVE_NOISE * reach.size[side]);
    }
    if (!can_bind[LOWER] && !can_bind[UPPER]) {
        remove_line(p, ROW, i);
        return;
    }
    if (p->a.count[ROW][i] == 1) {
        make_bounds(p, i);
        return;
    }
    for (int side = 0, other = 1; side < SIDES; side++, other--) {
        if (!reach.unbounded[other] && fabs(reach.sum[other] - *bound_of(p, ROW, i, side)) <=
                                           PRESOLVE_NOISE * reach.size[other]) {
            force(p, i, side);
            return;
        }
    }
    for (int side = 0; side < SIDES; side++)
        if (!can_bind[side] && isfinite(*bound_of(p, ROW, i, side)) && !is_fixed(p, ROW, i))
            set_bound(p, ROW, i, side, side == LOWER ? -INFINITY : INFINITY);
    if (p->a.count[ROW][i] == 2 && is_fixed(p, ROW, i))
        substitute_doubleton(p, i);
}
