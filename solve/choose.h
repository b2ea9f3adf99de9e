/* The choice among the general methods. */
#ifndef SOLVE_CHOOSE_H
#define SOLVE_CHOOSE_H

#include "lp/run.h"

typedef enum solve_method {
    SOLVE_AUTO,
    SOLVE_REVISED,
    SOLVE_TABLEAU,
    SOLVE_BARRIER,
    SOLVE_SIFTING,
    SOLVE_METHODS
} solve_method;

extern const char *const solve_method_names[SOLVE_METHODS];

static inline bool is_simplex(solve_method method)
{
    return method == SOLVE_REVISED || method == SOLVE_TABLEAU;
}

/* Replaces SOLVE_AUTO, unless only a trial can tell, and says why in `reason`. It may then set the
 * scheme and the device too. BU_INVALID if the options contradict the method. */
bu_status choose_method(const lp_problem *problem, lp_options *options, solve_method *method,
                        short_text *reason, bu_error *error);
/* The same between the revised and the tableau method. */
solve_method choose_simplex(const lp_problem *problem, lp_options *options);

/* Whether no option binds "auto" to a method or to a GPU. */
bool is_left_to_choose(const lp_options *options);

/* How many pivots on a sparse problem take about as long as the barrier method would. */
int64_t pivots_before_barrier(const lp_problem *problem);

/* Whether the device is "auto", and the problem or its parts too small for a GPU to pay. */
bool is_too_small_for_gpu(const lp_problem *problem, const lp_options *options,
                          solve_method method);

#endif
