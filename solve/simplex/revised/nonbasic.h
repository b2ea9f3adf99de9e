/* N, the non-basic columns of the scaled [A I], arranged for the revised form's products. */
#ifndef SOLVE_SIMPLEX_REVISED_NONBASIC_H
#define SOLVE_SIMPLEX_REVISED_NONBASIC_H

#include "solve/simplex/form.h"

typedef struct nonbasic_columns nonbasic_columns;

/* Vectors are in host memory, and results are given as a form's are. */
typedef struct nonbasic_ops {
    /* Call `destroy` on any *made that is not NULL, before the basis goes. */
    bu_status (*create)(const scaled_model *, const partition *, bu_basis *,
                        nonbasic_columns **made, bu_error *);
    void (*destroy)(nonbasic_columns *);
    /* To a later solve's model and partition, with the same N. */
    void (*follow)(nonbasic_columns *, const scaled_model *, const partition *);
    /* Gives back memory that the next product with N^T can set up again. It may be NULL. */
    void (*discard)(nonbasic_columns *);
    /* After the partition has exchanged row p and column q. */
    void (*exchanged)(nonbasic_columns *, int64_t p, int64_t q);
    /* Valid until the next call. NULL if columns are dense. */
    bu_packed (*packed_column)(nonbasic_columns *, int64_t q);
    void (*column)(nonbasic_columns *, int64_t q, bu_sparse *y);
    void (*multiply)(nonbasic_columns *, const bu_sparse *x, bu_sparse *y);   /* y = N x */
    void (*multiply_t)(nonbasic_columns *, const bu_sparse *x, bu_sparse *y); /* y = N^T x */
} nonbasic_ops;

extern const nonbasic_ops dense_nonbasic, sparse_nonbasic;

#endif
