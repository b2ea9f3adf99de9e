/* Sifting, of columns and rows at once: the simplex solves the part of the problem that is in
 * doubt, and whatever its answer shows to be wrong joins the part.
 *
 * Only a strictly proved optimum is taken from a part. Every other verdict comes from the simplex
 * on the whole problem. The run's options must have an answer, and A must be stored. */
#ifndef SOLVE_SIFTING_SIFT_H
#define SOLVE_SIFTING_SIFT_H

#include "lp/run.h"

/* A guess at the optimal basis, by variable: the columns, and then the rows' slacks. */
typedef struct forecast {
    double *odds;         /* of being basic */
    double *doubt;        /* from 0 to 1: mostly the lesser of the odds and their inverse */
    lp_standing *resting; /* where it would be if it is not basic */
    int32_t *row;         /* its only row, or -1 */
    double in_doubt;      /* how many variables the first part should take for their doubt */
} forecast;

/* Marks a failure in `memory`. */
forecast forecast_create(const lp_problem *p, arena *memory);

bu_status sift_from_forecast(const lp_problem *p, forecast f, lp_solver_fn *simplex, lp_run *run,
                             bu_error *error);

/* Makes the forecast that the basis in `standing` will last. `f.row` is set, and `faults` has each
 * variable's fault or distance, as in faults.h. */
void forecast_basis(const lp_problem *p, const lp_standing *standing, const double *faults,
                    forecast f);

/* From the slack basis. As a trial, it leaves the run without a verdict once it sees that the
 * optimal basis will have many columns. */
bu_status sift_from_slacks(const lp_problem *p, bool is_trial, lp_solver_fn *simplex, lp_run *run,
                           bu_error *error);

#endif
