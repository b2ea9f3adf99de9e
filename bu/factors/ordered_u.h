/* A U that is triangular in an order that changes, and so not in that of its labels. Only a label
 * whose column has entries needs a position in that order. The others come before them all. */
#ifndef BU_FACTORS_ORDERED_U_H
#define BU_FACTORS_ORDERED_U_H

#include "bu/factors/u_lists.h"

enum { NO_POSITION = 0 };

/* See ordered_dense.c. */
typedef struct column_copy {
    link_entry *links;
    int32_t *start;            /* by position */
    uint64_t *holds, *changed; /* a bit a position */
    int32_t room;              /* for links */
    int32_t end, settled;      /* of the positions that it covers, and of those at the last solve */
    int32_t zeroed;            /* columns */
    int64_t waste;             /* the time that outdated columns have cost the solves */
} column_copy;

typedef struct ordered_u {
    sparse_lu *lu;
    u_lists lists;
    int32_t *position, *label_at; /* by label, and by position */
    uint64_t *taken;              /* a bit for each position that has a label */
    bitset due;                   /* the positions that a solve has yet to visit */
    column_copy copy;
    int32_t end, labels; /* past the last position; and the labels that there is room for */
    int32_t count;       /* of positions that are taken */
    double cost;         /* of all solves since it was loaded, in cycles */
} ordered_u;

/* These return false if memory runs out. The second makes room for the moves of one update,
 * in a U of about so many entries. */
bool ordered_load(ordered_u *u);
bool ordered_make_room(ordered_u *u, int64_t entries);

/* Starts to load what a solve of x, and an update after it, will need first. */
void ordered_prefetch(const ordered_u *u, const bu_sparse *x, bool is_transposed);

/* In place, on the factorisation's work vector. */
void ordered_solve(ordered_u *u);
void ordered_solve_t(ordered_u *u);

void ordered_remove(ordered_u *u, int32_t label);
void ordered_move_to_end(ordered_u *u, int32_t label);
/* Moves a label to the end, and after it all that its row reaches, in their order. */
void ordered_move_reach(ordered_u *u, int32_t label);

/* Call this when a label's column is replaced where it stands. */
static inline void ordered_note_change(ordered_u *u, int32_t label)
{
    set_bit(u->copy.changed, u->position[label]);
}

/* The rest is shared by ordered_u.c and ordered_dense.c. The first takes the positions below `end`.
 */
void ordered_dense_solve(ordered_u *u, int32_t end);
void ordered_dense_solve_t(ordered_u *u);
void ordered_forget_copy(ordered_u *u);

static inline void substitute(double *value, const lists *l, int32_t label, double tiny)
{
    const double x = value[label];
    const list line = l->of[label];
    if (fabs(x) > tiny)
        for (int64_t t = line.first; t < line.first + line.count; t++)
            value[l->index[t]] -= l->value[t] * x;
}

#endif
