/* What a replay looks at outside its timing: the solves' accuracy and density, and the factors. */
#ifndef RUNS_REPLAY_SAMPLES_H
#define RUNS_REPLAY_SAMPLES_H

#include "bu/trace/reader.h"
#include "runs/replay/curve.h"

typedef struct samples {
    int64_t m;
    long double *residual;
    double *sums;
    curve error, result_density, entries, fill, nucleus;
    double seconds; /* that the looking has taken since the caller cleared it */
} samples;

/* Each curve starts as `empty`. Test memory->failed. */
samples samples_create(arena *memory, int64_t m, curve empty);

/* Call these after each solve and after each update. They look only at some. */
void samples_note_solve(samples *s, int64_t done, const trace_call *call, const bu_sparse *x);
void samples_note_update(samples *s, int64_t done, const trace_call *call, const bu_basis *basis);

/* The share of a solve's result that is not zero, nor rounding noise. */
double result_density(const bu_sparse *x, int64_t m);

#endif
