/* Markowitz's rule on the nucleus: of the entries that are large enough in their columns, take one
 * with few others in its row and column. The search is that of Suhl and Suhl (1990). */
#include <string.h>

#include "bu/factors/elimination.h"
#include "bu/factors/interrupt.h"
#include "bu/factors/singular.h"

/* An entry that shrinks by this factor in one step has cancelled. */
static const double CANCELLED = 1e-14;

enum { NONE = -1 };

static void enter(buckets *b, int32_t line, int32_t count)
{
    const int32_t next = b->next[line] = b->head[count];
    b->previous[line] = -2 - count;
    b->head[count] = line;
    if (next != NONE)
        b->previous[next] = line;
}

static void leave(buckets *b, int32_t line)
{
    const int32_t next = b->next[line], previous = b->previous[line];
    *(previous >= 0 ? &b->next[previous] : &b->head[-2 - previous]) = next;
    if (next != NONE)
        b->previous[next] = previous;
}

/* Takes the nucleus out of `lower`, and divides what stays by its pivots. */
static void gather_nucleus(elimination *e)
{
    link_entry *kept = e->lower.entries;
    const link_entry *end = e->lower.entries + e->lower.count;
    for (const link_entry *at = kept; at < end; at++) {
        const link_entry entry = *at;
        const int32_t label = e->columns.label_of[entry.from];
        if (label != UNLABELLED) {
            *kept++ = (link_entry){entry.value * e->columns.scale[label], entry.to, entry.from};
            continue;
        }
        lists_append(&e->by_column, entry.from, entry.to, entry.value);
        lists_append(&e->by_row, entry.to, entry.from, 0);
        e->row_scale[entry.to] = larger(fabs(entry.value), e->row_scale[entry.to]);
    }
    e->entries = end - kept;
    e->lower.count = kept - e->lower.entries;
}

static void equilibrate_and_sort(elimination *e, int32_t order)
{
    memset(e->row_buckets.head, NONE, (size_t)(order + 1) * sizeof(int32_t));
    memset(e->column_buckets.head, NONE, (size_t)(order + 1) * sizeof(int32_t));
    for (int32_t r = 0; r < order; r++) {
        const int32_t i = e->pivot_column[r];
        e->row_scale[i] = reciprocal_power_of_two(e->row_scale[i]);
        enter(&e->row_buckets, i, e->by_row.of[i].count);
    }
    for (int32_t c = 0; c < order; c++) {
        const int32_t j = e->waiting[c];
        const list column = e->by_column.of[j];
        double size = 0;
        for (int64_t at = column.first; at < column.first + column.count; at++) {
            e->by_column.value[at] *= e->row_scale[e->by_column.index[at]];
            size = larger(fabs(e->by_column.value[at]), size);
        }
        e->largest[j] = size;
        e->column_size[j] = larger(size, LEAST_DIVISOR / SINGULAR_PIVOT);
        enter(&e->column_buckets, j, column.count);
    }
}

/* The least size of a pivot in column j. None has it if the column has cancelled. */
static inline double least_pivot(elimination *e, int32_t j)
{
    const list column = e->by_column.of[j];
    if (e->largest[j] < 0)
        e->largest[j] = largest_magnitude(e->by_column.value + column.first, column.count);
    return larger(e->threshold * e->largest[j], SINGULAR_PIVOT * e->column_size[j]);
}

typedef struct choice {
    int32_t row, column, seen;
    int64_t merit; /* the most fill that it can cause */
} choice;

