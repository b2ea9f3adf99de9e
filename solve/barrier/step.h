/* Mehrotra's predictor and corrector, with Gondzio's further correctors. */
#ifndef SOLVE_BARRIER_STEP_H
#define SOLVE_BARRIER_STEP_H

#include "solve/barrier/point.h"

/* The share of the way to the nearest bound that a step goes. For a dense problem it is below the
 * usual one, since the direction is not exact for groups that constraint reduction has dropped. */
static inline double step_share(const point *p)
{
    return is_sparse(p) ? 0.99 : 0.95;
}

typedef struct stepper {
    point p;
    direction best, trial; /* the first is that of the last step */
} stepper;

/* Needs a measured point, and does not measure the new one. False, with no move, if it is
 * interrupted. */
bool take_step(stepper *t);

/* On a degenerate problem the steps tend to the middle of a face, where they tell nothing of a
 * vertex. Whichever of each slack and its multiplier is vanishing is raised at random, by moving
 * the bound or the cost. The steps then go on to a vertex that is mostly optimal for the true
 * problem too. */
void perturb(stepper *t);

#endif
