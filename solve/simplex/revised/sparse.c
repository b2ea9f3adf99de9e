/* A sparse [A I] stays on the host, by columns. Its rows are held too, with only the non-basic
 * entries, each under its column of T. */
#include <stdlib.h>
#include <string.h>

#include "solve/simplex/entries.h"
#include "solve/simplex/revised/nonbasic.h"

/* A product is not listed if its multiply-adds are more than one for this many of its places. */
enum { LISTED_UP_TO_ONE_IN = 4 };

typedef struct line {
    int64_t first;
    int32_t count;
} line;

/* Line k has the entries from lines[k].first on. */
typedef struct packed_lines {
    line *lines;
    int32_t *index;
    double *value;
} packed_lines;

struct nonbasic_columns {
    const partition *order;
    packed_lines columns, rows;
    arena memory;
};

static bu_packed line_of(const packed_lines *of, int64_t k)
{
    const line l = of->lines[k];
    return (bu_packed){l.count, of->index + l.first, of->value + l.first};
}

static bu_packed packed_column_at(nonbasic_columns *a, int64_t q)
{
    return line_of(&a->columns, a->order->nonbasic[q]);
}

static void add_to_rows(nonbasic_columns *a, int64_t q)
{
    const bu_packed column = packed_column_at(a, q);
    for (int64_t t = 0; t < column.count; t++) {
        line *row = &a->rows.lines[column.rows[t]];
        a->rows.index[row->first + row->count] = (int32_t)q;
        a->rows.value[row->first + row->count++] = column.values[t];
    }
}

static void exchanged(nonbasic_columns *a, int64_t p, int64_t q)
{
    const bu_packed entered = line_of(&a->columns, a->order->basic[p]);
    for (int64_t t = 0; t < entered.count; t++) {
        line *row = &a->rows.lines[entered.rows[t]];
        const int64_t last = row->first + --row->count;
        int64_t at = last;
        while (a->rows.index[at] != q)
            at--;
        a->rows.index[at] = a->rows.index[last];
        a->rows.value[at] = a->rows.value[last];
    }
    add_to_rows(a, q);
}

static packed_lines create_lines(arena *memory, int64_t count, int64_t entries)
{
    return (packed_lines){ARENA_NEW(memory, line, count + 1), ARENA_NEW(memory, int32_t, entries),
                          ARENA_NEW(memory, double, entries)};
}

static bu_status create(const scaled_model *lp, const partition *order, bu_basis *basis,
                        nonbasic_columns **made, bu_error *error)
{
    (void)basis;
    const int64_t m = lp->m, n = lp->n, entries = lp->problem->start[n] + m;
    nonbasic_columns *a = *made = calloc(1, sizeof *a);
    if (!a)
        return OUT_OF_MEMORY(error);
    a->order = order;
    a->columns = create_lines(&a->memory, n + m, entries);
    a->rows = create_lines(&a->memory, m, entries);
    int64_t *rows = ARENA_NEW(&a->memory, int64_t, m);
    if (a->memory.failed)
        return OUT_OF_MEMORY(error);
    for (int64_t v = 0, first = 0; v < n + m; first += a->columns.lines[v++].count) {
        a->columns.lines[v] =
            (line){first, (int32_t)model_column(lp, v, rows, a->columns.value + first)};
        for (int64_t t = 0; t < a->columns.lines[v].count; t++) {
            a->columns.index[first + t] = (int32_t)rows[t];
            a->rows.lines[rows[t] + 1].first++;
        }
    }
    for (int64_t i = 0; i < m; i++)
        a->rows.lines[i + 1].first += a->rows.lines[i].first;
    for (int64_t q = 0; q < n; q++)
        add_to_rows(a, q);
    return BU_OK;
}

static void destroy(nonbasic_columns *a)
{
    arena_free(&a->memory);
    free(a);
}

static void follow(nonbasic_columns *a, const scaled_model *lp, const partition *order)
{
    (void)lp;
    a->order = order;
}

static void column(nonbasic_columns *a, int64_t q, bu_sparse *y)
{
    sparse_spread(y, packed_column_at(a, q), a->order->m);
}

/* A place is listed when it is first met. A sum that cancels is kept as -0, to show that. */
static int64_t add_listed(bu_packed l, double factor, bu_sparse y)
{
    for (int64_t t = 0; t < l.count; t++) {
        double *to = &y.values[l.rows[t]];
        const double sum = *to + factor * l.values[t];
        uint64_t bits;
        memcpy(&bits, to, sizeof bits);
        y.index[y.count] = l.rows[t];
        y.count += bits == 0;
        *to = sum == 0 ? -0.0 : sum;
    }
    return y.count;
}

/* y = the sum of x[k] times line k, or with `names` of line names[k]. */
static void combine(const packed_lines *of, const int64_t *names, bu_sparse x, int64_t x_length,
                    bu_sparse *y, int64_t y_length)
{
    int64_t work = x.count == BU_UNLISTED ? y_length : 0;
    for (int64_t t = 0; t < x.count && work * LISTED_UP_TO_ONE_IN < y_length; t++)
        work += of->lines[names ? names[x.index[t]] : x.index[t]].count;
    const bool lists = work * LISTED_UP_TO_ONE_IN < y_length;
    double *restrict to = y->values;
    sparse_clear(y, y_length);
    for (int64_t t = 0, count = entry_count(x, x_length); t < count; t++) {
        const int64_t k = entry_place(x, t);
        const double factor = x.values[k];
        if (factor == 0)
            continue;
        const bu_packed l = line_of(of, names ? names[k] : k);
        if (lists)
            y->count = add_listed(l, factor, *y);
        else
            for (int64_t e = 0; e < l.count; e++)
                to[l.rows[e]] += factor * l.values[e];
    }
    y->count = lists ? y->count : BU_UNLISTED;
}

static void multiply(nonbasic_columns *a, const bu_sparse *x, bu_sparse *y)
{
    combine(&a->columns, a->order->nonbasic, *x, a->order->n, y, a->order->m);
}

static void multiply_t(nonbasic_columns *a, const bu_sparse *x, bu_sparse *y)
{
    combine(&a->rows, NULL, *x, a->order->m, y, a->order->n);
}

const nonbasic_ops sparse_nonbasic = {.create = create,
                                      .destroy = destroy,
                                      .follow = follow,
                                      .exchanged = exchanged,
                                      .packed_column = packed_column_at,
                                      .column = column,
                                      .multiply = multiply,
                                      .multiply_t = multiply_t};
