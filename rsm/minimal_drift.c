#include "rsm/minimal_drift.h"

#include <math.h>

/* Of a row of B x = b, as a share of its terms. It is about ten roundings of a float. */
static const double LARGEST_RESIDUAL = 1e-6;
/* A smaller share of the objective is no sign of progress. */
static const double LEAST_GAIN = 1e-6;

enum {
    SAMPLED_ROWS = 8,
    GROWTH = 4, /* of the residual: an ill-conditioned basis has a large one from the start */
    LEAST_PATIENCE = 1000, /* pivots without progress ... */
    PATIENCE_A_ROW = 10    /* ... and so many more for each row */
};

/* All rows would cost as much as a pivot of the fastest schemes. */
static double sampled_residual(drift_watch *w, const double *x)
{
    const lp_problem *p = w->problem;
    double largest = 0;
    for (int sample = 0; sample < SAMPLED_ROWS; sample++) {
        const int64_t i = (int64_t)(next_random(&w->random) % (uint64_t)p->m);
        const double *row = p->dense + i * p->ld;
        double residual = p->row_upper[i], terms = residual;
        for (int64_t k = 0; k < p->m; k++) {
            const int64_t j = w->head[k];
            const double term = x[k] * (j < p->n ? row[j] : j == p->n + i);
            residual -= term;
            terms += fabs(term);
        }
        largest = worse(largest, terms == 0 ? 0 : fabs(residual) / terms);
    }
    return largest;
}

bool drift_calls_for_reinversion(drift_watch *w, const double *x)
{
    return !(sampled_residual(w, x) <= fmax(LARGEST_RESIDUAL, GROWTH * w->fresh_residual));
}

void drift_note_reinversion(drift_watch *w, const double *x)
{
    w->fresh_residual = sampled_residual(w, x);
}

bool drift_has_halted(drift_watch *w, const double *x, int64_t pivots)
{
    const lp_problem *p = w->problem;
    double gain = 0;
    for (int64_t k = 0; k < p->m; k++)
        gain += w->head[k] < p->n ? (p->maximize ? 1 : -1) * p->cost[w->head[k]] * x[k] : 0;
    if (gain > w->best_gain * (1 + LEAST_GAIN)) {
        w->best_gain = gain;
        w->best_at = pivots;
    }
    return pivots - w->best_at > LEAST_PATIENCE + PATIENCE_A_ROW * p->m;
}
