/* A series of solves of a problem that changes, each from what the last has left. */
#ifndef SOLVE_WARM_H
#define SOLVE_WARM_H

#include "solve/choose.h"
#include "solve/simplex/held.h"

typedef struct warm_start {
    lp_answer answer; /* of the last solve, with places for what has been appended since */
    bool has_basis, has_optimum;
    held_form held;
    short_text held_for; /* the scheme, the device and the threads */
    int32_t *only_rows;  /* for sifting; NULL until it is needed */
    arena memory;
} warm_start;

/* With no basis. False if memory runs out. Call warm_free in any case. */
bool warm_create(warm_start *w, const lp_problem *p);
void warm_free(warm_start *w);

void warm_set_basis(warm_start *w, const lp_problem *p, const lp_standing *standing);
void warm_forget(warm_start *w);

/* Follows a change of p's shape from `m` by `n`. `place` is NULL after an append, and otherwise as
 * for lp_delete. `fresh` is from warm_create for the new shape, and is used up. */
typedef struct reshaping {
    int64_t m, n;
    bool of_rows;
    const int64_t *place;
} reshaping;
void warm_follow(warm_start *w, const lp_problem *p, reshaping change, warm_start *fresh);

/* As choose_method and solve_by together. The answer is left in w. */
bu_status warm_solve(warm_start *w, solve_method method, const lp_problem *p, lp_options options,
                     lp_outcome *outcome, bu_error *error);

#endif
