/* The slices of one process, each with a host thread of its own. The caller's runs the first. */
#ifndef BU_SLICES_GROUP_H
#define BU_SLICES_GROUP_H

#include "bu/device/cache.h"
#include "bu/slices/slice.h"

typedef struct slice_group {
    int count;
    slice *slices;            /* none is empty */
    device_request *requests; /* for each one's device */
    struct slice_thread *threads;
    int started; /* threads */
} slice_group;

/* The part of T that this process holds, and how it is to be divided. Devices of one kind divide
 * the rows evenly. */
typedef struct layout {
    const char *what; /* for a message */
    int64_t rows, first_column, cols, all_cols;
    bool shares_columns; /* between the CPU and the GPUs; otherwise they share the rows too */
    bool may_turn;
    int64_t delay;    /* as asked for, and then as used */
    double gpu_share; /* as used; NaN unless the CPU and GPUs share T */
} layout;

/* Opens the devices that options->device lists, and gives each its slice. It allocates none unless
 * all fit. Call bu_group_destroy whatever the result. */
BU_API bu_status bu_group_create(slice_group *g, layout *plan, const bu_options *options,
                                 bu_error *error) REAL_SYMBOL(bu_group_create);
BU_API void bu_group_destroy(slice_group *g) REAL_SYMBOL(bu_group_destroy);

/* Returns once every slice has queued its part, and has delivered what the job asks for. The result
 * is the failure of the first device that has one, or NULL. */
BU_API const bu_error *bu_group_run(slice_group *g, const slice_job *job) REAL_SYMBOL(bu_group_run);

/* After a job that multiplies: adds the slices' shares, always in the same order, to give its
 * products. Each has this `length`. */
BU_API void bu_group_add_up(const slice_group *g, const slice_job *job, int64_t length, real *y)
    REAL_SYMBOL(bu_group_add_up);

/* The sum of the devices' counts, which start again from zero. */
BU_API bu_counts bu_group_take_counts(slice_group *g) REAL_SYMBOL(bu_group_take_counts);

BU_API int64_t bu_slice_delay(const bu_device *device, int64_t rows, int64_t cols)
    REAL_SYMBOL(bu_slice_delay);

/* layout.c: gives the open devices their rectangles, some of which may be empty. */
bu_status lay_out_slices(slice_group *g, layout *plan, double asked_share, bu_error *error)
    REAL_SYMBOL(lay_out_slices);

#endif
