/* A U that is triangular in an order that changes, and so not in that of its labels. Only a label
 * whose column has entries needs a position in that order. The others come before them all. */
#ifndef BU_FACTORS_ORDERED_U_H
#define BU_FACTORS_ORDERED_U_H

#include "bu/factors/u_lists.h"

enum { NO_POSITION = 0 };

typedef struct ordered_u {
    sparse_lu *lu;
    u_lists lists;
    int32_t *position, *label_at; /* by label, and by position */
    uint64_t *taken;              /* a bit for each position that has a label */
    bitset due;                   /* the positions that a solve has yet to visit */
    int32_t end, labels; /* past the last position; and the labels that there is room for */
    int32_t count;       /* of positions that are taken */
    double cost;         /* of all solves since it was loaded, in cycles */
} ordered_u;

/* These return false if memory runs out. The second makes room for the moves of one update. */
bool ordered_load(ordered_u *u);
bool ordered_make_room(ordered_u *u);

/* In place, on the factorisation's work vector. */
void ordered_solve(ordered_u *u);
void ordered_solve_t(ordered_u *u);

void ordered_remove(ordered_u *u, int32_t label);
void ordered_move_to_end(ordered_u *u, int32_t label);
/* Moves a label to the end, and after it all that its row reaches, in their order. */
void ordered_move_reach(ordered_u *u, int32_t label);

#endif
