/* Small linear programs in rational arithmetic, and a solver that shares nothing with ours. */
#ifndef TESTS_EXACT_H
#define TESTS_EXACT_H

#include <gmp.h>

#include "lp/run.h"

enum { EXACT_MOST = 64 }; /* rows, and columns */

typedef struct exact_range {
    bool has[2]; /* a lower bound, and an upper one */
    mpq_t bound[2];
} exact_range;

/* Minimise cost . x. */
typedef struct exact_problem {
    int m, n;
    mpq_t a[EXACT_MOST][EXACT_MOST], cost[EXACT_MOST];
    exact_range rows[EXACT_MOST], columns[EXACT_MOST];
} exact_problem;

typedef struct exact_answer {
    lp_verdict verdict;
    double objective;
    double rounding; /* to first order, the most that rounding the data to doubles moves it */
} exact_answer;

/* Empty, with every number zero and no bounds. */
exact_problem *exact_create(void);
void exact_free(exact_problem *p);

/* The same numbers as in a dense problem, which is taken as a minimisation. */
exact_problem *exact_of(const lp_problem *p);
/* A bound that is not finite is none. */
void exact_set_range(exact_range *range, double lower, double upper);

/* These return its number. */
int exact_add_column(exact_problem *p, double cost, double lower, double upper);
int exact_add_row(exact_problem *p, double lower, double upper);

exact_answer exact_solve(const exact_problem *p);

/* With each number rounded to the nearest double, as a reader of decimals would. A is dense. */
lp_problem exact_rounded(const exact_problem *p);

/* Whether x is within its rounded bounds, and each row is off by at most 2e-14 of its terms, or by
 * `share` of them. */
bool exact_is_feasible(const exact_problem *p, const double *x, double share);

#endif
