/* The one entry to the general solver, for bu-solve, libbu-solve and bu-bench. */
#ifndef SOLVE_DRIVER_DRIVER_H
#define SOLVE_DRIVER_DRIVER_H

#include "solve/stage/stage.h"

/* SOLVE_AUTO is only ever asked for: it leaves the choice to the plan. */
typedef enum solve_method {
    SOLVE_AUTO,
    SOLVE_REVISED,
    SOLVE_TABLEAU,
    SOLVE_BARRIER,
    SOLVE_SIFTING,
    SOLVE_METHODS
} solve_method;

extern const char *const solve_method_names[SOLVE_METHODS];

/* The revised method's scheme, unless the options name one: for a dense A, and for a sparse one. */
#define DENSE_SCHEME "active"
#define SPARSE_SCHEME "adaptive"

/* All but the problem and the options may be left zero. */
typedef struct solve_request {
    const lp_problem *problem; /* only the tableau method takes an A that is not stored */
    solve_method method;
    lp_options options;
    bool may_presolve; /* the plan does so only for a solve from scratch that is not recorded */
    bool resumes;      /* the start is where a solve was stopped, and so may be far from the end */
    unsigned heuristics_off; /* a bit for each */
    solve_log log;
    const lp_basis_status *start; /* a basis for the simplex; `barrier` and `sifting` ignore it */
    lp_answer answer;             /* where the answer goes. It has all its arrays, or none */
    bool has_last_optimum;        /* the answer holds that of a problem that has changed since */
    struct held_form *held;       /* takes the simplex's form, for the next solve */
    const struct communicator *ranks; /* several MPI ranks, which all make this request */
} solve_request;

enum { MOST_PLAN_STEPS = 8 };

typedef struct solve_plan {
    plan_step steps[MOST_PLAN_STEPS];
    solve_method method; /* of the first stage */
    short_text reason;   /* for the choice */
    lp_options options;  /* the request's, with the scheme, the device and the threads as chosen */
    bool reads_singletons; /* so that the problem's `only_row` is worth keeping for it */
} solve_plan;

typedef struct solve_result {
    lp_outcome outcome;
    solve_method method; /* as asked, or else the one that has led to the answer */
    short_text reason;
    heuristics heuristics;
} solve_result;

/* BU_INVALID if the options contradict the method. */
bu_status make_plan(const solve_request *request, solve_plan *plan, bu_error *error);
bu_status solve_by_plan(const solve_request *request, const solve_plan *plan, solve_result *result,
                        bu_error *error);

/* Both in one. */
bu_status solve_lp(const solve_request *request, solve_result *result, bu_error *error);

/* The same for a caller that has only options, and wants only the outcome. */
bu_status solve_by(solve_method method, const lp_problem *problem, const lp_options *options,
                   lp_outcome *outcome, bu_error *error);
lp_solver_fn revised_solve;

#endif
