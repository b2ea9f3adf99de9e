/* Basis identification: from an interior point to an estimate of the optimal basis. */
#ifndef SOLVE_BARRIER_IDENTIFY_H
#define SOLVE_BARRIER_IDENTIFY_H

#include "solve/barrier/point.h"
#include "solve/stage/stage.h"

/* With this many variables for each that is undecided, the working set mostly holds all that are
 * estimated wrongly. */
enum { UNCERTAIN_PER_UNDECIDED = 6 };

/* These fill in a zeroed estimate: first all that a crash needs, and then what sifting needs
 * besides. */
void find_indicators(point *p, const scaled_model *lp, basis_estimate *f);
void find_uncertainties(point *p, const scaled_model *lp, basis_estimate *f);

#endif
