/* From what a run has found to its row of results. */
#ifndef RUNS_SWEEP_MEASURES_H
#define RUNS_SWEEP_MEASURES_H

#include "results/row.h"
#include "runs/sweep/method.h"

/* The texts that a row points to. */
typedef struct row_texts {
    char reason[1024], counters[1024];
} row_texts;

/* All but the times. The row also points into `result`. */
void row_take_counts(result_row *row, const run_result *result, bool is_replay, row_texts *texts);
void row_take_times(result_row *row, const run_result *result, bool is_replay);

#endif
