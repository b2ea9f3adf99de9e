/* The pattern of a sparse factor U^T S U, with U upper triangular and S a diagonal of signs. Its
 * rows and columns go by place in the order of elimination. */
#ifndef SOLVE_BARRIER_SUPERNODES_H
#define SOLVE_BARRIER_SUPERNODES_H

#include "solve/barrier/ordering.h"

enum { TALLEST_SUPERNODE = 96 };

/* Neighbouring rows of U that share their columns, stored as a dense block row after row. Its first
 * columns are its own rows. */
typedef struct supernode {
    int32_t first, rows, columns;
    int64_t columns_at, values_at;
} supernode;

typedef struct supernodes {
    int32_t count, widest;
    supernode *all;
    int32_t *place_of; /* each node */
    int32_t *of_place;
    int32_t *columns; /* rising, for each in turn */
    int64_t values;
} supernodes;

/* No supernode has rows on both sides of `split`. Marks a failure in `memory`. */
supernodes find_supernodes(const ordering *o, int32_t split, arena *memory);

#endif
