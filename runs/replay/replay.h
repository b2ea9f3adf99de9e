/* Replays a trace on a scheme. */
#ifndef RUNS_REPLAY_REPLAY_H
#define RUNS_REPLAY_REPLAY_H

#include "bu/trace/reader.h"
#include "lp/run.h"
#include "runs/replay/curve.h"

typedef struct trace_facts {
    const char *path;
    int64_t m, pivots, ftrans, btrans, loads;
    uint32_t digest;
} trace_facts;

/* Reads the whole trace, and so refuses a bad one. `path` must outlive the facts. */
bu_status trace_survey(const char *path, trace_facts *facts, bu_error *error);

/* What only a replay finds. docs/results.md defines each. */
typedef struct replay_findings {
    double density, result_density, factor_entries, fill, nucleus, backward_error, wall_s;
    curve_text error_curve, entries_curve, cost_curve;
} replay_findings;

bu_status replay_trace(const trace_facts *trace, const lp_options *options, lp_outcome *outcome,
                       replay_findings *findings, bu_error *error);

/* Takes an update. Where the scheme refuses the pivot, it loads the new basis, as GLPK would. */
bu_status replay_update(bu_basis *basis, const trace_call *call);
bu_status replay_load(bu_basis *basis, const trace_call *call);

#endif
