/* Gaussian elimination of a sparse basis, in three stages: singletons.c, markowitz.c and block.c.
 * Private to lu.c and those. */
#ifndef BU_FACTORS_ELIMINATION_H
#define BU_FACTORS_ELIMINATION_H

#include "bu/factors/lists.h"
#include "bu/factors/triangle.h"

enum { UNLABELLED = -1 };

/* Rows or columns of the nucleus in doubly linked lists, one for each count of entries. */
typedef struct buckets {
    int32_t *head, *next, *previous; /* the first's `previous` is -2 - its count */
} buckets;

typedef struct elimination {
    bu_basis *basis;
    int32_t m;
    double threshold;    /* a pivot is at least this share of its column's largest entry */
    int32_t candidates;  /* the rows and columns that the search for a pivot looks at */
    double dense_from;   /* the share of non-zeros at which the rest goes to LAPACK ... */
    int32_t least_block; /* ... if it has this order */

    /* The result. Pivots are labelled in their order, and rows and columns by their pivots. The
     * entries have B's own row in `to` and column in `from`, until lu.c relabels them. */
    int32_t pivots, nucleus; /* the second is the order of what the singletons left */
    labelling rows, columns; /* the columns' scale is one over the pivot */
    link_list lower, upper;  /* `lower` is divided by its pivots */
    bu_matrix block;         /* the last pivots' dense L and U, both unit; a column to a row */
    double cost;             /* in cycles, roughly */
    bool has_grown;          /* an entry of U is too large for the solves to be accurate */

    /* The nucleus, which the singletons leave. It goes by B's own rows and columns, with its rows
     * equilibrated. */
    lists by_column, by_row; /* by_row has no values */
    int64_t entries;
    int32_t *count, *row_count; /* of each column's and row's entries that the singletons leave */
    int32_t *mask, *row_mask;   /* the xor of those entries' places */
    int32_t *waiting;
    double *row_scale, *column_size, *largest, *multiplier;
    buckets row_buckets, column_buckets;
    int32_t *place, *pivot_column;
} elimination;

static inline void take_pivot(elimination *e, int32_t row, int32_t column, double value)
{
    const int32_t label = e->pivots++;
    e->rows.label_of[row] = e->columns.label_of[column] = label;
    e->rows.owner[label] = row;
    e->columns.owner[label] = column;
    e->columns.scale[label] = 1 / value;
}

/* Notes an entry that column j of the nucleus has come to. A solve loses as many digits as that has
 * grown by. */
static inline void note_growth(elimination *e, int32_t j, double entry)
{
    static const double LARGEST_GROWTH = 1e5;
    e->has_grown |= fabs(entry) > LARGEST_GROWTH * e->column_size[j];
}

/* Lists the rows or columns that have no label. */
static inline void list_unlabelled(const int32_t *restrict label_of, int32_t m,
                                   int32_t *restrict left)
{
    for (int32_t line = 0, count = 0; line < m; line++)
        count += label_of[left[count] = line] == UNLABELLED;
}

static inline void add_link(link_list *links, int32_t row, int32_t column, double value)
{
    links->entries[links->count++] = (link_entry){value, row, column};
}

/* The first three return false if memory runs out. The first leaves the entries of the nucleus in
 * `lower`, among those of L, which are not yet divided. */
bool eliminate_singletons(elimination *e, const bu_packed *b);
bool eliminate_sparse(elimination *e);
/* Goes on until the rest is this dense. If no pivot is left, it sets `entries` to zero. */
bool eliminate_until(elimination *e, double density);
bu_status eliminate_block(elimination *e);

#endif
