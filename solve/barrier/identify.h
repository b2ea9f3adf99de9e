/* From an interior point to a guess at the optimal basis. */
#ifndef SOLVE_BARRIER_IDENTIFY_H
#define SOLVE_BARRIER_IDENTIFY_H

#include "solve/barrier/point.h"
#include "solve/stage/stage.h"

/* So many variables mostly include all those that are guessed wrong. */
enum { UNCERTAIN_PER_UNDECIDED = 6 };

/* These fill in the estimate: first all that a crash needs, and then what sifting needs besides. */
void find_indicators(point *p, const scaled_model *lp, basis_estimate *f);
void find_uncertainties(point *p, basis_estimate *f);

/* Whether the lines with long indicator have far more leverage than those say. It takes a solve. */
bool are_indicators_belied(point *p);

#endif
