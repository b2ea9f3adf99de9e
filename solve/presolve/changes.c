/* The changes that reductions are made of. */
#include "solve/presolve/presolver.h"

/* A longer line waits for the next pass, or each change in it would cost a walk along it. */
enum { LONGEST_QUEUED = 24 };

void touch(presolver *p, axis along, int32_t k)
{
    line_set *set = &p->lines[along];
    set->is_due[k] = true;
    if (along == ROW)
        p->has_activity[k] = false;
    if (!set->is_queued[k] && p->a.count[along][k] <= LONGEST_QUEUED) {
        set->is_queued[k] = true;
        set->queue[set->queued++] = k;
    }
}

void keep(presolver *p, int32_t line, double value)
{
    if (p->kept_count < p->kept_capacity ||
        grow_array(&p->kept, &p->kept_capacity, p->kept_count + 1, sizeof *p->kept))
        p->kept[p->kept_count++] = (kept_entry){line, value};
    else
        p->memory.failed = true;
}

void record(presolver *p, reduction r, bool keeps_row, bool keeps_column)
{
    const int32_t lines[AXES] = {r.row, r.column};
    for (axis along = ROW; along < AXES; along++) {
        if (!(along == ROW ? keeps_row : keeps_column))
            continue;
        FOR_LINE (e, &p->a, along, lines[along]) {
            if (e->line[!along] == lines[!along])
                continue;
            keep(p, e->line[!along], e->value);
            r.kept[along]++;
        }
    }
    if (grow_array(&p->reductions, &p->reduction_capacity, p->reduction_count + 1, sizeof r))
        p->reductions[p->reduction_count++] = r;
    else
        p->memory.failed = true;
}

void remove_line(presolver *p, axis along, int32_t k)
{
    FOR_LINE (e, &p->a, along, k) {
        const int32_t crossing = e->line[!along];
        linked_remove(&p->a, e);
        touch(p, !along, crossing);
    }
    p->lines[along].is_gone[k] = true;
    p->removed++;
}

double difference(double a, double b)
{
    static const double DATA_NOISE = 1e-7; /* the usual tolerance */
    const double result = a - b;
    return isfinite(a) &&
                   fabs(result) <= (result == rint(result) ? PRESOLVE_NOISE : DATA_NOISE) * fabs(a)
               ? 0
               : result;
}

void shift_row(presolver *p, int32_t i, double amount)
{
    for (int side = 0; side < SIDES; side++)
        *bound_of(p, ROW, i, side) = difference(*bound_of(p, ROW, i, side), amount);
}

void fix_column(presolver *p, int32_t j, int side)
{
    const double value =
        lp_resting_value((lp_basis_status)(side == UPPER), *bound_of(p, COLUMN, j, LOWER),
                         *bound_of(p, COLUMN, j, UPPER));
    record(p,
           (reduction){.kind = FIXED_COLUMN,
                       .side = is_fixed(p, COLUMN, j) ? EITHER_SIDE : (uint8_t)side,
                       .row = -1,
                       .column = j,
                       .value = value,
                       .cost = p->cost[j]},
           false, true);
    FOR_LINE (e, &p->a, COLUMN, j)
        if (value != 0)
            shift_row(p, e->line[ROW], e->value * value);
    p->offset += p->cost[j] * value;
    remove_line(p, COLUMN, j);
}

void set_bound(presolver *p, axis along, int32_t k, int side, double bound)
{
    *bound_of(p, along, k, side) = bound;
    touch(p, along, k);
    FOR_LINE (e, &p->a, along, k)
        touch(p, !along, e->line[!along]);
}

bool tighten(presolver *p, axis along, int32_t k, const double bounds[SIDES], bool gave[SIDES])
{
    double tight[SIDES];
    for (int side = 0; side < SIDES; side++) {
        const double old = *bound_of(p, along, k, side);
        gave[side] = isfinite(bounds[side]) &&
                     beyond(side, old, bounds[side]) > PRESOLVE_NOISE * fabs(bounds[side]);
        tight[side] = gave[side] ? bounds[side] : old;
    }
    const double width = difference(tight[UPPER], tight[LOWER]);
    if (!(width >= 0))
        return false;
    if (width == 0)
        tight[gave[UPPER] ? UPPER : LOWER] = tight[gave[UPPER] ? LOWER : UPPER];
    for (int side = 0; side < SIDES; side++)
        if (gave[side])
            set_bound(p, along, k, side, tight[side]);
    return true;
}
