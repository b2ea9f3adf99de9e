/* From a basis to a verdict. docs/verdicts.md explains the way. */
#ifndef SOLVE_CERTIFY_CERTIFY_H
#define SOLVE_CERTIFY_CERTIFY_H

#include "solve/simplex/simplex.h"

/* Runs the simplex, as often as it takes, until its basis proves a verdict, a limit strikes, or it
 * has failed. Fills in the task's answer. A lack of memory becomes the form's error. */
void solve_and_certify(simplex *s);

#endif
