#include "bu/columns.h"

#include <stdlib.h>
#include <string.h>

#include "base/vectors.h"

bu_sparse sparse_create(arena *memory, int64_t m)
{
    return (bu_sparse){0, ARENA_NEW(memory, int32_t, m), ARENA_NEW(memory, double, m)};
}

WIDEST_VECTORS void sparse_list(bu_sparse *x, int64_t m)
{
    typedef uint64_t __attribute__((may_alias)) bits;
    enum { GROUP = 16 };
    if (x->count != BU_UNLISTED)
        return;
    const bits *restrict values = (const bits *)x->values;
    int32_t *restrict index = x->index;
    int64_t count = 0, i = 0;
    for (; i + GROUP <= m; i += GROUP) {
        uint64_t any = 0;
        for (int t = 0; t < GROUP; t++)
            any |= values[i + t];
        if (any << 1 == 0) /* all but the sign */
            continue;
        for (int t = 0; t < GROUP; t++) {
            index[count] = (int32_t)(i + t);
            count += values[i + t] << 1 != 0;
        }
    }
    for (; i < m; i++) {
        index[count] = (int32_t)i;
        count += values[i] << 1 != 0;
    }
    x->count = count;
}

static bool is_mostly_zero(const bu_sparse *x, int64_t m)
{
    return x->count != BU_UNLISTED && x->count < m / 4;
}

void sparse_clear(bu_sparse *x, int64_t m)
{
    if (is_mostly_zero(x, m))
        for (int64_t t = 0; t < x->count; t++)
            x->values[x->index[t]] = 0;
    else
        memset(x->values, 0, (size_t)m * sizeof *x->values);
    x->count = 0;
}

void sparse_discard(bu_sparse *x, int64_t m)
{
    if (!is_worth_discarding((size_t)m * sizeof *x->values))
        return;
    DISCARD(x->values, m);
    DISCARD(x->index, m);
    x->count = 0;
}

void sparse_copy(bu_sparse *to, const bu_sparse *from, int64_t m)
{
    if (is_mostly_zero(from, m)) {
        sparse_clear(to, m);
        for (int64_t t = 0; t < from->count; t++)
            to->values[from->index[t]] = from->values[from->index[t]];
    } else {
        memcpy(to->values, from->values, (size_t)m * sizeof *to->values);
    }
    to->count = from->count;
    if (from->count > 0)
        memcpy(to->index, from->index, (size_t)from->count * sizeof *to->index);
}

void sparse_scale(bu_sparse *x, int64_t m, double factor, double *room)
{
    if (!is_mostly_zero(x, m)) {
        for (int64_t i = 0; i < m; i++)
            x->values[i] *= factor;
        return;
    }
    for (int64_t t = 0; t < x->count; t++)
        room[t] = factor * x->values[x->index[t]];
    for (int64_t t = 0; t < x->count; t++)
        x->values[x->index[t]] = room[t];
}

void sparse_negate(bu_sparse *x, int64_t m)
{
    if (is_mostly_zero(x, m))
        for (int64_t t = 0; t < x->count; t++)
            x->values[x->index[t]] = -x->values[x->index[t]];
    else
        for (int64_t i = 0; i < m; i++)
            x->values[i] = 0 - x->values[i];
}

void sparse_spread(bu_sparse *x, bu_packed column, int64_t m)
{
    sparse_clear(x, m);
    for (int64_t t = 0; t < column.count; t++) {
        x->index[t] = column.rows[t];
        x->values[column.rows[t]] = column.values[t];
    }
    x->count = column.count;
}

WIDEST_VECTORS double sparse_largest(const bu_sparse *x, int64_t m)
{
    double largest = 0, poison = 0; /* zero times a value is NaN unless that is finite */
    if (is_mostly_zero(x, m)) {
        for (int64_t t = 0; t < x->count; t++) {
            largest = larger(fabs(x->values[x->index[t]]), largest);
            poison += 0 * x->values[x->index[t]];
        }
        return largest + poison;
    }
#pragma omp simd reduction(max : largest) reduction(+ : poison)
    for (int64_t i = 0; i < m; i++) {
        largest = larger(fabs(x->values[i]), largest);
        poison += 0 * x->values[i];
    }
    return largest + poison;
}

/* A column owns one block, with room for its values and after them its rows. So its rows tell the
 * block's capacity. A unit vector owns none: it points to this, and into the store's `unit_rows`.
 */
static const double ONE = 1;

enum { ENTRY_BYTES = sizeof(double) + sizeof(int32_t) };

static int64_t capacity_of(bu_packed column)
{
    return column.values && column.values != &ONE ? (const double *)column.rows - column.values : 0;
}

static void replace_block(column_store *b, int64_t k, bu_packed column)
{
    b->bytes += (capacity_of(column) - capacity_of(b->columns[k])) * ENTRY_BYTES;
    if (b->columns[k].values != &ONE)
        free((void *)b->columns[k].values);
    b->columns[k] = column;
}

static void set_unit(column_store *b, int64_t k, int32_t row)
{
    b->unit_rows[row] = row;
    replace_block(b, k, (bu_packed){1, b->unit_rows + row, &ONE});
}

/* A block that is far too large is given back, so that memory follows the columns now held. */
static bool make_room(column_store *b, int64_t k, int64_t count)
{
    const int64_t had = capacity_of(b->columns[k]), capacity = round_up(max64(count, 1), 2);
    if (had && count <= had && had <= 4 * count + 16)
        return true;
    const double *values = malloc((size_t)capacity * ENTRY_BYTES);
    if (values)
        replace_block(b, k, (bu_packed){0, (const int32_t *)(values + capacity), values});
    return values;
}

