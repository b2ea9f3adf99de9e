/* Evidence that a run in single precision has drifted, or has come to a halt. */
#ifndef RSM_MINIMAL_DRIFT_H
#define RSM_MINIMAL_DRIFT_H

#include "lp/problem.h"

typedef struct drift_watch {
    const lp_problem *problem;
    const int64_t *head; /* the basic variable of each row */
    uint64_t random;
    double fresh_residual; /* just after the last reinversion */
    double best_gain;      /* the objective, as one to maximise ... */
    int64_t best_at;       /* ... and the pivots by which it was reached */
} drift_watch;

enum { DRIFT_PERIOD = 32 }; /* pivots from one look to the next */

/* Each takes the basic values. */
bool drift_calls_for_reinversion(drift_watch *w, const double *x);
void drift_note_reinversion(drift_watch *w, const double *x);
/* Noise in the reduced costs can lead round a face of optimal vertices for ever, by steps that are
 * not degenerate. */
bool drift_has_halted(drift_watch *w, const double *x, int64_t pivots);

#endif
