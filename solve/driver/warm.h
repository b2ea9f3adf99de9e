/* A series of solves of a problem that changes, each from what the last has left. */
#ifndef SOLVE_DRIVER_WARM_H
#define SOLVE_DRIVER_WARM_H

#include "solve/driver/driver.h"
#include "solve/driver/held.h"

typedef struct warm_start {
    lp_answer answer; /* of the last solve, with places for what has been appended since */
    bool has_basis, has_optimum, was_stopped;
    held_form held;
    int32_t *only_rows; /* for sifting; NULL until it is needed */
    arena memory;
} warm_start;

/* With no basis. False if memory runs out. Call warm_free in any case. */
bool warm_create(warm_start *w, const lp_problem *p);
void warm_free(warm_start *w);

/* Forgets the last solve, and returns the place for the basis of the next. */
lp_basis_status *warm_new_basis(warm_start *w);
void warm_forget(warm_start *w);

/* Follows a change of p's shape from `m` by `n`. `place` is NULL after an append, and otherwise as
 * for lp_delete. `fresh` is from warm_create for the new shape, and is used up. */
typedef struct reshaping {
    int64_t m, n;
    bool of_rows;
    const int64_t *place;
} reshaping;
void warm_follow(warm_start *w, const lp_problem *p, reshaping change, warm_start *fresh);

/* solve_lp, from what w holds. The request's start, answer and form are w's. */
bu_status warm_solve(warm_start *w, solve_request request, solve_result *result, bu_error *error);

#endif
