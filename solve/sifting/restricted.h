/* The restricted LP of a working set. A column outside the set rests at its bound.
 *
 * A basic variable outside the set must be a singleton: a slack, or a column with one entry. It is
 * taken to stay within its bounds. It then satisfies its row whatever the others do, and its cost
 * fixes the row's dual, so the row is left out too. */
#ifndef SOLVE_SIFTING_RESTRICTED_H
#define SOLVE_SIFTING_RESTRICTED_H

#include "lp/product.h"
#include "lp/run.h"

/* Its arrays go by variable: the columns, and then the rows' slacks. */
typedef struct working_set {
    const lp_problem *problem;
    const int32_t *row; /* a singleton's row, or -1 */
    bool *has;
    lp_basis_status *basis_status;
    /* With this, a boxed column outside the set lies at that share of its box, and any other at 0.
     */
    bool leaves_out;
    double share;
} working_set;

typedef struct restricted_lp {
    lp_problem lp;
    lp_answer answer;
    int64_t *rows, *columns;  /* their numbers in the whole problem */
    int64_t *basic_singleton; /* of each row of the whole that is left out, and -1 for the others */
    double *x, *y;            /* of the whole: first what is fixed, and later the whole solution */
} restricted_lp;

/* Finds the shape, and takes the set's basis into the answer. Call lp_destroy on s->lp whatever the
 * result. */
bu_status restricted_outline(restricted_lp *s, const working_set *set, bu_error *error);
bu_status restricted_fill(restricted_lp *s, const working_set *set, bu_error *error);

/* Takes the answer's basis into the set, and its values and duals into x and y. The values of the
 * basic singletons stay 0. */
void restricted_return(restricted_lp *s, working_set *set);

/* For a row whose basic singleton is column j: the bound at which the row rests, and j's entry. */
double singleton_activity(const working_set *set, int64_t i);
double entry_of_singleton(const lp_problem *p, int64_t i, int64_t j);

#endif
