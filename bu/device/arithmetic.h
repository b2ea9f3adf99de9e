/* The part of the device table that works on vectors and matrices. A device has one for each
 * precision, and the rules of table.h hold. */
#ifndef BU_DEVICE_ARITHMETIC_H
#define BU_DEVICE_ARITHMETIC_H

#include "bu/device/real.h"

enum { BU_MOST_BLOCK_SIZES = 8 };

/* Of the operations on an element: (row[j] / theta) alpha[i], or (alpha[i] row[j]) / theta. */
typedef enum bu_element_order { BU_DIVIDE_FIRST, BU_MULTIPLY_FIRST } bu_element_order;

typedef enum bu_write { BU_SET, BU_ADD } bu_write;

typedef enum bu_edit_kind {
    BU_FILL,         /* to[i] = value */
    BU_COPY,         /* to[i] = from[i] */
    BU_ADD_MULTIPLE, /* to[i] += value from[i] */
    BU_OMEGA,        /* to[i] = -from[i] / value */
    /* These three pass over a negative index, and `to.n` counts the indices. None repeats in a
     * scatter. */
    BU_GATHER,      /* to[i] = from[index[i]] */
    BU_SCATTER,     /* to[index[i]] = from[i] */
    BU_SCATTER_ADD, /* to[index[i]] += from[i] */
    BU_SET_INDEX    /* index[0] = k */
} bu_edit_kind;

typedef struct REAL_NAME(bu_edit) {
    bu_edit_kind kind;
    bool has_exception; /* then to[k] = at_k instead. For the first four kinds */
    real_vector to, from;
    int64_t *index, k;
    real value, at_k;
} bu_edit;

enum { BU_MOST_EDITS = 8 };

/* Small changes that share one launch. None may read what another writes, and two may write one
 * entry only with the same value. */
typedef struct REAL_NAME(bu_edits) {
    int count;
    bu_edit items[BU_MOST_EDITS];
} bu_edits;

/* A row or column of a delayed matrix: stored + others^T weights. */
typedef struct REAL_NAME(bu_line) {
    real_vector stored, weights;
    real_matrix others;
    real *room; /* for the weights */
} bu_line;

typedef struct REAL_NAME(arithmetic_table) {
    /* Vectors. */
    void (*fill)(bu_device *, real_vector x, real value);
    void (*copy)(bu_device *, real_vector to, real_vector from);
    void (*axpy)(bu_device *, real_vector y, real factor, const real *x);
    void (*edit)(bu_device *, const bu_edits *);

    /* Matrices. The first three start at column 0 of an allocation, and may write up to ld. */
    void (*clear)(bu_device *, real_matrix a);
    void (*identity)(bu_device *, real_matrix a);
    void (*copy_matrix)(bu_device *, real_matrix to, real_matrix from);
    int copy_ways; /* among which bu_device.copy_way chooses */
    void (*gemv)(bu_device *, real_matrix a, const real *x, real *y, bu_write);
    void (*gemv_t)(bu_device *, real_matrix a, const real *x, real *y, bu_write);
    /* gemv_t that reads no row of A whose x[i] is zero */
    void (*combine_rows)(bu_device *, real_matrix a, const real *x, real *y, bu_write);
    void (*read_line)(bu_device *, const bu_line *, real *y);
    void (*gemm)(bu_device *, real_matrix c, real_matrix a, real_matrix b);   /* C = A B */
    void (*gemm_t)(bu_device *, real_matrix c, real_matrix a, real_matrix b); /* C = A B^T */
    void (*geam)(bu_device *, real_matrix c, real_matrix a);                  /* C += A */
    void (*ger)(bu_device *, real_matrix a, const real *u, const real *v);    /* by the BLAS */
    void (*rank_k)(bu_device *, real_matrix a, real_matrix u, real_matrix v); /* A += U^T V */

    /* The update kernels of Shah et al., section III. */
    void (*omega)(bu_device *, real_vector omega, const real_exchange *); /* a thread an entry */
    void (*omega_fixed)(bu_device *, real_vector omega,
                        const real_exchange *); /* a fixed number of threads */
    /* Eq. (14). It needs omega in fast memory, which `allow_columns` provides or else refuses.
     * `column_blocks` lists the block sizes worth trying. */
    void (*by_columns)(bu_device *, real_matrix a, const real *omega, int64_t k);
    bu_status (*allow_columns)(bu_device *, int64_t m, bu_error *);
    int (*column_blocks)(bu_device *, int64_t m, int64_t *sizes);
    /* A += omega row^T, with each column shared among threads that take `rows` of it, or as many as
     * suit the device if that is 0. */
    void (*by_partial_columns)(bu_device *, real_matrix a, const real *omega, const real *row,
                               int64_t rows);
    /* Eq. (15) to (17), with the old row k in `row`. `to` may be `from`. */
    void (*by_elements)(bu_device *, real_matrix to, real_matrix from, const real *row,
                        const real_exchange *, bu_element_order);
    /* Moves row k to `row`, leaving zeros, and forms omega. A is square. */
    void (*prepare)(bu_device *, real_matrix a, real *row, real *omega, const real_exchange *);
    void (*rank1)(bu_device *, real_matrix a, const real *u, const real *v); /* eq. (19) */
} bu_arithmetic;

#endif
