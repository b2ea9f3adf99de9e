/* The slices of one process, each with a host thread of its own. The caller's runs the first. */
#ifndef SOLVE_SIMPLEX_TABLEAU_GROUP_H
#define SOLVE_SIMPLEX_TABLEAU_GROUP_H

#include "solve/simplex/tableau/slice.h"

enum { MOST_SLICES = 32 };

typedef struct slice_group {
    int count;
    slice *slices; /* MOST_SLICES of them; none in use is empty */
    struct slice_thread *threads;
    int started; /* threads */
} slice_group;

bu_status group_start(slice_group *g, bu_error *error);
/* Returns once every slice has queued its part, and has delivered what the job asks for. */
void group_run(slice_group *g, const slice_job *job);
void group_destroy(slice_group *g);

/* The columns that this process holds, and how they are to be divided. */
typedef struct layout {
    int64_t rows, first_column, cols, all_cols;
    double gpu_share; /* as asked for, and then as used; NaN unless CPU and GPU share the columns */
    int64_t delay;    /* as used */
} layout;

/* Opens the devices that options->device lists, and gives each its rectangle: devices of one kind
 * divide the rows, and the CPU and GPUs together the columns. */
bu_status group_lay_out(slice_group *g, layout *plan, const bu_options *options, bu_error *error);

int64_t delay_for(const bu_device *device, int64_t rows, int64_t cols);

#endif
