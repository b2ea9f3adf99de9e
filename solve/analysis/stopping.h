/* The limits and the watcher of an analysis, which hold for all its steps together. */
#ifndef SOLVE_ANALYSIS_STOPPING_H
#define SOLVE_ANALYSIS_STOPPING_H

#include "lp/run.h"

/* Ask before each step. Unlike lp_run_must_stop, it heeds the time even if no step pivots. */
static inline bool analysis_must_stop(lp_run *run, const char *phase)
{
    const double limit = run->options->time_limit;
    if (limit > 0 && lp_run_seconds(run) >= limit) {
        lp_run_end(
            run, LP_STOPPED_EARLY,
            format_short("stopped at the time limit of %s", format_seconds(limit).text).text);
        return true;
    }
    return lp_run_at_limit(run) ||
           (lp_run_watch_due(run) &&
            lp_run_watch(run, (lp_progress){.phase = phase, .objective = NAN}));
}

#endif
