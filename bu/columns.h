/* Sparse vectors, and a basis as sparse columns. */
#ifndef BU_COLUMNS_H
#define BU_COLUMNS_H

#include "base/base.h"
#include "bu/bu.h"

/* A vector of zeros. Test memory->failed. */
bu_sparse sparse_create(arena *memory, int64_t m);
/* Lists the non-zeros of an unlisted vector, in order. */
void sparse_list(bu_sparse *x, int64_t m);
void sparse_clear(bu_sparse *x, int64_t m);
/* For a vector that will not be used for a while. It may become zero. */
void sparse_discard(bu_sparse *x, int64_t m);
void sparse_copy(bu_sparse *to, const bu_sparse *from, int64_t m);
/* `room` has m doubles. With it, an entry that is listed twice is still scaled once. */
void sparse_scale(bu_sparse *x, int64_t m, double factor, double *room);
void sparse_negate(bu_sparse *x, int64_t m);
/* Makes x the column. */
void sparse_spread(bu_sparse *x, bu_packed column, int64_t m);
/* NaN if any value is not finite. */
double sparse_largest(const bu_sparse *x, int64_t m);

static inline bool sparse_is_unit(const bu_sparse *x)
{
    return x->count == 1 && x->values[x->index[0]] == 1;
}

static inline bool packed_is_unit(bu_packed column)
{
    return column.count == 1 && column.values[0] == 1;
}

/* Columns of length m, without zeros and with no row twice. A zeroed store may be destroyed. */
typedef struct column_store {
    int64_t m, count;
    bu_packed *columns;
    int64_t bytes;
    double *spread; /* zero between calls */
    int32_t *unit_rows;
    arena memory;
} column_store;

/* The identity, and `spare` empty columns after it. */
bool store_create(column_store *b, int64_t m, int64_t spare);
/* All of them empty. */
bool store_create_empty(column_store *b, int64_t m, int64_t spare);
/* For a store whose columns are no longer needed. A large one gives their memory back. */
void store_trim(column_store *b);
void store_destroy(column_store *b);

/* These add up a row that comes twice. If memory runs out they return false, and change nothing. */
bool store_set(column_store *b, int64_t k, bu_packed column);
bool store_set_listed(column_store *b, int64_t k, bu_sparse *x);

bool store_holds(column_store *b, int64_t k, bu_packed column);
void store_swap(column_store *b, int64_t j, int64_t k);
/* Exchanges all that two stores hold. */
void store_trade(column_store *a, column_store *b);

/* A bu_column_fn on an array of bu_packed. */
int64_t packed_column(void *columns, int64_t k, int64_t *rows, double *values);

/* The rest take the m columns of B. */
double packed_norm(const bu_packed *b, int64_t m); /* the 1-norm */
/* r -= B x. Returns the largest of the terms. */
double packed_subtract(const bu_packed *b, int64_t m, const double *x, double *r);
/* The same for r -= B^T x. */
double packed_subtract_t(const bu_packed *b, int64_t m, const double *x, double *r);

#endif
