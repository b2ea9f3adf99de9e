/* Tells an entry that is zero from one that is only too small for double-double to show.
 *
 * With exact data that matters, since a chain of rows can magnify a violation of 1e-40 into whole
 * units. So refinement goes on, with residuals that are held exactly, as sums of doubles. Each step
 * gains some 40 bits. An entry counts as zero once it has stayed hidden for 200 bits beyond the
 * last digit of double-double, and beyond the smallest entry that has shown itself. The range of
 * A's entries adds to those bits. A chain shows its links one after the other, so it is followed to
 * any depth. */
#ifndef SOLVE_CERTIFY_EXACT_REFINE_H
#define SOLVE_CERTIFY_EXACT_REFINE_H

#include "solve/certify/vertex.h"

/* An entry is watched within this share of its sensitivity from a bound or from zero. Beyond that,
 * double-double gives its distance to full double precision. */
#define LP_IN_DOUBT 0x1p-38

/* For the values or the edge if `cost` is NULL, and otherwise for its reduced costs. It needs the
 * vector's `rounding`, and sets its `is_resolved`. */
void lp_refine_exactly(lp_vertex *v, const dd *cost, lp_vector *vector);

#endif
