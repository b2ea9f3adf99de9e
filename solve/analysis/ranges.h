/* Sensitivity ranges: how far each cost and each bound can move, by itself, while the basis stays
 * optimal. */
#ifndef SOLVE_ANALYSIS_RANGES_H
#define SOLVE_ANALYSIS_RANGES_H

#include "lp/run.h"

typedef struct interval {
    double from, to;
} interval;

/* Equal bounds move together, so both have the same range. */
typedef struct lp_ranges {
    interval *cost;          /* n */
    interval *lower, *upper; /* n + m each: of the columns, and then of the rows */
} lp_ranges;

/* `optimum` has its basis. Of the options, only the threads, the time limit and the watcher count;
 * either of the last two gives BU_FAILED. `memory` owns the ranges. */
bu_status find_ranges(const lp_problem *p, lp_answer optimum, const lp_options *options,
                      lp_ranges *ranges, arena *memory, bu_error *error);

#endif
