/* Singletons: the slacks, and the columns with one entry. */
#ifndef SOLVE_MODEL_SINGLETONS_H
#define SOLVE_MODEL_SINGLETONS_H

#include "lp/problem.h"

/* For each variable of a problem with a dense A: its row if it is a singleton, and otherwise -1. */
void find_singleton_rows(const lp_problem *p, int32_t *row);

#endif