/* Moves the listed values of x into column k, and leaves zeros. */
static void take(column_store *b, int64_t k, bu_sparse x)
{
    double *values = (double *)b->columns[k].values;
    int32_t *rows = (int32_t *)b->columns[k].rows;
    int64_t count = 0;
    for (int64_t t = 0; t < x.count; t++) {
        rows[count] = x.index[t];
        values[count] = x.values[x.index[t]];
        count += values[count] != 0;
        x.values[x.index[t]] = 0;
    }
    b->columns[k].count = count;
}

bool store_set(column_store *b, int64_t k, bu_packed column)
{
    if (packed_is_unit(column)) {
        set_unit(b, k, column.rows[0]);
        return true;
    }
    if (!make_room(b, k, column.count))
        return false;
    for (int64_t t = 0; t < column.count; t++)
        b->spread[column.rows[t]] += column.values[t];
    take(b, k, (bu_sparse){column.count, (int32_t *)column.rows, b->spread});
    return true;
}

bool store_set_listed(column_store *b, int64_t k, bu_sparse *x)
{
    if (!make_room(b, k, x->count))
        return false;
    take(b, k, *x);
    x->count = 0;
    sparse_spread(x, b->columns[k], b->m);
    return true;
}

bool store_create_empty(column_store *b, int64_t m, int64_t spare)
{
    *b = (column_store){.m = m, .count = m + spare};
    b->columns = ARENA_NEW(&b->memory, bu_packed, b->count);
    b->spread = ARENA_NEW(&b->memory, double, m);
    b->unit_rows = ARENA_NEW(&b->memory, int32_t, m);
    b->bytes = b->count * (int64_t)(sizeof *b->columns + sizeof *b->unit_rows);
    return !b->memory.failed;
}

bool store_create(column_store *b, int64_t m, int64_t spare)
{
    const bool fits = store_create_empty(b, m, spare);
    for (int32_t k = 0; fits && k < m; k++)
        set_unit(b, k, k);
    return fits;
}

static void free_blocks(column_store *b)
{
    for (int64_t k = 0; b->columns && k < b->count; k++)
        if (b->columns[k].values)
            replace_block(b, k, (bu_packed){0});
}

void store_trim(column_store *b)
{
    if (!is_worth_discarding((size_t)b->count * sizeof *b->columns))
        return;
    free_blocks(b);
    DISCARD(b->columns, b->count);
    DISCARD(b->spread, b->m);
    DISCARD(b->unit_rows, b->m);
}

void store_destroy(column_store *b)
{
    free_blocks(b);
    arena_free(&b->memory);
    *b = (column_store){0};
}

bool store_holds(column_store *b, int64_t k, bu_packed column)
{
    const bu_packed held = b->columns[k];
    if (held.count != column.count)
        return false;
    int64_t t = 0;
    while (t < held.count && held.rows[t] == column.rows[t] && held.values[t] == column.values[t])
        t++;
    bool same = true;
    for (int64_t u = t; u < held.count; u++)
        b->spread[column.rows[u]] = column.values[u];
    for (int64_t u = t; u < held.count; u++)
        same &= b->spread[held.rows[u]] == held.values[u];
    for (int64_t u = t; u < held.count; u++)
        b->spread[column.rows[u]] = 0;
    return same;
}

void store_swap(column_store *b, int64_t j, int64_t k)
{
    const bu_packed column = b->columns[j];
    b->columns[j] = b->columns[k];
    b->columns[k] = column;
}

void store_trade(column_store *a, column_store *b)
{
    const column_store first = *a;
    *a = *b;
    *b = first;
}

int64_t packed_column(void *columns, int64_t k, int64_t *rows, double *values)
{
    const bu_packed c = ((const bu_packed *)columns)[k];
    for (int64_t t = 0; t < c.count; t++) {
        rows[t] = c.rows[t];
        values[t] = c.values[t];
    }
    return c.count;
}

double packed_norm(const bu_packed *b, int64_t m)
{
    double norm = 0;
    for (int64_t k = 0; k < m; k++) {
        double sum = 0;
        for (int64_t t = 0; t < b[k].count; t++)
            sum += fabs(b[k].values[t]);
        norm = worse(norm, sum);
    }
    return norm;
}

double packed_subtract(const bu_packed *b, int64_t m, const double *x, double *r)
{
    enum { AHEAD = 16 };
    double largest = 0;
    for (int64_t k = 0; k < m; k++) {
        /* Each column is a block of its own, and an inverse has pushed them out of the cache. */
        if (k + AHEAD < m)
            __builtin_prefetch(b[k + AHEAD].values);
        if (x[k] == 0)
            continue;
        double size = 0;
        for (int64_t t = 0; t < b[k].count; t++) {
            r[b[k].rows[t]] -= b[k].values[t] * x[k];
            size = larger(fabs(b[k].values[t]), size);
        }
        largest = worse(largest, size * fabs(x[k]));
    }
    return largest;
}

double packed_subtract_t(const bu_packed *b, int64_t m, const double *x, double *r)
{
    double largest = 0;
    for (int64_t k = 0; k < m; k++) {
        double sum = 0, size = 0;
        for (int64_t t = 0; t < b[k].count; t++) {
            const double term = b[k].values[t] * x[b[k].rows[t]];
            sum += term;
            size = larger(fabs(term), size);
        }
        r[k] -= sum;
        largest = larger(size, largest);
    }
    return largest;
}
