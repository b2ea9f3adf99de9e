/* Evidence that a run in single precision has drifted, or has come to a halt. */
#ifndef RSM_MINIMAL_DRIFT_H
#define RSM_MINIMAL_DRIFT_H

#include "lp/problem.h"

typedef struct drift_watch {
    const lp_problem *problem;
    const int64_t *head; /* the basic variable of each row */
    uint64_t random;
    double fresh_residual; /* just after the last reinversion */
    double column_error;   /* the largest since then that a refinement has shown, as a share */
    int64_t degenerate;    /* pivots so far */
    double best_gain;      /* the objective, as one to maximise ... */
    int64_t best_at; /* ... and the count of pivots, as drift_has_halted weighs them, by then */
} drift_watch;

enum { DRIFT_PERIOD = 32 }; /* pivots from one look to the next */

/* Each takes the basic values. */
bool drift_calls_for_reinversion(drift_watch *w, const double *x);
void drift_note_reinversion(drift_watch *w, const double *x);
/* Noise in the reduced costs can lead round a face of optimal vertices for ever, by steps that are
 * not degenerate. */
bool drift_has_halted(drift_watch *w, const double *x, int64_t pivots);

/* residual = a_q - B alpha */
void drift_residual_of_column(const drift_watch *w, int64_t q, const double *alpha,
                              double *residual);
/* Adds the correction to alpha. An entry that it has changed by much of its size was noise, and
 * becomes zero. */
void drift_correct_column(drift_watch *w, double *alpha, const double *correction);
bool drift_shows_in_column(const drift_watch *w);

#endif
