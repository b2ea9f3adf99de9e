/* A sparse factor of K, in double precision, for sparse lines of which none is dropped. */
#ifndef SOLVE_BARRIER_SPARSE_CHOLESKY_H
#define SOLVE_BARRIER_SPARSE_CHOLESKY_H

#include "solve/barrier/cholesky.h"
#include "solve/barrier/ordering.h"

typedef struct sparse_cholesky sparse_cholesky;

/* It sorts the entries of each line by the ordering, and does not keep that. The CPU device gives
 * it its matrix product. */
bu_status sparse_cholesky_create(lines *w, const ordering *o, bu_device *cpu, arena *memory,
                                 sparse_cholesky **made, bu_error *error);

/* As those of cholesky_ops. */
int64_t sparse_cholesky_factorise(sparse_cholesky *c, const normal_terms *terms);
void sparse_cholesky_solve(sparse_cholesky *c, double *x);

#endif
