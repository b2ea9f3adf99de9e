/* The ways in which bu-bench can solve a problem. */
#ifndef RUNS_SWEEP_METHOD_H
#define RUNS_SWEEP_METHOD_H

#include "gen/gen.h"
#include "lp/run.h"

/* A problem to solve: a file, or else a generated one. */
typedef struct problem_source {
    const char *name, *path;
    gen_spec spec;     /* of a file: its size, and seed -1 */
    uint64_t digest;   /* of a file's numbers */
    bool is_elsewhere; /* in another shard */
} problem_source;

typedef struct method {
    const char *name, *summary;
    bool has_scheme, has_pricing, needs_dense;
    double copies_of_a; /* the host memory that a dense problem takes, in all */
    bu_status (*solve)(const lp_problem *, const lp_options *, lp_outcome *, bu_error *);
    const char *usual_scheme; /* if not ele-pro */
} method;

enum { METHOD_MINIMAL, METHOD_GLPK, METHOD_REVISED, METHOD_TABLEAU, METHODS };
extern const method methods[METHODS];

typedef enum agreement { SAME_OPTIMUM, BOTH_NEAR_ZERO, ANOTHER_OPTIMUM } agreement;
/* By the share `tolerance` of the larger. Optima that may both be the rounding of zero cannot be
 * told apart. NaN agrees with nothing. */
agreement compare_optima(double a, double b, double tolerance);

/* GLPK's own sparse LU, as a scheme of the glpk method. */
extern const struct bu_scheme stock_scheme;

/* A generated problem comes without its matrix stored. Call lp_destroy whatever the result. */
bu_status source_load(const problem_source *source, lp_problem *problem, bu_error *error);

/* Reads a file once, to refuse a bad one before anything runs. */
bu_status source_from_file(const char *path, problem_source *source, bu_error *error);

#endif
