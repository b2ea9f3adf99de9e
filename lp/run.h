/* What every method takes besides the problem, and what it gives back. */
#ifndef LP_RUN_H
#define LP_RUN_H

#include <math.h>

#include "bu/scheme.h"
#include "lp/check.h"

typedef enum lp_verdict {
    LP_OPTIMAL,
    LP_INFEASIBLE,
    LP_UNBOUNDED,
    LP_REPLAYED, /* to the trace's end */
    LP_PIVOT_LIMIT,
    LP_STOPPED_EARLY, /* by the time limit or by the watcher, as on Ctrl-C; shown as "time-limit" */
    LP_NOT_OPTIMAL,   /* single precision has ended at a basis that does not pass in double */
    LP_SKIPPED,
    LP_FAILED,
    LP_VERDICTS,
    LP_RUNNING = LP_VERDICTS
} lp_verdict;

extern const char *const lp_verdict_names[LP_VERDICTS];

/* The phase whose progress is counted in steps. */
#define LP_BARRIER_PHASE "barrier"

typedef struct lp_progress {
    int64_t iterations;
    int64_t barrier_steps; /* 0 unless it is taking them */
    double seconds;
    double update_s;   /* so far, in total */
    double objective;  /* NaN if the method does not track it */
    const char *phase; /* or NULL */
} lp_progress;

/* Seconds: often enough for a progress bar and Ctrl-C, and too seldom to show in a timing. */
#define LP_WATCH_INTERVAL 0.1

/* Called several times a second. Returns NULL to go on, or the reason to stop. */
typedef const char *lp_watch_fn(void *user, const lp_progress *progress);

enum { LP_REINVERT_NEVER = -1 };

enum { LP_MOST_STEPS = 32 };

typedef enum lp_pricing {
    LP_PRICING_AUTO,
    LP_DANTZIG,
    LP_DEVEX,
    LP_STEEPEST,
    LP_SKETCH,
    LP_PRICINGS
} lp_pricing;

extern const char *const lp_pricing_names[LP_PRICINGS];

/* Of a column or a row in a basis. One that lacks the bound rests at its other bound, or at 0. */
typedef enum lp_basis_status { LP_AT_LOWER, LP_AT_UPPER, LP_BASIC } lp_basis_status;

static inline lp_basis_status lp_nearer_to_zero(double lower, double upper)
{
    return fabs(lower) <= fabs(upper) ? LP_AT_LOWER : LP_AT_UPPER;
}

static inline double lp_nearest_to_zero(double lower, double upper)
{
    return fmin(fmax(0, lower), upper);
}

/* The rounding of a number this large is above the simplex's tolerance of 1e-7. So no variable is
 * moved so far just to suit its cost. */
#define LP_FAR 1e9

double lp_resting_value(lp_basis_status basis_status, double lower, double upper);

/* Where the general methods put their answer. */
typedef struct lp_answer {
    double *values; /* n: the optimum, the start of the ray, or the point at which a limit struck */
    double *duals;  /* m: the rows' duals, or the Farkas ray of an infeasible problem */
    double *ray;    /* n: of an unbounded problem */
    lp_basis_status *basis_status; /* n + m: the last basis, of the columns and then the rows */
} lp_answer;

/* Marks a failure in `memory`. */
lp_answer lp_answer_create(const lp_problem *p, arena *memory);

/* The values and the duals. */
void lp_copy_point(const lp_problem *p, lp_answer to, lp_answer from);
void lp_copy_point_and_basis(const lp_problem *p, lp_answer to, lp_answer from);

typedef struct lp_options {
    bu_options basis;
    lp_pricing pricing;
    int search;          /* a bu_search, for the minimal engine on a GPU */
    int64_t pivot_limit; /* 0: none */
    double time_limit;   /* seconds; 0: none */
    int64_t reinvert;    /* every so many pivots; 0: as the method sees fit; or LP_REINVERT_NEVER */
    int64_t skip;        /* the pivots of a trace that a replay passes over */
    lp_watch_fn *watch;  /* may be NULL */
    void *user;
} lp_options;

typedef struct lp_counter {
    const char *name; /* NULL past the last */
    double value;
} lp_counter;

typedef struct lp_outcome {
    lp_verdict verdict;
    char reason[sizeof(((bu_error *)0)->message)];
    int64_t iterations;
    bool has_basis; /* in the answer, which a limit may strike before */
    int64_t barrier_steps;
    int64_t extended_pivots; /* those of them that were taken in double-double, past the scheme */
    double objective;        /* NaN unless the run ended on a feasible point */
    double residual;
    /* Of the last basis of a run in single precision, as found in double: how far a variable is
     * outside its bounds, and a reduced cost on the wrong side of zero. Otherwise NaN. */
    double primal_infeasibility, dual_infeasibility;
    double solve_s, setup_s;            /* the whole solve, and its part before the first pivot */
    bu_stats stats;                     /* its loads are the reinversions */
    bu_step_stats steps[LP_MOST_STEPS]; /* if options.basis.time_steps */
    int step_count;
    lp_proof proof;
    lp_counter counters[BU_MOST_COUNTERS]; /* the scheme's own */
} lp_outcome;

/* A run in progress: its clock and its limits. */
typedef struct lp_run {
    const lp_options *options;
    lp_outcome *outcome;
    double started, next_watch;
} lp_run;

lp_run lp_run_start(const lp_options *options, lp_outcome *outcome);
/* A run with a verdict of its own, in which the clock and the counts of another go on. */
lp_run lp_run_within(const lp_run *outer, const lp_options *options, lp_outcome *outcome);
double lp_run_seconds(const lp_run *run);

typedef bu_status lp_solver_fn(const lp_problem *, const lp_options *, lp_outcome *, bu_error *);

/* For a method whose verdicts rest on the accuracy of its solves. `who` names it in the message. */
bu_status lp_require_double(const lp_options *options, const char *who, bu_error *error);

/* Lowers the pivot limit to `limit`. False if it is that low already. */
bool lp_limit_pivots(lp_options *options, int64_t limit);

/* A view of the problem whose products use the options' threads. */
lp_problem lp_with_threads(const lp_problem *p, const lp_options *options);

/* Ends the run with a verdict; `reason` may be NULL. */
void lp_run_end(lp_run *run, lp_verdict verdict, const char *reason);

/* The same with a proof. If that is only within tolerance, the reason names its worst flaw. */
void lp_run_conclude(lp_run *run, const lp_problem *problem, lp_verdict verdict, lp_proof proof);

/* Ask before each pivot. If a limit has been reached, ends the run and returns true. */
bool lp_run_at_limit(lp_run *run);

/* Whether it is time for lp_run_watch, which ends the run and returns true if the watcher asks. */
bool lp_run_watch_due(lp_run *run);
bool lp_run_watch(lp_run *run, lp_progress progress);

/* For work between pivots: ends the run and returns true at the time limit, or if the watcher asks.
 */
bool lp_run_interrupted(lp_run *run, const char *phase);

/* Both, for a method that has one basis and tracks no objective. `basis` may be NULL. */
bool lp_run_must_stop(lp_run *run, bu_basis *basis);

void lp_add_counters(lp_outcome *outcome, const bu_basis *basis);

/* Takes the basis's statistics, counters and steps into the outcome. */
bu_status lp_run_collect(lp_run *run, bu_basis *basis);

/* `status`, with the basis's message in `error` if it is a failure. */
bu_status lp_basis_result(const bu_basis *basis, bu_status status, bu_error *error);

#endif
