/* Sparse LU factors of a basis in double-double, updated in product form. They hold bases that no
 * form can, since they tell a zero by cancellation and not by size. */
#ifndef SOLVE_CERTIFY_EXTENDED_LU_H
#define SOLVE_CERTIFY_EXTENDED_LU_H

#include "solve/certify/refine.h"

typedef struct eta_file {
    struct eta *etas;
    struct eta_entry *entries;
    int64_t count, entry_count, capacity, entry_capacity;
} eta_file;

typedef struct extended_lu {
    const lp_problem *problem;
    const double *row_unit; /* pivots are compared in these units */
    int64_t *basic;
    eta_file lower, upper, updates;
    bool (*is_interrupted)(
        void *user); /* a factorisation asks this now and then, unless it is NULL */
    void *user;
    int64_t operations; /* so far */

    arena memory;
    struct lu_column *order;
    int64_t *rows, *row_count;
    double *values;
    dd *column;
    int64_t listed; /* its non-zeros, whose rows are in `rows` */
} extended_lu;

/* False means that memory ran out. Call extended_lu_free whatever the result. */
bool extended_lu_create(extended_lu *f, const lp_problem *problem, const double *row_unit,
                        const int64_t *basic);
void extended_lu_free(extended_lu *f);

/* Reorders f->basic, and puts slacks in the place of columns that depend on the others. After an
 * interruption they take the place of all that are left. */
bool extended_lu_factorise(extended_lu *f);

/* The variable that `edge` moves by 1 or -1 takes the place of a basic one. */
bool extended_lu_update(extended_lu *f, int64_t entering, int64_t leaving, const dd *edge);

lp_solve_fn extended_lu_solve;

#endif
