/* Copies of a problem whose A is stored. Call lp_destroy on each whatever the result. */
#ifndef LP_COPY_H
#define LP_COPY_H

#include "lp/problem.h"

/* With its names, and with A in the same form. It is ready for lp/edit.h. */
bu_status lp_copy(const lp_problem *p, lp_problem *copy, bu_error *error);

/* Only A, turned and sparse: column i of `rows` is row i of p, in the order of p's columns. */
bu_status lp_transpose(const lp_problem *p, lp_problem *rows, bu_error *error);

#endif
