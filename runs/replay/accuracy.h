/* The backward error of a replay's solves. */
#ifndef RUNS_REPLAY_ACCURACY_H
#define RUNS_REPLAY_ACCURACY_H

#include "bu/trace/reader.h"

enum { CURVE_POINTS = 20 };

typedef struct accuracy {
    int64_t m, pivots;
    long double *residual;
    double *sums;
    double worst[CURVE_POINTS]; /* in each stretch of pivots; NaN until it has a sample */
} accuracy;

/* For a replay of so many pivots. Test memory->failed. */
accuracy accuracy_create(arena *memory, int64_t m, int64_t pivots);

/* Whether the solves that come after so many pivots are sampled. The same for every scheme. */
bool accuracy_samples(const accuracy *a, int64_t done);

/* Notes |rhs - B x| / (|B| |x| + |rhs|) in the maximum norm, with B transposed for a BTRAN. */
void accuracy_note(accuracy *a, int64_t done, const trace_call *call, const double *x);

/* Returns the worst of all, and writes the curve as results.csv has it. */
double accuracy_report(const accuracy *a, char *curve, size_t size);

#endif
