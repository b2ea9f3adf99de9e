#include "bu/factors/u_lists.h"

static inline void count_entry(void *user, link_entry entry)
{
    u_lists *u = user;
    u->rows.of[entry.to].room++;
    u->columns.of[entry.from].room++;
}

static inline void place_entry(void *user, link_entry entry)
{
    u_lists *u = user;
    lists_append(&u->rows, entry.to, entry.from, entry.value);
    lists_append(&u->columns, entry.from, entry.to, entry.value);
}

bool u_lists_load(u_lists *u, sparse_lu *lu)
{
    const int32_t labels = lu->w.capacity;
    u->rows.basis = u->columns.basis = lu->basis;
    u->rows.has_values = u->columns.has_values = true;
    if (!lists_start(&u->rows, labels) || !lists_start(&u->columns, labels))
        return false;
    lu_each_in_u(lu, count_entry, u);
    if (!lists_lay_out(&u->rows, lu->m) || !lists_lay_out(&u->columns, lu->m))
        return false;
    lu_each_in_u(lu, place_entry, u);
    lu->e.cost += 10 * (double)(u->rows.used + labels);
    return true;
}

bool u_lists_reserve(u_lists *u, const sparse_lu *lu)
{
    return RESERVE(lu->basis, u->rows.of, lu->w.capacity) &&
           RESERVE(lu->basis, u->columns.of, lu->w.capacity);
}

bool u_lists_add(u_lists *u, link_entry entry)
{
    if (!lists_make_room(&u->rows, entry.to, 1) || !lists_make_room(&u->columns, entry.from, 1))
        return false;
    place_entry(u, entry);
    return true;
}
