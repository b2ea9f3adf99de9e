#include "rsm/minimal_drift.h"

#include <math.h>

#include "base/vectors.h"

/* Of a row of B x = b, as a share of its terms. It is about ten roundings of a float. */
static const double LARGEST_RESIDUAL = 1e-6;
/* Of alpha's largest entry. A fresh inverse of a basis with a condition of 1000 does as well. */
static const double LARGEST_COLUMN_ERROR = 1e-4;
/* A refined entry is noise if it is within so many times its correction, or this share of the
 * largest correction, which is what the correction's own rounding comes to. */
static const double NOISE = 4, NOISE_OF_CORRECTION = 1e-4;
/* A smaller share of the objective is no sign of progress. */
static const double LEAST_GAIN = 1e-6;

enum {
    SAMPLED_ROWS = 8,
    GROWTH = 4, /* of the residual: an ill-conditioned basis has a large one from the start */
    LEAST_PATIENCE = 1000,   /* pivots without progress ... */
    PATIENCE_A_ROW = 10,     /* ... and so many more for each row */
    DEGENERATE_A_PIVOT = 100 /* Bland's rule may need very many, so they count less */
};

static double entry_of(const lp_problem *p, int64_t i, int64_t j)
{
    return j < p->n ? p->dense[i * p->ld + j] : j == p->n + i;
}

/* All rows would cost as much as a pivot of the fastest schemes. */
static double sampled_residual(drift_watch *w, const double *x)
{
    const lp_problem *p = w->problem;
    double largest = 0;
    for (int sample = 0; sample < SAMPLED_ROWS; sample++) {
        const int64_t i = (int64_t)(next_random(&w->random) % (uint64_t)p->m);
        double residual = p->row_upper[i], terms = residual;
        for (int64_t k = 0; k < p->m; k++) {
            const double term = x[k] * entry_of(p, i, w->head[k]);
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
    w->column_error = 0;
}

bool drift_has_halted(drift_watch *w, const double *x, int64_t pivots)
{
    const lp_problem *p = w->problem;
    double gain = 0;
    pivots -= w->degenerate - w->degenerate / DEGENERATE_A_PIVOT;
    for (int64_t k = 0; k < p->m; k++)
        gain += w->head[k] < p->n ? (p->maximize ? 1 : -1) * p->cost[w->head[k]] * x[k] : 0;
    if (gain > w->best_gain * (1 + LEAST_GAIN)) {
        w->best_gain = gain;
        w->best_at = pivots;
    }
    return pivots - w->best_at > LEAST_PATIENCE + PATIENCE_A_ROW * p->m;
}

void drift_residual_of_column(const drift_watch *w, int64_t q, const double *alpha,
                              double *residual)
{
    const lp_problem *p = w->problem;
    for (int64_t i = 0; i < p->m; i++) {
        residual[i] = entry_of(p, i, q);
        for (int64_t k = 0; k < p->m; k++)
            residual[i] -= alpha[k] * entry_of(p, i, w->head[k]);
    }
}

void drift_correct_column(drift_watch *w, double *alpha, const double *correction)
{
    const int64_t m = w->problem->m;
    const double error = largest_magnitude(correction, m);
    if (error > 0)
        w->column_error = worse(w->column_error, error / largest_magnitude(alpha, m));
    for (int64_t k = 0; k < m; k++) {
        alpha[k] += correction[k];
        if (fabs(alpha[k]) <= NOISE * fabs(correction[k]) + NOISE_OF_CORRECTION * error)
            alpha[k] = 0;
    }
}

bool drift_shows_in_column(const drift_watch *w)
{
    return !(w->column_error <= LARGEST_COLUMN_ERROR);
}
