/* A rectangle of the tableau on one device, with its pending pivots. */
#ifndef SOLVE_SIMPLEX_TABLEAU_SLICE_H
#define SOLVE_SIMPLEX_TABLEAU_SLICE_H

#include "bu/device/timer.h"
#include "bu/schemes/lazy.h"
#include "solve/simplex/form.h"

typedef enum slice_task {
    SLICE_LOAD,     /* the block of A, as for the slack basis */
    SLICE_COLUMN,   /* its part of column q, to `out` */
    SLICE_ROW,      /* its part of row p, to `out` */
    SLICE_EXCHANGE, /* appends the pivot, and folds if that is the last that it can hold */
    SLICE_FOLD,
    SLICE_IDLE,     /* does a little deferred work, while another rank forms a column */
    SLICE_MULTIPLY, /* leaves its share of the products in `partial` */
    SLICE_MULTIPLY_T
} slice_task;

/* Indices and vectors are those of the whole tableau. */
typedef struct slice_job {
    slice_task task;
    form_pivot pivot;
    const double *in;
    double *out;
    int64_t count; /* of the vectors in `in`: 1, or up to the delay if nothing is pending */
} slice_job;

/* A pivot's row or column as a device with memory of its own last read it. */
typedef struct kept_line {
    double *on_device, *on_host;
} kept_line;

typedef struct slice {
    int64_t first_row, rows, first_column, cols;
    int64_t room_rows, room_cols; /* that it may grow to */
    const scaled_model *lp;
    bu_pool pool; /* owns the device too */
    bu_lazy block;
    int64_t *stale, stale_count; /* columns of the block's matrix that stand for zeros */
    bool is_turned;   /* the block is held transposed, so that reading across its rows is the short
                         way */
    double *in, *out; /* on the device */
    kept_line row, column;
    double *partial; /* on the host */
    timer timer;
} slice;

/* The rectangle and the pool's device are set. */
bu_status slice_create(slice *s, const scaled_model *lp, int64_t delay, const bu_options *options,
                       bu_error *error);
void slice_destroy(slice *s);
/* The same, but for the device. */
void slice_release(slice *s);

/* False if the job does not concern this slice. Running the job does not change the answer. */
bool slice_takes(const slice *s, const slice_job *job);
void slice_run(slice *s, const slice_job *job);

#endif
