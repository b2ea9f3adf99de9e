/* Solves with an ordered U on a vector that has filled in. Most columns are short, and their lists
 * lie all over the memory. So those that have stayed in place since the last such solve are copied
 * into one array, on which a plain loop is several times faster. A column that then moves or
 * changes is zeroed there, and taken from its list again. */
#include <string.h>

#include "bu/factors/ordered_u.h"

/* In the time that the plain loop takes for a column. */
enum { COST_OF_LIST = 6, COST_OF_COPYING = 8 };

void ordered_forget_copy(ordered_u *u)
{
    column_copy *c = &u->copy;
    memset(c->holds, 0, (size_t)(c->end / 64 + 1) * sizeof *c->holds);
    c->end = c->settled = c->zeroed = 0;
    c->waste = 0;
}

static void zero_outdated_columns(ordered_u *u)
{
    column_copy *c = &u->copy;
    for (int32_t word = 0; word <= c->end / 64; word++) {
        uint64_t bits = c->holds[word] & (~u->taken[word] | c->changed[word]);
        c->holds[word] &= ~bits;
        for (; bits; bits &= bits - 1, c->zeroed++) {
            const int32_t *start = c->start + 64L * word + first_bit(bits);
            for (int32_t t = start[0]; t < start[1]; t++)
                c->links[t].value = 0;
        }
        const uint64_t below_end = word < c->end / 64 ? UINT64_MAX : ~bits_from((uint32_t)c->end);
        c->waste += COST_OF_LIST *
                    (int64_t)__builtin_popcountll(u->taken[word] & ~c->holds[word] & below_end);
    }
    c->waste += c->zeroed;
}

/* It stops early if the array is full. */
static void copy_settled_columns(ordered_u *u)
{
    column_copy *c = &u->copy;
    const lists *columns = &u->lists.columns;
    for (int32_t used = c->start[c->end]; c->end < c->settled; c->start[++c->end] = used) {
        if (!has_bit(u->taken, c->end))
            continue;
        const int32_t label = u->label_at[c->end];
        const list column = columns->of[label];
        if (column.count > c->room - used) {
            c->waste += COST_OF_LIST * (int64_t)(c->settled - c->end);
            return;
        }
        for (int64_t t = column.first; t < column.first + column.count; t++)
            c->links[used++] = (link_entry){columns->value[t], columns->index[t], label};
        set_bit(c->holds, c->end);
        clear_bit(c->changed, c->end);
    }
}

static inline void update_copy(ordered_u *u)
{
    column_copy *c = &u->copy;
    const int32_t settled = c->settled;
    zero_outdated_columns(u);
    if (c->waste > COST_OF_COPYING * (int64_t)u->count)
        ordered_forget_copy(u);
    c->settled = settled;
    copy_settled_columns(u);
    c->settled = u->end;
}

static inline const link_entry *links_at(const column_copy *c, int32_t position)
{
    return c->links + c->start[min64(position, c->end)];
}

WIDEST_FUSED_VECTORS void ordered_dense_solve(ordered_u *u, int32_t end)
{
    update_copy(u);
    const column_copy copy = u->copy;
    const lists columns = u->lists.columns;
    double *value = u->lu->w.value;
    const link_entry *e = links_at(&copy, end);
    uint64_t ahead = ~bits_from((uint32_t)end);
    for (int32_t word = end / 64; word >= 0; word--, ahead = UINT64_MAX) {
        for (uint64_t bits = u->taken[word] & ~copy.holds[word] & ahead; bits;) {
            const int32_t position = 64 * word + last_bit(bits);
            bits &= ~(UINT64_C(1) << last_bit(bits));
            for (const link_entry *first = links_at(&copy, position); e > first; e--)
                value[e[-1].to] -= e[-1].value * value[e[-1].from];
            substitute(value, &columns, u->label_at[position], u->lu->w.tiny);
        }
    }
    for (; e > copy.links; e--)
        value[e[-1].to] -= e[-1].value * value[e[-1].from];
}

WIDEST_FUSED_VECTORS void ordered_dense_solve_t(ordered_u *u)
{
    update_copy(u);
    const column_copy copy = u->copy;
    const lists columns = u->lists.columns;
    double *value = u->lu->w.value;
    const link_entry *e = copy.links;
    for (int32_t word = 0; word <= u->end / 64; word++) {
        for (uint64_t bits = u->taken[word] & ~copy.holds[word]; bits; bits &= bits - 1) {
            const int32_t position = 64 * word + first_bit(bits), label = u->label_at[position];
            for (const link_entry *end = links_at(&copy, position); e < end; e++)
                value[e->from] -= e->value * value[e->to];
            const list column = columns.of[label];
            double sum = value[label];
            for (int64_t t = column.first; t < column.first + column.count; t++)
                sum -= columns.value[t] * value[columns.index[t]];
            value[label] = sum;
        }
    }
    for (const link_entry *end = links_at(&copy, u->end); e < end; e++)
        value[e->from] -= e->value * value[e->to];
}
