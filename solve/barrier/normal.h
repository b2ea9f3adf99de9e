/* The linear system of a Newton step. W is the core C or its transpose, as lines.h chooses,
 * and its rows are called lines. With diagonal matrices D = `weight` and E = `diagonal`,
 *
 *     v = D W u + base    and    W^T v + E u = rhs.
 *
 * Putting the first into the second gives the normal equations, K u = rhs - W^T base, where
 * K = W^T D W + E. Under constraint reduction, a dropped line takes v = base, and a dropped entry
 * u = rhs / E. Both stay out of K, which so shrinks to about the size of a basis's dense part. */
#ifndef SOLVE_BARRIER_NORMAL_H
#define SOLVE_BARRIER_NORMAL_H

#include "solve/barrier/sparse_cholesky.h"
#include "solve/barrier/sweep.h"
#include "solve/stage/heuristics.h"

typedef struct normal_system {
    lines w;
    double *weight, *base, *v, *dots; /* by line; the last is W u */
    double *diagonal, *rhs, *u, *sum; /* by entry; the last is W^T v */
    bool *keeps_line, *keeps_entry;

    double energy; /* u^T K u of the last solve */
    bool is_double;
    int64_t left_out; /* rows of K that depend on the others */
    double flops;     /* of the last factorisation */

    normal_terms terms;
    int32_t *dropped_lines;
    double *packed, *partial_sums;
    sweep_fn *sweep;
    const cholesky_ops *in_float, *in_double;
    void *room;
    sparse_cholesky *sparse; /* in place of those three, or NULL */
    double factor_entries;   /* if it is sparse */
} normal_system;

/* What the steps run on, and within. */
typedef struct barrier_context {
    bu_device *cpu;
    lp_run *run;
    heuristics *heuristics;
} barrier_context;

/* Fails before it allocates the lines or the factor if memory is short for that. */
bu_status normal_create(normal_system *s, const scaled_model *lp, const grouping *g,
                        barrier_context context, arena *memory, bu_error *error);
/* About the seconds that it takes to form and factorise K and to solve with it a few times, from
 * counts. It is infinite if memory is short, or if there is no core. */
double normal_expected_seconds(const scaled_model *lp);
void normal_free(normal_system *s);

/* About how many numbers a solve reads. */
double normal_entries_of_solve(const normal_system *s);

/* Takes the weights, the diagonal and what is kept. No weight or diagonal entry may be negative. */
void normal_factorise(normal_system *s);
/* Takes base and rhs, and gives u, v, dots and sum. */
void normal_solve(normal_system *s);
/* After a solve: finds what the factor would add to u for the residual, and returns u^T K u of that
 * correction. normal_refine then adds it. */
double normal_find_error(normal_system *s);
void normal_refine(normal_system *s);
/* What the dropped lines and entries would have added to the energy, as a share of it. */
double normal_dropped_share(const normal_system *s);
/* Adds to each line's sum a draw whose mean is weight line^T K^-1 line. Overwrites base and rhs. */
void normal_sample_leverages(normal_system *s, uint64_t *random, double *sums);
/* dots = W u and sum = W^T v. */
void normal_multiply(normal_system *s);

#endif
