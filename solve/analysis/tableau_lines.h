/* Rows and columns of the tableau T = B^-1 [A I] of a given basis, by sparse solves.
 *
 * The variables are the columns and then the rows' activities, in the problem's own units. The
 * work is done on the scaled model, where rounding noise can be told from a small entry. */
#ifndef SOLVE_ANALYSIS_TABLEAU_LINES_H
#define SOLVE_ANALYSIS_TABLEAU_LINES_H

#include "lp/run.h"
#include "solve/model/model.h"

/* A basic variable falls by `entries[k]` as a non-basic one rises by 1. A row of T lists the
 * non-basic ones, and a column the basic ones. */
typedef struct tableau_line {
    int64_t count, *variables;
    double *entries;
} tableau_line;

typedef struct tableau_lines {
    scaled_model lp;
    lp_problem rows; /* A, turned */
    const lp_basis_status *status;
    int64_t *basic; /* the variable at each position of B */
    bu_basis *factors;
    bu_sparse work;
    double *sums; /* by variable; zero between calls */
    bool *is_listed;
    tableau_line line; /* the last that was asked for */
    arena memory;
} tableau_lines;

/* Call tableau_lines_free whatever the result. */
bu_status tableau_lines_create(tableau_lines *t, const lp_problem *p, const lp_basis_status *status,
                               int64_t threads, bu_error *error);
void tableau_lines_free(tableau_lines *t);

bu_status tableau_row(tableau_lines *t, int64_t position, bu_error *error);
bu_status tableau_column(tableau_lines *t, int64_t variable, bu_error *error);

#endif
