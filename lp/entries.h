/* Single entries of a stored A. */
#ifndef LP_ENTRIES_H
#define LP_ENTRIES_H

#include "lp/problem.h"

double lp_entry(const lp_problem *p, int64_t i, int64_t j);

typedef struct lp_entry_list {
    int64_t count;
    const int64_t *rows, *columns;
    const double *values;
} lp_entry_list;

/* After lp_begin_edits. Of two values for one place, the later counts. A failure changes nothing.
 */
bu_status lp_set_entries(lp_problem *p, lp_entry_list list, bu_error *error);

#endif