static void search_column(elimination *e, int32_t j, choice *best)
{
    const list column = e->by_column.of[j];
    const double least = least_pivot(e, j);
    uint64_t shortest = UINT64_MAX; /* a row's count, and below it the entry's place */
    for (int32_t t = 0; t < column.count; t++) {
        const int64_t at = column.first + t;
        const uint64_t row =
                           (uint64_t)e->by_row.of[e->by_column.index[at]].count << 32 | (uint32_t)t,
                       key = row | -(uint64_t) !(fabs(e->by_column.value[at]) > least);
        shortest = key < shortest ? key : shortest;
    }
    const int64_t merit = (column.count - 1) * ((int64_t)(shortest >> 32) - 1);
    if (shortest != UINT64_MAX && merit < best->merit)
        *best = (choice){.row = e->by_column.index[column.first + (uint32_t)shortest],
                         .column = j,
                         .seen = best->seen,
                         .merit = merit};
}

static void search_row(elimination *e, int32_t i, choice *best)
{
    const list row = e->by_row.of[i];
    for (int64_t at = row.first; at < row.first + row.count; at++) {
        const int32_t j = e->by_row.index[at];
        const int64_t merit = (int64_t)(row.count - 1) * (e->by_column.of[j].count - 1);
        if (merit < best->merit &&
            fabs(e->by_column.value[lists_find(&e->by_column, j, i)]) > least_pivot(e, j))
            *best = (choice){.row = i, .column = j, .seen = best->seen, .merit = merit};
    }
}

static bool is_settled(const elimination *e, choice *best, int64_t least_merit_left)
{
    return best->row != NONE && (++best->seen >= e->candidates || best->merit <= least_merit_left);
}

static choice choose(elimination *e)
{
    const buckets *columns = &e->column_buckets, *rows = &e->row_buckets;
    choice best = {.row = NONE, .merit = INT64_MAX};
    for (int64_t count = 1; count <= e->m - e->pivots; count++) {
        for (int32_t j = columns->head[count]; j != NONE; j = columns->next[j]) {
            search_column(e, j, &best);
            if (is_settled(e, &best, (count - 1) * (count - 1)))
                return best;
        }
        for (int32_t i = rows->head[count]; i != NONE; i = rows->next[i]) {
            search_row(e, i, &best);
            if (is_settled(e, &best, (count - 1) * count))
                return best;
        }
    }
    return best;
}

/* Takes the pivot's column out, into `pivot_column`, `multiplier` and L. Returns its other entries.
 */
static int32_t take_column(elimination *e, choice pivot)
{
    lists *columns = &e->by_column;
    const int64_t at_pivot = lists_find(columns, pivot.column, pivot.row);
    const double value = columns->value[at_pivot], scale = e->row_scale[pivot.row];
    note_growth(e, pivot.column, value);
    lists_remove_at(columns, pivot.column, at_pivot);
    const list column = columns->of[pivot.column];
    for (int32_t t = 0; t < column.count; t++) {
        const int32_t i = e->pivot_column[t] = columns->index[column.first + t];
        e->multiplier[t] = columns->value[column.first + t] / value;
        add_link(&e->lower, i, pivot.column, e->multiplier[t] * (scale / e->row_scale[i]));
        leave(&e->row_buckets, i);
        lists_remove(&e->by_row, i, pivot.column);
    }
    take_pivot(e, pivot.row, pivot.column, value / scale);
    return column.count;
}

/* Moves column j's entry in the pivot row to U, and subtracts that multiple of the pivot column.
 * `place` is never cleared: a place is believed only if the column has that row there. */
