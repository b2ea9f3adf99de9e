/* From a basis to a verdict. docs/verdicts.md explains the way. */
#ifndef SOLVE_CERTIFY_CERTIFY_H
#define SOLVE_CERTIFY_CERTIFY_H

#include "solve/simplex/simplex.h"

/* The attempts at a verdict, in their order. The first two give none if rounding noise seems
 * to decide it. The last is for when the careful ones have failed. */
typedef enum certify_mode {
    WATCH_FOR_NOISE,
    /* From a well-conditioned basis. It first drops the equations that are dependent, and has the
     * simplex take no small pivot until that has been examined. */
    AVOID_NOISE,
    /* Each rounded row gets nearly all of its tolerance as room. That is the way for a model that
     * on paper has no interior, so that the noise leaves it no feasible point. */
    WIDEN_ROWS,
    ACCEPT_NOISE
} certify_mode;

/* Runs the simplex, as often as it takes, until its basis proves a verdict, a limit strikes, or it
 * has failed. Fills in the task's answer. A lack of memory becomes the form's error. Returns the
 * mode in which to solve again, or else the one that it was given. */
certify_mode solve_and_certify(simplex *s, certify_mode mode);

#endif
