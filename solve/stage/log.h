/* The log has a line for each stage as it ends. Those of inner solves come before, and indented. */
#ifndef SOLVE_STAGE_LOG_H
#define SOLVE_STAGE_LOG_H

#include "solve/stage/stage.h"

PRINTF_LIKE(2) void log_line(const solve_log *log, const char *format, ...);

/* The counts when a stage, or a part of one, began. */
typedef struct log_mark {
    double seconds;
    int64_t pivots, barrier_steps;
    heuristics heuristics;
} log_mark;

log_mark log_begin(const solve_task *task);
void log_stage(const solve_task *task, const log_mark *since, const char *name, const char *ending);
/* The same for a part of the stage that is running, such as a crossover. */
void log_part(const solve_task *task, const log_mark *since, const char *name, const char *ending);

/* The verdict, with its reason or its proof. */
const char *log_verdict(const lp_outcome *outcome, bu_error *buffer);

#endif
