/* Replays a trace on a scheme. */
#ifndef RUNS_REPLAY_REPLAY_H
#define RUNS_REPLAY_REPLAY_H

#include "lp/run.h"

typedef struct trace_facts {
    const char *path;
    int64_t m, pivots;
    double density; /* the share of B's entries that are not zero, as a mean over the pivots */
    uint32_t digest;
} trace_facts;

/* Reads the whole trace, and so refuses a bad one. `path` must outlive the facts. */
bu_status trace_survey(const char *path, trace_facts *facts, bu_error *error);

bu_status replay_trace(const trace_facts *trace, const lp_options *options, lp_outcome *outcome,
                       bu_error *error);

#endif
