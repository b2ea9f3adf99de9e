/* A problem as the general simplex sees it: scaled, and with a slack for each row.
 *
 *     minimise cost . x   subject to   [A I] x = 0   and   lower <= x <= upper
 *
 * Variables 0 to n - 1 are the columns, and variable n + i is minus the activity of row i.
 * The scaled A is not stored: its entries are row_scale[i] a[i][j] column_scale[j]. */
#ifndef SOLVE_MODEL_MODEL_H
#define SOLVE_MODEL_MODEL_H

#include "bu/device/table.h"
#include "lp/run.h"

typedef struct scaled_model {
    const lp_problem *problem;
    int64_t m, n;
    double *row_scale, *column_scale; /* powers of two, so that scaling is exact */
    double value_scale;               /* their part that leaves A as it is */
    double cost_scale;                /* negative for a maximisation */
    double *cost, *lower, *upper;     /* of all n + m variables */
    /* Bounds beyond this are left out, since they mostly stand for "no limit". */
    double horizon;
    double objective_origin, objective_unit; /* the problem's objective, from cost . x */
    double *work;
    arena memory;
} scaled_model;

/* Those of the first rows and columns, from an earlier model. */
typedef struct model_scales {
    int64_t rows, columns;
    double *of_rows, *of_columns;
} model_scales;

/* `kept` may be NULL. Call model_free whatever the result. */
bu_status model_create(scaled_model *lp, const lp_problem *problem, const model_scales *kept,
                       bu_error *error);
void model_free(scaled_model *lp);
/* For a user that from now on needs only A and the scales. */
void model_discard_vectors(const scaled_model *lp);

/* Moves the horizon past a bound that has turned out to matter. */
void model_look_as_far_as(scaled_model *lp, double bound);

/* rows = [A I] x, and x = [A I]^T rows. False if memory runs out. */
bool model_multiply(const scaled_model *lp, const double *x, double *rows);
bool model_multiply_t(const scaled_model *lp, const double *rows, double *x);

/* In the problem's own units: a column's value, and a row's dual from its slack's reduced cost. */
static inline double model_unscaled_value(const scaled_model *lp, int64_t j, double value)
{
    return value * lp->column_scale[j];
}

static inline double model_unscaled_dual(const scaled_model *lp, int64_t i, double reduced)
{
    return -reduced * lp->row_scale[i] / lp->cost_scale;
}

/* The same for a whole point. */
void model_report(const scaled_model *lp, const double *x, const double *reduced, lp_answer to);

/* A block of A, and where it goes on a device. */
typedef struct model_block {
    int64_t row, column; /* its corner */
    bu_matrix to;
    bool is_turned; /* `to` is its transpose */
} model_block;

/* `buffer` holds a row of the block. Only the host can take a turned one. */
void model_load(const scaled_model *lp, bu_device *device, model_block block, double *buffer);
/* The non-zeros of a variable's column, and their number. */
int64_t model_column(const scaled_model *lp, int64_t variable, int64_t *rows, double *values);

/* Sets row_scale and column_scale so that the entries of A are near 1. */
bool scale_matrix(scaled_model *lp);
/* The same for the rows and columns that have no scale yet. */
bool scale_new_lines(scaled_model *lp, const model_scales *kept);

#endif
