/* What residuals in double precision do for a square system M x = b that is solved only roughly, as
 * by an inverse that has drifted: they measure the error, and they reduce it. */
#ifndef BASE_RESIDUALS_H
#define BASE_RESIDUALS_H

#include <stdint.h>

typedef struct linear_system {
    int64_t order;
    void *user;
    void (*solve)(void *user, double *x); /* x <- M^-1 x */
    /* r <- r - M x. Returns the largest term of M x, or 0 if no caller asks for that. */
    double (*subtract)(void *user, const double *x, double *r);
} linear_system;

/* The largest magnitudes in b - M x, in b, and among the terms of M x. */
typedef struct probe_result {
    double residual, rhs, terms;
} probe_result;

/* Solves for a random b whose entries are from 1/2 to 1 in size. `work` holds two vectors. */
probe_result probe_system(linear_system system, uint64_t seed, double *work);

/* Refinement ends after the most steps, or sooner if any of the three sizes is reached. */
typedef struct refinement_rule {
    int most_steps;
    double residual, residual_over_terms, correction;
} refinement_rule;

/* Iterative refinement of x. A NULL b is zero. `work` holds one vector. Returns the steps taken. */
int refine_solution(linear_system system, refinement_rule until, const double *b, double *x,
                    double *work);

#endif
