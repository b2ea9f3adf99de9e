/* Sifting, of columns and rows at once. The simplex solves a restricted LP, with only some of the
 * rows and columns. Those that its answer violates join it, until there are none.
 *
 * Only a strictly proved optimum is taken from a restricted LP. Otherwise these stages leave a
 * start, and the verdict comes from the simplex on the whole problem. A must be stored. */
#ifndef SOLVE_SIFTING_SIFTING_H
#define SOLVE_SIFTING_SIFTING_H

#include "solve/stage/stage.h"

/* As a trial, the first leaves nothing once it sees that the optimal basis will have many columns.
 */
stage_fn sift_from_slacks, sift_from_estimate;

/* An estimate for a dense problem that is very tall or very wide, from random samples of its long
 * side. The inner plan solves those. It leaves nothing if they tell too little. */
stage_fn estimate_from_sample;
bool suits_sampling(const lp_problem *p);

/* An estimate from the optimum in the task's answer, for a dense problem that has changed a little
 * since. It is faster if the problem has its `only_row`. */
stage_fn estimate_from_last_optimum;

#endif
