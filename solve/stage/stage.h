/* A solve is a plan: a list of stages, which run in order until one gives a verdict. A stage takes
 * the problem and a start. It leaves a verdict, a better start for the stages after it, or nothing.
 * Only the driver makes plans. A stage that solves smaller problems is handed a plan for those. */
#ifndef SOLVE_STAGE_STAGE_H
#define SOLVE_STAGE_STAGE_H

#include "lp/run.h"
#include "solve/stage/heuristics.h"

/* A guess at the optimal basis. Its arrays go by variable: the columns, and then the rows' slacks.
 */
typedef struct basis_estimate {
    double *indicator;        /* above 1 if it seems basic, and the further from 1 the surer */
    double *uncertainty;      /* from 0 to 1 */
    lp_basis_status *resting; /* where it would be if it is not basic */
    int32_t *row;             /* the only row that it has an entry in, or -1 */
    double uncertain;         /* how many variables are worth a second look */
} basis_estimate;

/* Marks a failure in `memory`. */
basis_estimate basis_estimate_create(const lp_problem *p, arena *memory);

/* A point of the scaled model that is all but optimal, by variable. */
typedef struct interior_point {
    double *value, *reduced;
} interior_point;

/* Which stage a start is meant for. */
typedef enum start_kind { FOR_ANY_STAGE, FOR_SIFTING, FOR_SIMPLEX } start_kind;

typedef struct stage_start {
    start_kind kind;
    /* A basis, or NULL. It may be singular, and have any number of basic variables. */
    const lp_basis_status *basis;
    /* If this has indicators, a crash makes the basis, and `basis` only says where the others rest.
     */
    basis_estimate estimate;
    interior_point point; /* if it has values, a crossover follows the crash */
    bool is_in_answer;    /* the task's answer has the point and the duals of `basis` */
} stage_start;

typedef struct solve_log {
    void (*write)(const char *line, void *user); /* NULL: there is no log */
    void *user;
} solve_log;

struct simplex;

/* Another method, to which a simplex on a sparse A may give way. It is asked now and then, with the
 * seconds that the simplex has spent and those that it expects to need beyond the pivots of a
 * crossover, both from counts. */
typedef struct rival {
    bool (*takes_over)(struct rival *, struct simplex *, double spent, double left);
} rival;

/* One problem on its way through a plan. */
typedef struct solve_task {
    const lp_problem *problem;
    lp_run run;
    lp_answer answer;
    stage_start start;
    const char *ending; /* why the last stage has ended, if it has given no verdict */
    arena memory;       /* for starts */

    int depth;           /* 0, or for an inner solve that of the outer one and 1 */
    bool has_fallback;   /* the caller has another way, so it is better to fail than to struggle */
    bool needs_no_proof; /* the caller wants only a basis */
    rival *rival;        /* or NULL. If it takes over, the simplex ends as at its limit of pivots */
    const struct stage *guide; /* that has led to the answer or to its start, once there is one */
    heuristics *heuristics;
    solve_log log;
    struct held_form *held;           /* the form that the last solve has left; or NULL */
    const struct communicator *ranks; /* that share a tableau; or NULL */
} solve_task;

typedef struct plan_step plan_step;

/* A failure is in the status. Otherwise the outcome's verdict stays LP_RUNNING if there is none. */
typedef bu_status stage_fn(solve_task *task, const plan_step *step, bu_error *error);

typedef struct stage {
    const char *name;
    stage_fn *run;
    start_kind takes; /* it is passed over if the start is meant for another stage */
} stage;

/* A plan is an array of these, which ends in one with no stage. */
struct plan_step {
    const stage *stage;
    const plan_step *inner; /* for its inner solves */
    bool is_trial; /* it gives way to the next stage if it runs out of memory or of promise */
};

bu_status run_plan(const plan_step *plan, solve_task *task, bu_error *error);

/* A problem that a stage has derived from its own. */
typedef struct inner_solve {
    const lp_problem *problem;
    lp_answer answer;
    stage_start start;
    int64_t most_pivots; /* after which it fails; 0: any */
    /* It stands for the whole problem. Its verdict then needs no proof, and its guide is the
     * task's. */
    bool is_whole;
} inner_solve;

/* Within the task's limits, and adding to its counts. The verdict is only in `outcome`. */
bu_status run_inner(const plan_step *plan, solve_task *task, inner_solve inner, lp_outcome *outcome,
                    bu_error *error);

static inline bool is_limit(lp_verdict ending)
{
    return ending == LP_PIVOT_LIMIT || ending == LP_STOPPED_EARLY;
}

/* Then the answer has the last point, with no proof. */
static inline bool is_unproved(lp_verdict ending)
{
    return is_limit(ending) || ending == LP_FAILED;
}

/* The answer of a stage that has met a limit before it had a point. */
void report_origin(solve_task *task);

#endif
