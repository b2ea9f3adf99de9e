/* Living with OpenBLAS: its threads, its buffers, forks, and which kernel it runs. */
#ifndef BU_DEVICE_CPU_OPENBLAS_H
#define BU_DEVICE_CPU_OPENBLAS_H

#include "bu/device/table.h"

/* Comes before any call with this many threads. BU_NO_MEMORY if its buffers would not fit. */
bu_status blas_prepare(int threads, bu_error *error);

/* These go around every call of OpenBLAS, to make it use this many threads. They do not nest. */
typedef struct blas_turn {
    int outer_threads;
    bool holds_lock;
} blas_turn;
blas_turn blas_begin(int threads);
void blas_end(blas_turn turn);

/* These fill in a device's `blas` and `blas_file`, and its `warning`. */
void blas_describe(bu_device *device);
void blas_warn(bu_device *device);

#endif
