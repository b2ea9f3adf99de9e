/* What the general simplex asks of the revised and of the tableau form. With B the basic and N the
 * non-basic columns of a model, both stand for the m by n tableau T = B^-1 N, so that the basic
 * values are -T times the non-basic ones. All vectors are in host memory.
 *
 * A result takes the place of what its bu_sparse has listed, and may be left unlisted. */
#ifndef SOLVE_SIMPLEX_FORM_H
#define SOLVE_SIMPLEX_FORM_H

#include "bu/columns.h"
#include "lp/run.h"
#include "solve/model/model.h"

/* The variable at each row and at each column of T. */
typedef struct partition {
    int64_t m, n;
    int64_t *basic, *nonbasic;
    int64_t *place; /* of each variable: its row i, or -1 - j for column j */
} partition;

static inline void partition_reset(partition *order)
{
    for (int64_t j = 0; j < order->n; j++)
        order->place[order->nonbasic[j] = j] = -1 - j;
    for (int64_t i = 0; i < order->m; i++)
        order->place[order->basic[i] = order->n + i] = i;
}

static inline void partition_exchange(partition *order, int64_t p, int64_t q)
{
    const int64_t leaving = order->basic[p];
    order->place[order->basic[p] = order->nonbasic[q]] = p;
    order->place[order->nonbasic[q] = leaving] = -1 - q;
}

static inline bool partition_is_of_slacks(const partition *order)
{
    for (int64_t i = 0; i < order->m; i++)
        if (order->basic[i] != order->n + i)
            return false;
    return true;
}

/* Row p and column q of T trade their variables. */
typedef struct form_pivot {
    int64_t p, q;
    const double *column, *row;
} form_pivot;

/* How T stands to the one that a form holds from an earlier solve. Its first rows and columns are
 * kept ones, in their order. New slacks and new columns follow. */
typedef struct form_change {
    int64_t earlier_rows, earlier_columns, kept_rows, kept_columns;
    const int64_t *row_was, *column_was; /* of each kept one */
} form_change;

static inline bool keeps_rows(form_change change, const partition *order)
{
    return change.kept_rows == change.earlier_rows && change.kept_rows == order->m;
}

static inline bool keeps_columns(form_change change, const partition *order)
{
    return change.kept_columns == change.earlier_columns && change.kept_columns == order->n;
}

typedef struct form form;

typedef struct form_ops {
    size_t size; /* of the form's own struct, which starts zeroed */
    /* Forms T for the partition, as `rebuild` does. The model and the partition outlive the form's
     * use. */
    bu_status (*open)(form *, const scaled_model *, partition *, const lp_options *);
    /* The same for a later solve, in which the kept entries of A have the same scale. */
    bu_status (*resume)(form *, const scaled_model *, partition *, const lp_options *, form_change);
    void (*close)(form *);
    void (*column)(form *, int64_t q, bu_sparse *column);
    void (*row)(form *, int64_t p, bu_sparse *row);
    /* y = T x, or y = T^T x. */
    void (*multiply)(form *, bool transposed, const bu_sparse *x, bu_sparse *y);
    /* x <- B^-1 x or B^-T x, for a dense x. Only a form that keeps sparsity has it. */
    void (*solve)(form *, bool transposed, double *x);
    /* `count` products at once, of vectors that lie end to end. */
    void (*multiply_many)(form *, bool transposed, int64_t count, const double *x, double *y);
    /* Also exchanges the two in the partition. False if the pivot is refused, and nothing changes.
     */
    bool (*exchange)(form *, form_pivot);
    /* Forms T again from the model. May reorder the partition, and put slacks in the place of
     * columns that depend on the others. */
    void (*rebuild)(form *);
    /* Makes a basis of the marked variables, which are at most m, in one factorisation. Slacks fill
     * it up, and stand in for those that depend on the others. It may be NULL. */
    void (*load)(form *, const bool *is_wanted);
    /* That a solve with a dense vector reads. Only a form that keeps sparsity has it. */
    double (*entries_of_solve)(form *);
    /* Gives back the memory that only pivots need. It may be NULL. */
    void (*discard_work_space)(form *);
    /* Brings deferred work to its end, and enters the statistics. */
    void (*collect)(form *, lp_run *);

    /* Whether any of the processes that share the form has wished to stop, which may be learnt a
     * pivot late. */
    bool (*should_stop)(form *, bool wish);
    /* Its named steps cover a whole pivot, so the simplex adds those of its own choices. */
    bool profiles_whole_pivots;
    bool keeps_sparsity; /* of a sparse A */
} form_ops;

/* A form that keeps sparsity counts its solves' results, before it drops any entry. */
typedef struct solve_counts {
    int64_t entries, dense; /* in the listed results; and the results that are not listed */
} solve_counts;

/* A form's own struct starts with this. After a failure its results are finite but meaningless. */
struct form {
    const form_ops *ops;
    bool is_sparse; /* a product with T costs about as little as a column or a row */
    const struct communicator *ranks; /* that share it, or NULL */
    /* A long rebuild or factorisation asks this now and then, unless it is NULL, and fails if it
     * says true. */
    bool (*is_interrupted)(void *user);
    void *user;
    bu_error error;
    solve_counts solved;
};

/* How far a form has come since it was last made good. */
typedef struct form_wear {
    int64_t unchecked, since_rebuild; /* pivots */
    int64_t unchecked_entries;        /* of those pivots' rows and columns */
    double fresh_residual;            /* right after the last rebuild */
} form_wear;

#endif
