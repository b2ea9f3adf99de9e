/* Problems of any shape with every kind of bound, planted around a primal and a dual point. */
#ifndef TESTS_PLANTED_H
#define TESTS_PLANTED_H

#include "lp/problem.h"

enum {
    WITH_DUPLICATES = 1,
    WITH_SINGLETONS = 2,
    DEGENERATE = 4,
    MOSTLY_ZERO = 8, /* three entries a column */
    MOSTLY_EQUATIONS = 16
};

/* It has an optimum, and is held dense. Odd seeds maximise. */
lp_problem planted_problem(uint64_t seed, int m, int n, int features);
/* Of the rows of a dense A. */
void change_units(lp_problem *p, uint64_t *random);
/* Mostly leaves it unbounded, or with an odd seed infeasible. */
void disturb(lp_problem *p, uint64_t seed);

/* An equiripple filter. Its ripples' duals differ by orders of magnitude, so the barrier's largest
 * indicators leave many ripples out. A restricted LP without them is ill-conditioned. */
lp_problem filter_problem(void);

/* A polytope around the origin; a cone that holds its right-hand side; and a median regression. */
enum { TALL, WIDE, BOXED, LONG_KINDS };
lp_problem long_problem(uint64_t seed, int kind);

#endif
