/* Changes in the shape of a stored problem. One that fails leaves the problem as it was, but
 * perhaps in its other form. Appended rows and columns have no names. */
#ifndef LP_EDIT_H
#define LP_EDIT_H

#include "lp/problem.h"

/* Before any other. Makes A the problem's own, in the form that suits its density. */
bu_status lp_begin_edits(lp_problem *p, bu_error *error);

/* `more` has the same columns, or the same rows. It may change its form too. */
bu_status lp_append(lp_problem *p, bool of_rows, lp_problem *more, bu_error *error);

/* `place` has the new number of each row, or column, in the same order; or -1. */
bu_status lp_delete(lp_problem *p, bool of_rows, const int64_t *place, bu_error *error);

/* The non-zeros of a stored A. */
int64_t lp_count_entries(const lp_problem *p);
void lp_swap_matrices(lp_problem *a, lp_problem *b);

/* Gives p room for a sparse A with so many entries, all in no column yet. */
bu_status lp_reserve_sparse(lp_problem *p, int64_t entries, bu_error *error);

#endif
