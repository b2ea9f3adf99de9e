/* The linear system of a Newton step, with the lines as the rows of W:
 *
 *     v = weight (W u) + base    and    W^T v + diagonal u = rhs.
 *
 * Putting the first into the second gives the normal equations, whose order is the short side. A
 * light line takes v = base, and a light entry u = rhs / diagonal. Both stay out of the matrix,
 * which so shrinks to about the size of a basis's dense part. */
#ifndef SOLVE_BARRIER_NORMAL_H
#define SOLVE_BARRIER_NORMAL_H

#include "solve/barrier/cholesky.h"
#include "solve/barrier/sweep.h"

typedef struct normal_system {
    lines w;
    double *weight, *base, *v, *dots; /* by line; the last is W u */
    double *diagonal, *rhs, *u, *sum; /* by entry; the last is W^T v */
    bool *line_is_heavy, *entry_is_heavy;

    double energy; /* u^T K u of the last solve */
    bool is_double;
    int64_t left_out; /* rows of K that depend on the others */
    double flops;     /* of the last factorisation */

    normal_terms terms;
    int32_t *light_lines;
    double *packed, *partial_sums;
    sweep_fn *sweep;
    const cholesky_ops *in_float, *in_double;
    void *room;
} normal_system;

/* `kernels` is a CPU device's. Fails before it allocates if memory is short. */
bu_status normal_create(normal_system *s, const scaled_model *lp, const grouping *g,
                        const char *kernels, arena *memory, bu_error *error);
void normal_free(normal_system *s);

/* Those that a solve reads, roughly. */
double normal_entries_of_solve(const normal_system *s);

/* Takes the weights, the diagonal and what is heavy. */
void normal_factorise(normal_system *s);
/* Takes base and rhs, and gives u, v, dots and sum. */
void normal_solve(normal_system *s);
/* After a solve: finds what the factor would add to u for the residual, and returns u^T K u of that
 * correction. normal_refine then adds it. */
double normal_find_error(normal_system *s);
void normal_refine(normal_system *s);
/* What the light ones would have added to the energy, as a share of it. */
double normal_neglected(const normal_system *s);
/* Adds to each line's sum a draw whose mean is weight line^T K^-1 line. Overwrites base and rhs. */
void normal_sample_leverages(normal_system *s, uint64_t *random, double *sums);
/* dots = W u and sum = W^T v. */
void normal_multiply(normal_system *s);

#endif
