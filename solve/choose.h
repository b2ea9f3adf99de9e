/* The choice between the two general methods. */
#ifndef SOLVE_CHOOSE_H
#define SOLVE_CHOOSE_H

#include "lp/run.h"

typedef enum solve_method { SOLVE_AUTO, SOLVE_REVISED, SOLVE_TABLEAU, SOLVE_METHODS } solve_method;

extern const char *const solve_method_names[SOLVE_METHODS];

/* Replaces SOLVE_AUTO, and says why in `reason`. It may then set the scheme and the device too.
 * BU_INVALID if the options contradict the method.
 */
bu_status choose_method(const lp_problem *problem, lp_options *options, solve_method *method,
                        short_text *reason, bu_error *error);

/* Whether the device is "auto" and the problem too small for a GPU to pay. */
bool is_too_small_for_gpu(const lp_problem *problem, const lp_options *options,
                          solve_method method);

#endif
