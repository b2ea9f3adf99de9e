/* A quantity along a replay, gathered over equal stretches of its pivots. */
#ifndef RUNS_REPLAY_CURVE_H
#define RUNS_REPLAY_CURVE_H

#include "base/base.h"

enum { CURVE_POINTS = 20 };

typedef struct curve {
    int64_t first, pivots; /* it covers so many pivots, after the first so many */
    int points;
    struct {
        double count, sum, most;
    } at[CURVE_POINTS];
} curve;

/* As results.csv has it: PIVOTS:VALUE, between spaces. */
typedef struct curve_text {
    char text[512];
} curve_text;

curve curve_create(int64_t first, int64_t pivots, int points);

/* `done` counts the pivots that have been taken since `first`. A NaN is passed over. */
int curve_stretch(const curve *c, int64_t done);
void curve_note(curve *c, int64_t done, double value);

/* The pivots of the trace at the end of a stretch. */
int64_t curve_end(const curve *c, int stretch);

/* These are NaN without values. */
double curve_mean_at(const curve *c, int stretch);
double curve_mean(const curve *c);
double curve_most(const curve *c);

curve_text curve_of_means(const curve *c);
curve_text curve_of_maxima(const curve *c);

/* Whether this pivot is one of about so many that are sampled. It depends on no scheme. */
bool curve_samples(const curve *c, int64_t done, int64_t samples);

#endif
