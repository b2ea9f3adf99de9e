/* libbu-solve: solves a linear program, once or again and again as it changes.
 *
 *     minimise (or maximise) cost . x + offset
 *     subject to   row_lower <= A x <= row_upper   and   lower <= x <= upper
 *
 * An absent bound is -INFINITY or INFINITY. Structs that start with `size` may grow: set it to
 * their sizeof, and leave zero what you do not use. Calls in different threads are independent,
 * unless they share a model. Any `error` may be NULL. */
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
    const double *a;    /* m by n, row after row, unless the last fields say otherwise */
    const double *cost; /* n */
    const double *row_lower, *row_upper; /* m each; NULL: no such bounds */
    const double *lower, *upper;         /* n each; NULL: all 0, and no upper bounds */
    int64_t maximize;
    double offset;
    int64_t by_columns; /* non-zero: `a` goes column after column */
    /* With these, `a` is compressed: row or column k has the entries start[k] to start[k + 1] - 1,
     * and `index` their places in it. They may come in any order, and repeated ones add up. */
    const int64_t *start, *index;
} bu_lp;

typedef struct bu_progress {
    size_t size;
    const char *phase; /* such as "dual simplex" */
    int64_t iterations;
    int64_t barrier_steps; /* the step at hand, from 1; or 0 in other phases */
    int64_t solved;        /* problems of a batch */
    double objective; /* at the present point, which need not be feasible; NaN between pivots or
                         steps, in a crash and in a phase 1 */
    double seconds;
} bu_progress;

/* Is called about ten times a second, in the caller's thread, and must leave the model alone.
 * A result other than 0 stops the solve. */
typedef int bu_progress_fn(const bu_progress *progress, void *user);

/* Gets a line of the log, with no newline, in the caller's thread. There is one for the plan, one
 * for each stage as it ends, and one of progress every few seconds. A batch has one, at its end.
 * The lines are for people, and their wording may change. */
typedef void bu_log_fn(const char *line, void *user);

typedef struct bu_solve_options {
    size_t size;
    const char *method;  /* "auto" (default), "revised", "tableau", "barrier" or "sifting" */
    const char *scheme;  /* of the revised method; default "active", or "adaptive" for a sparse A */
    const char *device;  /* as in bu/bu.h; a tableau takes a list, such as "cuda:0,cuda:1" */
    const char *pricing; /* "auto" (default), "dantzig", "devex", "steepest" or "sketch" */
    int64_t threads, pivot_limit;
    double time_limit; /* seconds */
    bu_progress_fn *progress;
    void *user; /* for both functions */
    bu_log_fn *log;
    /* The share of its terms by which a row with rounded data may be off, from 0 to 0.01. At 0,
     * every number is exact. NULL: 1e-7. docs/verdicts.md says which data count as rounded. */
    const double *tolerance;
    int64_t no_presolve; /* non-zero: solve the problem as it is given */
} bu_solve_options;

/* Values are fixed. The first three have passed an independent check on the caller's arrays. */
typedef enum bu_verdict {
    BU_LP_OPTIMAL = 1,
    BU_LP_INFEASIBLE = 2,
    BU_LP_UNBOUNDED = 3,
    BU_LP_PIVOT_LIMIT = 4,
    BU_LP_TIME_LIMIT = 5,
    BU_LP_FAILED = 6,
    BU_LP_STOPPED = 7 /* by the progress function */
} bu_verdict;

/* How well a verdict is proved. Values are fixed. */
typedef enum bu_proof {
    BU_PROOF_NONE = 0, /* after a limit or a failure, which hand over their last point */
    /* Values lie within their bounds, and every sum is right to 1e-14 of its terms. */
    BU_PROOF_STRICT = 1,
    /* Mostly where rounded data are slightly infeasible or dependent. Some sum is off by more than
     * the above, but within the tolerance, or by a negligible amount. The solution's reason says
     * which. */
    BU_PROOF_TOLERANCE = 2
} bu_proof;

