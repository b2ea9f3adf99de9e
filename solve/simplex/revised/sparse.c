/* A sparse [A I] stays on the host. Its columns are the problem's own, and are scaled as they are
 * read. Its rows are held with only the non-basic entries, each under its column of T. */
#include <stdlib.h>
#include <string.h>

#include "base/vectors.h"
#include "solve/simplex/entries.h"
#include "solve/simplex/revised/nonbasic.h"

/* A product is not listed if its multiply-adds are more than one for this many of its places. */
enum { LISTED_UP_TO_ONE_IN = 4 };

/* It has the entries from `first` on. */
typedef struct line {
    int64_t first;
    int32_t count;
} line;

struct nonbasic_columns {
    const scaled_model *lp;
    const partition *order;
    bool has_rows; /* they are only made when a product needs them */
    line *rows;
    int32_t *index;
    double *value;
    int32_t slack_row; /* this and the next hold the column that was last asked for */
    double *scaled;
    arena memory;
};

static int64_t all_entries(const scaled_model *lp)
{
    return lp->problem->start[lp->n] + lp->m;
}

static int64_t count_in_column(const scaled_model *lp, int64_t variable)
{
    return variable < lp->n ? lp->problem->start[variable + 1] - lp->problem->start[variable] : 1;
}

static inline bu_packed column_of(nonbasic_columns *a, int64_t variable)
{
    static const double ONE = 1;
    const scaled_model *lp = a->lp;
    const lp_problem *p = lp->problem;
    if (variable >= lp->n) {
        a->slack_row = (int32_t)(variable - lp->n);
        return (bu_packed){1, &a->slack_row, &ONE};
    }
    const int64_t first = p->start[variable], count = count_in_column(lp, variable);
    const double scale = lp->column_scale[variable];
    for (int64_t t = 0; t < count; t++)
        a->scaled[t] = p->value[first + t] * lp->row_scale[p->index[first + t]] * scale;
    return (bu_packed){count, p->index + first, a->scaled};
}

static bu_packed packed_column_at(nonbasic_columns *a, int64_t q)
{
    return column_of(a, a->order->nonbasic[q]);
}

static bu_packed row_of(const nonbasic_columns *a, int64_t i)
{
    const line l = a->rows[i];
    return (bu_packed){l.count, a->index + l.first, a->value + l.first};
}

static void add_to_rows(nonbasic_columns *a, int64_t q)
{
    const bu_packed column = packed_column_at(a, q);
    for (int64_t t = 0; t < column.count; t++) {
        line *row = &a->rows[column.rows[t]];
        a->index[row->first + row->count] = (int32_t)q;
        a->value[row->first + row->count++] = column.values[t];
    }
}

/* Each has room for its slack and for all of its entries in A. */
static void make_rows(nonbasic_columns *a)
{
    const lp_problem *p = a->lp->problem;
    memset(a->rows, 0, (size_t)(p->m + 1) * sizeof *a->rows);
    for (int64_t t = 0; t < p->start[p->n]; t++)
        a->rows[p->index[t] + 1].first++;
    for (int64_t i = 0; i < p->m; i++)
        a->rows[i + 1].first += a->rows[i].first + 1;
    for (int64_t q = 0; q < p->n; q++)
        add_to_rows(a, q);
    a->has_rows = true;
}

static void exchanged(nonbasic_columns *a, int64_t p, int64_t q)
{
    if (!a->has_rows)
        return;
    const bu_packed entered = column_of(a, a->order->basic[p]);
    for (int64_t t = 0; t < entered.count; t++) {
        line *row = &a->rows[entered.rows[t]];
        const int64_t last = row->first + --row->count;
        int64_t at = last;
        while (a->index[at] != q)
            at--;
        a->index[at] = a->index[last];
        a->value[at] = a->value[last];
    }
    add_to_rows(a, q);
}

static bu_status create(const scaled_model *lp, const partition *order, bu_basis *basis,
                        nonbasic_columns **made, bu_error *error)
{
    (void)basis;
    nonbasic_columns *a = *made = calloc(1, sizeof *a);
    if (!a)
        return OUT_OF_MEMORY(error);
    a->lp = lp;
    a->order = order;
    a->rows = ARENA_NEW(&a->memory, line, lp->m + 1);
    a->index = ARENA_NEW(&a->memory, int32_t, all_entries(lp));
    a->value = ARENA_NEW(&a->memory, double, all_entries(lp));
    a->scaled = ARENA_NEW(&a->memory, double, lp->m);
    return a->memory.failed ? OUT_OF_MEMORY(error) : BU_OK;
}

static void destroy(nonbasic_columns *a)
{
    arena_free(&a->memory);
    free(a);
}

static void follow(nonbasic_columns *a, const scaled_model *lp, const partition *order)
{
    a->lp = lp;
    a->order = order;
}

static void discard_rows(nonbasic_columns *a)
{
    if (!is_worth_discarding((size_t)a->lp->m * sizeof *a->rows))
        return;
    DISCARD(a->rows, a->lp->m + 1);
    DISCARD(a->index, all_entries(a->lp));
    DISCARD(a->value, all_entries(a->lp));
    a->has_rows = false;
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

/* y = the sum of x[k] times row k of N, or times its column k. */
ALWAYS_INLINE void combine(nonbasic_columns *a, bool of_rows, bu_sparse x, bu_sparse *y)
{
    const partition *order = a->order;
    const int64_t x_length = of_rows ? order->m : order->n,
                  y_length = of_rows ? order->n : order->m;
    int64_t work = x.count == BU_UNLISTED ? y_length : 0;
    for (int64_t t = 0; t < x.count && work * LISTED_UP_TO_ONE_IN < y_length; t++)
        work += of_rows ? a->rows[x.index[t]].count
                        : count_in_column(a->lp, order->nonbasic[x.index[t]]);
    const bool lists = work * LISTED_UP_TO_ONE_IN < y_length;
    double *restrict to = y->values;
    sparse_clear(y, y_length);
    for (int64_t t = 0, count = entry_count(x, x_length); t < count; t++) {
        const int64_t k = entry_place(x, t);
        const double factor = x.values[k];
        if (factor == 0)
            continue;
        const bu_packed l = of_rows ? row_of(a, k) : packed_column_at(a, k);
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
    combine(a, false, *x, y);
}

static void multiply_t(nonbasic_columns *a, const bu_sparse *x, bu_sparse *y)
{
    if (!a->has_rows)
        make_rows(a);
    combine(a, true, *x, y);
}

const nonbasic_ops sparse_nonbasic = {.create = create,
                                      .destroy = destroy,
                                      .follow = follow,
                                      .discard = discard_rows,
                                      .exchanged = exchanged,
                                      .packed_column = packed_column_at,
                                      .column = column,
                                      .multiply = multiply,
                                      .multiply_t = multiply_t};
