/* The slices of one process, each with a host thread of its own. The caller's runs the first. */
#ifndef TABLEAU_CREW_H
#define TABLEAU_CREW_H

#include "tableau/slice.h"

enum { MOST_SLICES = 32 };

typedef struct crew {
    int count;
    slice *slices; /* MOST_SLICES of them; none in use is empty */
    struct hand *hands;
    int started; /* threads */
} crew;

bu_status crew_start(crew *c, bu_error *error);
/* Returns once every slice has queued its part, and has delivered what the job asks for. */
void crew_run(crew *c, const slice_job *job);
void crew_destroy(crew *c);

/* The columns that this process holds, and how they are to be divided. */
typedef struct layout {
    int64_t rows, first_column, cols;
    double gpu_share; /* as asked for, and then as used; NaN unless CPU and GPU share the columns */
} layout;

/* Opens the devices that options->device lists, and gives each its rectangle: devices of one kind
 * divide the rows, and the CPU and GPUs together the columns. `delay` is for measuring them. */
bu_status crew_lay_out(crew *c, layout *plan, const bu_options *options, int64_t delay,
                       bu_error *error);

#endif