static void update_column(elimination *e, int32_t j, int32_t pivot_row, int32_t height)
{
    list *column = &e->by_column.of[j];
    int32_t *restrict index = e->by_column.index + column->first, *restrict place = e->place;
    double *restrict value = e->by_column.value + column->first;
    int32_t count = column->count;
    for (int32_t t = 0; t < count; t++)
        place[index[t]] = t;
    const double factor = value[place[pivot_row]];
    note_growth(e, j, factor);
    add_link(&e->upper, pivot_row, j, factor / e->row_scale[pivot_row]);
    count--;
    value[place[pivot_row]] = value[count];
    index[place[pivot_row]] = index[count];
    place[index[count]] = place[pivot_row];
    for (int32_t t = 0; t < height; t++) {
        const int32_t i = e->pivot_column[t], at = place[i];
        const double change = e->multiplier[t] * factor;
        if ((uint32_t)at >= (uint32_t)count || index[at] != i) {
            index[count] = i;
            place[i] = count;
            value[count++] = -change;
            e->by_row.index[e->by_row.of[i].first + e->by_row.of[i].count++] = j;
        } else if (fabs(value[at] -= change) <= CANCELLED * fabs(change)) {
            count--;
            value[at] = value[count];
            index[at] = index[count];
            place[index[at]] = at;
            lists_remove(&e->by_row, i, j);
        }
    }
    e->cost += 40 + 1.5 * column->count + 7 * height;
    e->entries += count - column->count;
    column->count = count;
    e->largest[j] = -1;
}

static bool eliminate(elimination *e, choice pivot)
{
    leave(&e->row_buckets, pivot.row);
    leave(&e->column_buckets, pivot.column);
    lists_remove(&e->by_row, pivot.row, pivot.column);
    const int32_t height = take_column(e, pivot);
    const list row = e->by_row.of[pivot.row];
    e->entries -= height + 1;
    e->cost += 350 + 60 * height;
    for (int32_t t = 0; t < height; t++)
        if (!lists_make_room(&e->by_row, e->pivot_column[t], row.count))
            return false;
    for (int64_t at = row.first; at < row.first + row.count; at++) {
        const int32_t j = e->by_row.index[at];
        if (!lists_make_room(&e->by_column, j, height))
            return false;
        leave(&e->column_buckets, j);
        update_column(e, j, pivot.row, height);
        enter(&e->column_buckets, j, e->by_column.of[j].count);
    }
    for (int32_t t = 0; t < height; t++)
        enter(&e->row_buckets, e->pivot_column[t], e->by_row.of[e->pivot_column[t]].count);
    return true;
}

bool eliminate_until(elimination *e, double density)
{
    static const double COST_A_QUESTION = 1e6; /* a millisecond or so */
    int64_t reserved_until = 0; /* a pivot adds less than the nucleus's order to L, and to U */
    double next_question = e->cost + COST_A_QUESTION;
    for (double order; (order = e->m - e->pivots) > 0;) {
        if (order >= e->least_block && (double)e->entries >= density * order * order)
            return true;
        const choice pivot = choose(e);
        if (pivot.row == NONE)
            break;
        if (e->lower.count + e->upper.count >= reserved_until) {
            reserved_until = e->lower.count + e->upper.count + e->nucleus;
            if (!RESERVE(e->basis, e->lower.entries, e->lower.count + 2L * e->nucleus) ||
                !RESERVE(e->basis, e->upper.entries, e->upper.count + 2L * e->nucleus))
                return false;
        }
        if (!eliminate(e, pivot))
            return false;
        if (e->cost > next_question && basis_is_interrupted(e->basis))
            return false;
        next_question += e->cost > next_question ? COST_A_QUESTION : 0;
    }
    e->entries = 0;
    return true;
}

bool eliminate_sparse(elimination *e)
{
    const int32_t order = e->nucleus = e->m - e->pivots;
    int32_t *rows = e->pivot_column, *columns = e->waiting;
    e->has_grown = false;
    if (order) {
        list_unlabelled(e->rows.label_of, e->m, rows);
        list_unlabelled(e->columns.label_of, e->m, columns);
        if (basis_is_interrupted(e->basis) ||
            !lists_start_some(&e->by_row, e->m, rows, order, e->row_count) ||
            !lists_start_some(&e->by_column, e->m, columns, order, e->count))
            return false;
    }
    for (int32_t r = 0; r < order; r++)
        e->row_scale[rows[r]] = 0;
    gather_nucleus(e);
    if (!order)
        return true;
    if (basis_is_interrupted(e->basis))
        return false;
    equilibrate_and_sort(e, order);
    return eliminate_until(e, e->dense_from);
}
