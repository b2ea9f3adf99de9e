/* A column or a row with one entry left is a pivot that changes no other entry. Mispredicted
 * branches would take most of the time here. So an item is written to the end of a list in any
 * case, and counted only if it belongs there. */
#include <string.h>

#include "bu/factors/elimination.h"
#include "bu/factors/singular.h"

enum { NONE = -1 };

/* The entries that are in no row or column of a lone entry. They wait in `lower`, by columns. */
typedef struct active_part {
    const link_entry *entries;
    int32_t columns;
    int32_t *column;                 /* the list of those */
    int32_t *first, *end;            /* of each column's entries */
    int32_t *last_in_row, *previous; /* the entries of each row, as a chain */
} active_part;

/* The slacks and their like. Lists the other columns, and returns their entries. */
static int64_t take_lone_entries(elimination *e, const bu_packed *b, active_part *a)
{
    int32_t *restrict lone = e->waiting, *restrict other = a->column, lones = 0, others = 0;
    int64_t entries = 0;
    for (int32_t j = 0, m = e->m; j < m; j++) {
        lone[lones] = other[others] = j;
        lones += b[j].count == 1;
        others += b[j].count != 1;
        entries += b[j].count;
    }
    for (int32_t c = 0; c < lones; c++) {
        const int32_t j = lone[c], i = b[j].rows[0];
        if (e->rows.label_of[i] == UNLABELLED && fabs(b[j].values[0]) > LEAST_DIVISOR)
            take_pivot(e, i, j, b[j].values[0]);
        else
            other[others++] = j;
    }
    a->columns = others;
    return entries - e->pivots;
}

/* Entries in the rows of the lone entries belong to U. */
static void gather_active_part(elimination *e, const bu_packed *b, const active_part *a)
{
    link_entry *restrict upper = e->upper.entries, *restrict active = e->lower.entries;
    const int32_t *label_of = e->rows.label_of;
    int32_t actives = 0;
    for (int32_t c = 0; c < a->columns; c++) {
        const int32_t j = a->column[c];
        const bu_packed column = b[j];
        a->first[j] = actives;
        for (int64_t t = 0; t < column.count; t++) {
            const link_entry entry = {column.values[t], column.rows[t], j};
            const bool is_left = label_of[entry.to] == UNLABELLED;
            *upper = entry;
            active[actives] = entry;
            upper += !is_left;
            actives += is_left;
        }
        a->end[j] = actives;
        e->count[j] = actives - a->first[j];
        e->mask[j] = 0;
    }
    e->upper.count = upper - e->upper.entries;
    e->lower.count = actives;
    memset(a->last_in_row, NONE, (size_t)e->m * sizeof(int32_t));
    memset(e->row_count, 0, (size_t)e->m * sizeof(int32_t));
    memset(e->row_mask, 0, (size_t)e->m * sizeof(int32_t));
    for (int32_t at = 0; at < actives; at++) {
        const int32_t i = active[at].to;
        a->previous[at] = a->last_in_row[i];
        a->last_in_row[i] = at;
        e->row_count[i]++;
        e->row_mask[i] ^= at;
        e->mask[active[at].from] ^= at;
    }
}

static inline bool try_pivot(elimination *e, link_entry entry)
{
    if (fabs(entry.value) <= LEAST_DIVISOR)
        return false;
    take_pivot(e, entry.to, entry.from, entry.value);
    return true;
}

static void take_columns(elimination *e, const active_part *a)
{
    int32_t *restrict waiting = e->waiting, *restrict count = e->count, *restrict mask = e->mask;
    int32_t end = 0;
    for (int32_t c = 0; c < a->columns; c++)
        end += count[waiting[end] = a->column[c]] == 1;
    for (int32_t next = 0; next < end; next++) {
        const int32_t j = waiting[next], pivot = mask[j];
        if (count[j] != 1 || !try_pivot(e, a->entries[pivot]))
            continue;
        const int32_t i = a->entries[pivot].to;
        e->row_count[i] = 0;
        for (int32_t at = a->last_in_row[i]; at != NONE; at = a->previous[at]) {
            const int32_t other = waiting[end] = a->entries[at].from;
            mask[other] ^= at;
            end += --count[other] == 1;
        }
    }
}

/* A column singleton has no entry in a row that is left, so those rows' counts are still right. */
static void take_rows(elimination *e, const active_part *a)
{
    int32_t *restrict waiting = e->waiting, *restrict count = e->row_count;
    int32_t *restrict mask = e->row_mask, end = 0;
    for (int32_t i = 0, m = e->m; i < m; i++)
        end += count[waiting[end] = i] == 1;
    for (int32_t next = 0; next < end; next++) {
        const int32_t i = waiting[next], pivot = mask[i];
        if (count[i] != 1 || !try_pivot(e, a->entries[pivot]))
            continue;
        const int32_t j = a->entries[pivot].from;
        for (int32_t at = a->first[j], last = a->end[j]; at < last; at++) {
            const int32_t other = waiting[end] = a->entries[at].to;
            mask[other] ^= at;
            end += --count[other] == 1;
        }
    }
}

/* An entry belongs to U if its row was taken before its column. Pivots are dropped. */
static void hand_over_to_u(elimination *e)
{
    link_entry *restrict upper = e->upper.entries + e->upper.count, *kept = e->lower.entries;
    const link_entry *end = e->lower.entries + e->lower.count;
    for (const link_entry *at = e->lower.entries; at < end; at++) {
        const link_entry entry = *at;
        const uint32_t row = (uint32_t)e->rows.label_of[entry.to],
                       column = (uint32_t)e->columns.label_of[entry.from];
        *upper = entry;
        *kept = entry;
        upper += row < column;
        kept += (row > column) | (row == (uint32_t)UNLABELLED);
    }
    e->upper.count = upper - e->upper.entries;
    e->lower.count = kept - e->lower.entries;
}

bool eliminate_singletons(elimination *e, const bu_packed *b)
{
    /* Markowitz's rule has no use for these arrays yet. */
    active_part a = {.column = e->pivot_column,
                     .first = e->column_buckets.next,
                     .end = e->column_buckets.previous,
                     .last_in_row = e->place};
    e->pivots = 0;
    memset(e->rows.label_of, UNLABELLED, (size_t)e->m * sizeof(int32_t));
    memset(e->columns.label_of, UNLABELLED, (size_t)e->m * sizeof(int32_t));
    const int64_t entries = take_lone_entries(e, b, &a);
    e->cost = 30.0 * e->m + 30.0 * (double)entries;
    if (!links_fit(e->basis, entries) || !RESERVE(e->basis, e->lower.entries, entries + 1) ||
        !RESERVE(e->basis, e->upper.entries, entries + 1) ||
        !RESERVE(e->basis, e->by_row.index, entries))
        return false;
    a.entries = e->lower.entries;
    a.previous = e->by_row.index;
    gather_active_part(e, b, &a);
    take_columns(e, &a);
    if (e->pivots < e->m)
        take_rows(e, &a);
    hand_over_to_u(e);
    return true;
}
