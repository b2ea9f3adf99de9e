/* The ways in which bu-bench can solve a problem. */
#ifndef RUNS_SWEEP_METHOD_H
#define RUNS_SWEEP_METHOD_H

#include "gen/gen.h"
#include "glpk-patch/stock.h"
#include "lp/run.h"
#include "runs/replay/replay.h"

/* A problem to solve: a file, or else a generated one. Or a trace, to replay. */
typedef struct problem_source {
    const char *name, *path;
    gen_spec spec;     /* of a file: its size, and seed -1 */
    uint64_t digest;   /* of a file's numbers */
    trace_facts trace; /* if its path is set */
    bool is_elsewhere; /* in another shard */
} problem_source;

typedef struct method {
    const char *name, *summary;
    bool has_scheme, has_pricing, needs_dense, takes_stock, takes_single, replays,
        searches_on_device;
    double copies_of_a; /* the host memory that a dense problem takes, in all */
    bu_status (*solve)(const lp_problem *, const lp_options *, lp_outcome *, bu_error *);
    const char *usual_scheme; /* if not ele-pro */
} method;

enum { METHOD_MINIMAL, METHOD_GLPK, METHOD_REVISED, METHOD_TABLEAU, METHOD_REPLAY, METHODS };
extern const method methods[METHODS];

typedef enum agreement { SAME_OPTIMUM, BOTH_NEAR_ZERO, ANOTHER_OPTIMUM } agreement;
/* By the share `tolerance` of the larger. Optima that may both be the rounding of zero cannot be
 * told apart. NaN agrees with nothing. */
agreement compare_optima(double a, double b, double tolerance);

typedef struct run_result {
    lp_outcome outcome;
    replay_findings replay; /* if the method replays */
} run_result;

/* A method that replays takes the trace, and any other the problem. */
bu_status method_run(const method *by, const lp_problem *problem, const trace_facts *trace,
                     const lp_options *options, run_result *result, bu_error *error);
/* One that solves a problem with the same schemes, to warm up or to estimate a time. */
const method *method_for_probes(const method *of, const bu_options *options);

static inline bool source_is_sparse_family(const problem_source *source)
{
    return !source->path && gen_is_sparse(source->spec.family);
}

const method *source_usual_method(const problem_source *source);

/* A dense family comes without its matrix stored. Call lp_destroy whatever the result. */
bu_status source_load(const problem_source *source, lp_problem *problem, bu_error *error);

/* Reads a file once, to refuse a bad one before anything runs. */
bu_status source_from_file(const char *path, problem_source *source, bu_error *error);
bu_status source_from_trace(const char *path, problem_source *source, bu_error *error);

/* Solves the problem by its usual method, into a trace at `path`. Of `like`, it takes the pivot
 * limit and the watcher. */
bu_status source_record(const problem_source *source, const lp_options *like, const char *path,
                        trace_facts *trace, bu_error *error);

#endif