typedef struct bu_solution {
    size_t size;
    /* The caller's arrays, each of which may be NULL: */
    double *values; /* n: the optimum, the start of the ray, or without a proof the last point */
    double *duals;  /* m: the reduced costs are cost - A^T duals. If infeasible, a Farkas ray */
    double *ray;    /* n: if unbounded, a direction in which the objective improves for ever */
    /* Results: */
    bu_verdict verdict;
    int64_t iterations;
    double objective; /* NaN unless optimal */
    double seconds;
    bu_proof proof;
    /* More of the caller's arrays, for `values` and `duals`: */
    double *activities;    /* m: A x */
    double *reduced_costs; /* n: of an optimum or a last point */
    /* More results: */
    const char *method;      /* the one asked for, or the first to contribute. Never freed */
    char method_reason[128]; /* why it was taken */
    /* For a limit, a failure, a proof within tolerance or crossed bounds. With a strict optimum, it
     * is empty unless that hangs on the last digits of rounded data. */
    char reason[512];
    /* The errors of the proof or of the last point, as shares of their sums' terms. NaN where they
     * do not apply. */
    double primal_error, dual_error, gap, ray_error, ray_margin;
} bu_solution;

/* BU_OK means that there is a verdict. Otherwise: BU_INVALID (the message names the argument or
 * entry), BU_NO_MEMORY, or why the device cannot be had. `options` may be NULL. */
BU_API bu_status bu_solve(const bu_lp *lp, const bu_solve_options *options, bu_solution *solution,
                          bu_error *error);

/* A model holds its own copy of a problem, and after a solve the basis and its factors. A call that
 * fails, as bu_solve may, leaves the problem and the basis as they were. Indices start at 0. */
typedef struct bu_model bu_model;

BU_API bu_status bu_model_create(const bu_lp *lp, bu_model **model, bu_error *error);
/* From an MPS or LP file. `warn` gets each warning, such as that integers are relaxed, and may be
 * NULL. */
BU_API bu_status bu_model_read(const char *path, void (*warn)(const char *message),
                               bu_model **model, bu_error *error);
/* In the LP format if the name ends in ".lp" or ".lp.gz", and otherwise as MPS; gzipped for ".gz".
 * bu_model_read gives the same numbers and names back. An earlier file stays until the new one is
 * complete. BU_INVALID for a bad path, or a finite number from 1e30 on; BU_FAILED if a write fails.
 */
BU_API bu_status bu_model_write(const bu_model *model, const char *path, bu_error *error);
/* The copy has the names and the basis too, and shares nothing with the model. */
BU_API bu_status bu_model_copy(const bu_model *model, bu_model **copy, bu_error *error);
BU_API void bu_model_destroy(bu_model *model);

BU_API int64_t bu_model_rows(const bu_model *model);
BU_API int64_t bu_model_columns(const bu_model *model);
BU_API int64_t bu_model_nonzeros(const bu_model *model);
BU_API int bu_model_maximizes(const bu_model *model);
BU_API double bu_model_offset(const bu_model *model);

/* The name, until the next deletion or change of names; or NULL. */
BU_API const char *bu_model_row_name(const bu_model *model, int64_t i);
BU_API const char *bu_model_column_name(const bu_model *model, int64_t j);
/* The index of a name; or -1. */
BU_API int64_t bu_model_find_row(const bu_model *model, const char *name);
BU_API int64_t bu_model_find_column(const bu_model *model, const char *name);
/* These name the `count` that `at` lists, or with NULL the first ones. A name is any text but an
 * empty one, and no two rows, or columns, may have the same. Earlier ones that have no name yet get
 * R1, R2, ... or C1, C2, ... */
BU_API bu_status bu_model_set_row_names(bu_model *model, int64_t count, const int64_t *at,
                                        const char *const *names, bu_error *error);
BU_API bu_status bu_model_set_column_names(bu_model *model, int64_t count, const int64_t *at,
                                           const char *const *names, bu_error *error);

/* Values are fixed. */
typedef enum bu_lp_vector {
    BU_COST = 0,
    BU_LOWER = 1,
    BU_UPPER = 2,
    BU_ROW_LOWER = 3,
    BU_ROW_UPPER = 4
} bu_lp_vector;

/* Copies a whole vector. */
BU_API bu_status bu_model_get(const bu_model *model, bu_lp_vector which, double *values,
                              bu_error *error);
/* Sets the `count` entries that `at` lists, or with NULL the first ones. */
BU_API bu_status bu_model_set(bu_model *model, bu_lp_vector which, int64_t count, const int64_t *at,
                              const double *values, bu_error *error);

/* Copies A, compressed by columns as in bu_lp. `start` has n + 1 places, and the others as many as
 * bu_model_nonzeros says. */
BU_API bu_status bu_model_get_matrix(const bu_model *model, int64_t *start, int64_t *index,
                                     double *values, bu_error *error);
/* values[k] is the entry of A in rows[k] and columns[k]. Of two values for one place, the later is
 * set. A change keeps the basis, but not its factors. */
BU_API bu_status bu_model_get_entries(const bu_model *model, int64_t count, const int64_t *rows,
                                      const int64_t *columns, double *values, bu_error *error);
