/* The scaled A of the revised form, arranged for products with its non-basic columns.
 * A dense A lies on the device with those columns side by side, so that pricing reads no others.
 * A sparse one stays on the host, by rows as well as by columns. */
#ifndef SOLVE_REVISED_COLUMNS_H
#define SOLVE_REVISED_COLUMNS_H

#include "bu/pool.h"
#include "solve/simplex/form.h"

typedef struct columns {
    const model *lp;
    const partition *order;
    arena memory;
    double *work; /* n + m */

    bu_pool pool;
    bu_matrix dense;          /* `cols` counts the non-basic ones, which come first */
    int64_t *slot, *variable; /* each column's place there, and the column at each place */
    double *tall, *wide;      /* on the device */

    int64_t *row_start, *rows;
    int32_t *index;
    double *value;
} columns;

/* Call columns_free whatever the result, before the device closes. */
bu_status columns_create(columns *a, const model *lp, const partition *order, bu_device *device,
                         bu_error *error);
void columns_free(columns *a);

/* Follows a change of the partition. */
void columns_moved(columns *a, int64_t variable);

/* y = column q of N; y = N x; y = N^T x. All are in host memory. */
void columns_get(columns *a, int64_t q, double *y);
void columns_multiply(columns *a, const double *x, double *y);
void columns_multiply_t(columns *a, const double *x, double *y);

#endif
