/* The part of a problem that a working set leaves. A column outside the set rests at its bound. A
 * basic variable outside it is taken to stay within its bounds. It must be a slack or a column with
 * one entry: it then keeps its row satisfied and fixes its dual, so that the row can go. */
#ifndef SOLVE_SIFTING_SUBPROBLEM_H
#define SOLVE_SIFTING_SUBPROBLEM_H

#include "lp/product.h"
#include "lp/run.h"

/* By variable: the columns, and then the rows' slacks. */
typedef struct working_set {
    const lp_problem *problem;
    const int32_t *row; /* its only row, or -1 */
    bool *has;
    lp_standing *standing;
    bool leaves_out; /* a column outside the set is zero, even between its bounds */
} working_set;

typedef struct subproblem {
    lp_problem lp;
    lp_answer answer;
    int64_t *rows, *columns; /* of the whole problem */
    int64_t *keeper;         /* by row of the whole: the variable that keeps it, or -1 */
    double *x, *y;           /* of the whole: what is fixed, and then the whole solution */
} subproblem;

/* Finds the shape, and takes the basis into answer.standing. Call lp_destroy on s->lp whatever the
 * result. */
bu_status subproblem_outline(subproblem *s, const working_set *set, bu_error *error);
bu_status subproblem_fill(subproblem *s, const working_set *set, bu_error *error);

/* Takes the subproblem's basis into the set, and its values and duals into x and y. The keepers'
 * values stay 0. */
void subproblem_return(subproblem *s, working_set *set);

/* Of a row that a column keeps: the column's one entry, and where it holds the row. */
double kept_activity(const working_set *set, int64_t i);
double entry_of_keeper(const lp_problem *p, int64_t i, int64_t j);

#endif
