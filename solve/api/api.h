/* Between the public structs and the solver's own. Private to libbu-solve. */
#ifndef SOLVE_API_API_H
#define SOLVE_API_API_H

#include <bu/solve.h>

#include "solve/driver/warm.h"

struct bu_model {
    lp_problem problem;
    warm_start warm;
};

enum { LP_VECTORS = BU_ROW_UPPER + 1 };

/* input.c */
double **vector_of(lp_problem *p, bu_lp_vector which);
int64_t length_of(const lp_problem *p, bu_lp_vector which);
/* Refuses NaN, and an infinity that makes no sense in that vector. `values` may be NULL. */
bu_status check_vector(bu_lp_vector which, const double *values, int64_t count, bu_error *error);

typedef enum lp_part { ROWS_ALONE, COLUMNS_ALONE, WHOLE_LP } lp_part;

/* May borrow a dense A. Call lp_destroy whatever the result. */
bu_status take_problem(const bu_lp *given, lp_part part, lp_problem *p, bu_error *error);

/* solve.c */
typedef struct request {
    bu_solve_options given;
    solve_request solve; /* with no problem yet. Its watcher calls the progress function, and so
                            points to the request */
    double tolerance;
    bool was_stopped;
} request;

bu_status take_request(const bu_solve_options *options, request *r, bu_error *error);
bu_progress progress_for(const lp_progress *now);
bu_verdict verdict_for(const lp_outcome *outcome, bool was_stopped);
bu_proof proof_for(const lp_outcome *outcome);

#endif
