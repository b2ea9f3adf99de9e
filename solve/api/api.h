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

#define NO_MODEL(error) FAIL(error, BU_INVALID, "there is no model")

/* model.c */
/* `count` indices of rows or columns, or with a NULL `at` the first ones. */
bu_status check_places(int64_t count, const int64_t *at, int64_t length, bool of_rows,
                       bu_error *error);
/* The basis and the last point, without the factors. */
void copy_start(const lp_problem *p, warm_start *to, const warm_start *from);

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
/* Gives the request its problem. The answer is the model's. */
bu_status solve_model(bu_model *model, request *r, solve_result *found, bu_error *error);
bu_progress progress_for(const lp_progress *now);
bu_verdict verdict_for(const lp_outcome *outcome, bool was_stopped);
bu_proof proof_for(const lp_outcome *outcome);

#endif