BU_API bu_status bu_model_set_entries(bu_model *model, int64_t count, const int64_t *rows,
                                      const int64_t *columns, const double *values,
                                      bu_error *error);

/* These append the rows of a problem with the model's n, or the columns of one with its m. Of
 * `more` they read only A and the vectors that go with those. */
BU_API bu_status bu_model_add_rows(bu_model *model, const bu_lp *more, bu_error *error);
BU_API bu_status bu_model_add_columns(bu_model *model, const bu_lp *more, bu_error *error);
/* Those that are left keep their order. An index may be repeated. */
BU_API bu_status bu_model_delete_rows(bu_model *model, int64_t count, const int64_t *at,
                                      bu_error *error);
BU_API bu_status bu_model_delete_columns(bu_model *model, int64_t count, const int64_t *at,
                                         bu_error *error);

/* Of a column, or of a row's activity. One that lacks the bound rests at its other, or at 0. Values
 * are fixed. */
enum { BU_AT_LOWER = 0, BU_AT_UPPER = 1, BU_BASIC = 2 };

/* `columns` has n of those, and `rows` m. BU_INVALID if there is no basis yet. */
BU_API bu_status bu_model_get_basis(const bu_model *model, int8_t *columns, int8_t *rows,
                                    bu_error *error);
/* The next solve mends one that is singular or of the wrong size. With both NULL, it starts afresh.
 */
BU_API bu_status bu_model_set_basis(bu_model *model, const int8_t *columns, const int8_t *rows,
                                    bu_error *error);

/* As bu_solve, but from the basis if there is one. The method "barrier" always starts afresh. */
BU_API bu_status bu_model_solve(bu_model *model, const bu_solve_options *options,
                                bu_solution *solution, bu_error *error);

/* How far each number can move, by itself, while the basis stays optimal. Each of the caller's
 * arrays may be NULL, and has a pair for each column or row: the least value and the greatest.
 * Equal bounds move together, so both have the same pair. */
typedef struct bu_ranges {
    size_t size;
    double *cost, *lower, *upper;  /* 2 n each */
    double *row_lower, *row_upper; /* 2 m each */
} bu_ranges;

/* Solves the model, which takes no pivot if it is solved already, and finds the ranges of that
 * optimum. BU_INVALID if it is infeasible or unbounded; BU_FAILED after a limit, a stop or a
 * failure. The limits hold for the solve, and anew for the ranges. */
BU_API bu_status bu_model_ranges(bu_model *model, const bu_solve_options *options,
                                 const bu_ranges *ranges, bu_error *error);

/* Values are fixed. */
enum { BU_IIS_LOWER = 1, BU_IIS_UPPER = 2 };

/* An irreducible infeasible set: bounds that cannot all hold, though they can without any one. */
typedef struct bu_iis {
    size_t size;
    /* The caller's arrays, of n and of m, or NULL. Each entry is the sum of those of BU_IIS_LOWER
     * and BU_IIS_UPPER that are in the set. */
    int8_t *columns, *rows;
    /* 0 if a limit, a stop or a failure has struck during the search, which `reason` then names.
     * The set is infeasible even so, but may be larger than it need be. */
    int64_t is_irreducible;
    char reason[512];
} bu_iis;

/* Solves the model, and finds such a set. BU_INVALID if the model is feasible; BU_FAILED if that
 * solve has no verdict. The limits hold for the solve, and anew for the whole search. */
BU_API bu_status bu_model_iis(bu_model *model, const bu_solve_options *options, bu_iis *iis,
                              bu_error *error);

/* Problems that differ from a model in some vectors. Each array holds `count` items or vectors, end
 * to end, and may be NULL. */
typedef struct bu_batch {
    size_t size;
    int64_t count;
    const double *cost, *lower, *upper, *row_lower, *row_upper; /* NULL: the model's */
    /* Results, as in bu_solution. Values and duals that mean nothing are NaN. */
    bu_verdict *verdicts;
    bu_proof *proofs;
    int64_t *iterations;
    double *objectives, *values, *duals;
} bu_batch;

/* Spreads the problems over the threads, whose number changes no result. Each starts from the basis
 * of the one before it, or from the model's, so similar ones should be neighbours. The limits hold
 * for each. After a stop, those not yet solved are BU_LP_STOPPED. */
BU_API bu_status bu_model_solve_batch(const bu_model *model, const bu_batch *batch,
                                      const bu_solve_options *options, bu_error *error);

#ifdef __cplusplus
}
#endif
#endif
