/* A column or a row with one entry left is a pivot that changes no other entry. */
#include <string.h>

#include "bu/factors/elimination.h"
#include "bu/factors/singular.h"

static bool row_is_left(const elimination *e, int32_t i)
{
    return e->rows.label_of[i] == UNLABELLED;
}

static bool column_is_left(const elimination *e, int32_t j)
{
    return e->columns.label_of[j] == UNLABELLED;
}

/* Its entries in earlier rows belong to U, and those in later ones to L. */
static bool try_pivot(elimination *e, int32_t row, int32_t j, bu_packed column)
{
    int64_t at = 0;
    while (column.rows[at] != row)
        at++;
    if (fabs(column.values[at]) <= LEAST_DIVISOR)
        return false;
    for (int64_t t = 0; t < column.count; t++) {
        if (!row_is_left(e, column.rows[t]))
            add_link(&e->upper, column.rows[t], j, column.values[t]);
        else if (t != at)
            add_link(&e->lower, column.rows[t], j, column.values[t] / column.values[at]);
    }
    take_pivot(e, row, j, column.values[at]);
    return true;
}

/* The slacks and their like. Returns the entries of the other columns. */
static int64_t take_lone_entries(elimination *e, const bu_packed *b)
{
    int64_t entries = 0;
    for (int32_t j = 0; j < e->m; j++) {
        if (b[j].count == 1 && row_is_left(e, b[j].rows[0]) && fabs(b[j].values[0]) > LEAST_DIVISOR)
            take_pivot(e, b[j].rows[0], j, b[j].values[0]);
        else
            entries += b[j].count;
    }
    return entries;
}

static bool list_rows(elimination *e, const bu_packed *b)
{
    if (!lists_start(&e->by_row, e->m))
        return false;
    for (int32_t j = 0; j < e->m; j++)
        for (int64_t t = 0; column_is_left(e, j) && t < b[j].count; t++)
            e->by_row.of[b[j].rows[t]].room += row_is_left(e, b[j].rows[t]);
    if (!lists_lay_out(&e->by_row, e->m))
        return false;
    for (int32_t j = 0; j < e->m; j++) {
        int32_t count = 0, mask = 0;
        for (int64_t t = 0; column_is_left(e, j) && t < b[j].count; t++) {
            const int32_t i = b[j].rows[t];
            if (!row_is_left(e, i))
                continue;
            lists_append(&e->by_row, i, j, 0);
            count++;
            mask ^= i;
        }
        e->count[j] = count;
        e->mask[j] = mask;
    }
    return true;
}

static void take_columns(elimination *e, const bu_packed *b)
{
    int32_t waiting = 0;
    for (int32_t j = 0; j < e->m; j++)
        if (e->count[j] == 1)
            e->waiting[waiting++] = j;
    for (int32_t next = 0; next < waiting; next++) {
        const int32_t j = e->waiting[next], i = e->mask[j];
        if (e->count[j] != 1 || !try_pivot(e, i, j, b[j]))
            continue;
        const int32_t *row = e->by_row.index + e->by_row.of[i].first;
        for (int32_t t = 0; t < e->by_row.of[i].count; t++) {
            e->mask[row[t]] ^= i;
            if (--e->count[row[t]] == 1)
                e->waiting[waiting++] = row[t];
        }
    }
}

/* A column singleton has no entry in a row that is left, so the rows' lists are still right. */
static void take_rows(elimination *e, const bu_packed *b)
{
    int32_t waiting = 0;
    for (int32_t i = 0; i < e->m; i++) {
        e->count[i] = row_is_left(e, i) ? e->by_row.of[i].count : 0;
        if (e->count[i] == 1)
            e->waiting[waiting++] = i;
    }
    for (int32_t next = 0; next < waiting; next++) {
        const int32_t i = e->waiting[next], *j = e->by_row.index + e->by_row.of[i].first;
        if (e->count[i] != 1)
            continue;
        while (!column_is_left(e, *j))
            j++;
        if (!try_pivot(e, i, *j, b[*j]))
            continue;
        for (const int32_t *row = b[*j].rows; row < b[*j].rows + b[*j].count; row++)
            if (--e->count[*row] == 1)
                e->waiting[waiting++] = *row;
    }
}

bool eliminate_singletons(elimination *e, const bu_packed *b)
{
    e->pivots = 0;
    e->lower.count = e->upper.count = 0;
    memset(e->rows.label_of, UNLABELLED, (size_t)e->m * sizeof(int32_t));
    memset(e->columns.label_of, UNLABELLED, (size_t)e->m * sizeof(int32_t));
    const int64_t entries = take_lone_entries(e, b);
    e->cost = 60.0 * e->m + 40.0 * (double)entries;
    if (!RESERVE(e->basis, e->lower.entries, entries) ||
        !RESERVE(e->basis, e->upper.entries, entries) || !list_rows(e, b))
        return false;
    take_columns(e, b);
    take_rows(e, b);
    return true;
}
