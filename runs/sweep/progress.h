/* A sweep's progress on standard error: a bar with the time left on a terminal, and one plain line
 * a run elsewhere. */
#ifndef RUNS_SWEEP_PROGRESS_H
#define RUNS_SWEEP_PROGRESS_H

#include "runs/sweep/plan.h"

/* Without --reps, a cell whose run takes longer than this is not repeated. */
#define LONG_RUN_SECONDS 30.0

typedef struct progress {
    const plan *plan;
    bool on_terminal;
    double started;
    int64_t done, total;
    int64_t problem, rep, setting; /* of the current run */
    double *pace;                  /* each setting's latest seconds for a unit of work, or 0 */
    double expected, later;        /* seconds: of the current run, and of all after it */
} progress;

bu_status progress_start(progress *g, const plan *p, bu_error *error);
void progress_begin_run(progress *g, int64_t problem, int64_t rep, int64_t setting);
void progress_show(progress *g, const lp_progress *now);
void progress_end_run(progress *g, const result_row *row);
void progress_finish(progress *g);

#endif
