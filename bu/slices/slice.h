/* A rectangle of a matrix T on one device, with its pending pivots. T is a tableau or an inverse.
 */
#ifndef BU_SLICES_SLICE_H
#define BU_SLICES_SLICE_H

#include "bu/device/timer.h"
#include "bu/schemes/lazy.h"

typedef enum slice_task {
    SLICE_LOAD,     /* has `load` write its matrix */
    SLICE_COLUMN,   /* its part of column q, to `out` */
    SLICE_ROW,      /* its part of row p, to `out` */
    SLICE_EXCHANGE, /* appends the pivot, and folds if that is the last that it can hold */
    SLICE_FOLD,
    SLICE_IDLE,     /* does a little deferred work, while another rank forms a column */
    SLICE_MULTIPLY, /* leaves its share of the products in `partial` */
    SLICE_MULTIPLY_T
} slice_task;

/* A pivot's row or column as a device with memory of its own last read it. */
typedef struct kept_line {
    real *on_device, *on_host;
} kept_line;

typedef struct slice {
    int64_t first_row, rows, first_column, cols;
    int64_t room_rows, room_cols; /* that it may grow to */
    bu_pool pool;
    bu_lazy block;
    int64_t *stale, stale_count; /* columns of the block's matrix that stand for zeros */
    bool may_turn, is_turned;    /* the block is held transposed, so that reading across its rows is
                                    the short way */
    real *in, *out;              /* on the device */
    kept_line row, column;
    real *partial; /* on the host */
    timer timer;
} slice;

/* Indices and vectors are those of the whole of T, and the vectors are on the host. */
typedef struct slice_job {
    slice_task task;
    int64_t p, q; /* the pivot's row; and its column, or -1 if T does not have that */
    const real *column, *row;
    const real *in;        /* `count` vectors of this `length`, end to end */
    int64_t count, length; /* `count` is 1, or up to the delay if nothing is pending */
    real *out;
    void (*load)(const slice *s, const void *source);
    const void *source;
    bool waits; /* until the device has finished */
} slice_job;

/* Device memory that a slice of this shape takes. */
double bu_slice_bytes(const slice *s, int64_t delay) REAL_SYMBOL(bu_slice_bytes);
/* The rectangle and the pool's device are set. */
BU_API bu_status bu_slice_create(slice *s, int64_t delay, const bu_options *options,
                                 bu_error *error) REAL_SYMBOL(bu_slice_create);
/* Frees all but the device. */
BU_API void bu_slice_release(slice *s) REAL_SYMBOL(bu_slice_release);

/* False if the job does not concern this slice. Running the job does not change the answer. */
bool bu_slice_takes(const slice *s, const slice_job *job) REAL_SYMBOL(bu_slice_takes);
BU_API void bu_slice_run(slice *s, const slice_job *job) REAL_SYMBOL(bu_slice_run);

#endif
