/* libbu-solve: solves a linear program that is given as dense arrays.
 *
 *     minimise (or maximise) cost . x   subject to   row_lower <= A x <= row_upper,  lower <= x <=
 * upper
 *
 * An absent bound is -INFINITY or INFINITY. Structs that start with `size` may grow: set it to
 * their sizeof, and leave zero what you do not use. Calls in different threads are independent. */
#ifndef BU_SOLVE_H
#define BU_SOLVE_H

#include <stddef.h>
#include <stdint.h>

#include <bu/status.h>

#ifdef __cplusplus
extern "C" {
#endif

typedef struct bu_lp {
    size_t size;
    int64_t m, n;
    const double *a;                     /* m by n, row after row */
    const double *cost;                  /* n */
    const double *row_lower, *row_upper; /* m each; NULL: no such bounds */
    const double *lower, *upper;         /* n each; NULL: all 0, and no upper bounds */
    int64_t maximize;
} bu_lp;

typedef struct bu_solve_options {
    size_t size;
    const char *method;  /* "auto" (default), "revised", "tableau", "barrier" or "sifting" */
    const char *scheme;  /* of the revised method; default "active" */
    const char *device;  /* as in bu/bu.h; a tableau takes a list, such as "cuda:0,cuda:1" */
    const char *pricing; /* "auto" (default), "dantzig", "devex", "steepest" or "sketch" */
    int64_t threads, pivot_limit;
    double time_limit; /* seconds */
} bu_solve_options;

/* Values are fixed. The first three have passed an independent check on the caller's arrays. */
typedef enum bu_verdict {
    BU_LP_OPTIMAL = 1,
    BU_LP_INFEASIBLE = 2,
    BU_LP_UNBOUNDED = 3,
    BU_LP_PIVOT_LIMIT = 4,
    BU_LP_TIME_LIMIT = 5,
    BU_LP_FAILED = 6
} bu_verdict;

/* How well a verdict is proved. Values are fixed. */
typedef enum bu_proof {
    BU_PROOF_NONE = 0, /* after a limit or a failure */
    /* Values lie within their bounds, and every sum is right to 1e-14 of its terms. */
    BU_PROOF_STRICT = 1,
    /* Only of an optimum, mostly where rounded data are slightly infeasible. Some sum is off by
     * more than the above, but by at most 1e-6, and at most 1e-8 of its terms. */
    BU_PROOF_TOLERANCE = 2
} bu_proof;

typedef struct bu_solution {
    size_t size;
    /* The caller's arrays, each of which may be NULL: */
    double *values; /* n: the optimum, or the start of the ray */
    double *duals;  /* m: the reduced costs are cost - A^T duals. If infeasible, a Farkas ray */
    double *ray;    /* n: if unbounded, a direction in which the objective improves for ever */
    /* Results: */
    bu_verdict verdict;
    int64_t iterations;
    double objective; /* NaN unless optimal */
    double seconds;
    bu_proof proof;
} bu_solution;

/* BU_OK means that there is a verdict. Otherwise: BU_INVALID (the message names the argument or
 * entry), BU_NO_MEMORY, or why the device cannot be had. `options` and `error` may be NULL. */
BU_API bu_status bu_solve(const bu_lp *lp, const bu_solve_options *options, bu_solution *solution,
                          bu_error *error);

#ifdef __cplusplus
}
#endif
#endif
