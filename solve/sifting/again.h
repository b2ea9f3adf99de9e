/* Sifting from the answer to a problem that has since changed a little. */
#ifndef SOLVE_SIFTING_AGAIN_H
#define SOLVE_SIFTING_AGAIN_H

#include "solve/sifting/sift.h"

/* Of each variable of a problem with a dense A: its only row, or -1. */
void find_only_rows(const lp_problem *p, int32_t *row);

/* The run's answer holds the earlier values, duals and basis. p->only_row is as above. */
bu_status sift_again(const lp_problem *p, lp_solver_fn *simplex, lp_run *run, bu_error *error);

#endif
