/* The order in which a sparse Cholesky factor of K takes the entries of the lines.
 *
 * A long line would fill K. So it is set apart: with those lines as the rows of V, each times the
 * root of its weight, and K' made of the others,
 *
 *     [ K'  V^T ] [ u ]   [ rhs ]
 *     [ V   -I  ] [ t ] = [  0  ].
 *
 * The nodes of this matrix are the entries and then the long lines. Those are eliminated last. */
#ifndef SOLVE_BARRIER_ORDERING_H
#define SOLVE_BARRIER_ORDERING_H

#include "solve/barrier/lines.h"

typedef struct ordering {
    int32_t nodes;
    int32_t *node_of_line;      /* or -1 if it is part of K' */
    int32_t *start, *neighbour; /* of each node, in both triangles */
    int32_t *order;             /* the nodes, as they are eliminated */
    double products;            /* of two entries of a line, in forming K' */
    double entries, flops;      /* of the factor */
} ordering;

/* By approximate minimum degree (SuiteSparse's AMD), for sparse lines. False if memory runs out, or
 * if K' is too full for a sparse factor to be of any use. */
bool order_entries(const lines *w, arena *memory, ordering *made);

#endif
