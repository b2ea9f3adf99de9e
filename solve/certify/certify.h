/* From a basis to a verdict. docs/verdicts.md explains the way. */
#ifndef SOLVE_CERTIFY_CERTIFY_H
#define SOLVE_CERTIFY_CERTIFY_H

#include "solve/simplex/simplex.h"

typedef enum certify_mode {
    WATCH_FOR_NOISE, /* gives no verdict if rounding noise seems to act as a constraint */
    /* For the solve after that, from a well-conditioned basis. It first drops the equations that
     * are dependent, and has the simplex take no small pivot until that has been examined. */
    AVOID_NOISE,
    ACCEPT_NOISE /* for the last resort, if that has failed */
} certify_mode;

/* Runs the simplex, as often as it takes, until its basis proves a verdict, a limit strikes, or it
 * has failed. Fills in the task's answer. A lack of memory becomes the form's error. */
void solve_and_certify(simplex *s, certify_mode mode);

#endif
