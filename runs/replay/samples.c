#include "runs/replay/samples.h"

#include <float.h>
#include <math.h>

_Static_assert(LDBL_MANT_DIG >= 64, "a residual in double would be as wrong as the solve");

/* The first kind of sample passes over all of B. The second is cheap, and needs to be frequent,
 * since a few dense results can make the mean. */
enum { THOROUGH_SAMPLES = 160, DENSITY_SAMPLES = 4000 };

samples samples_create(arena *memory, int64_t m, curve empty)
{
    return (samples){.m = m,
                     .residual = ARENA_NEW(memory, long double, m),
                     .sums = ARENA_NEW(memory, double, m),
                     .error = empty,
                     .result_density = empty,
                     .entries = empty,
                     .fill = empty,
                     .nucleus = empty};
}

/* |rhs - B x| / (|B| |x| + |rhs|) in the maximum norm, with B transposed for a BTRAN. */
static double backward_error(samples *s, const trace_call *call, const double *x)
{
    const bool transposed = call->tag == TRACE_BTRAN;
    double rhs_size = 0, b_size = 0, x_size = 0, error = 0;
    for (int64_t i = 0; i < s->m; i++)
        s->residual[i] = s->sums[i] = 0;
    for (int64_t t = 0; t < call->vector.count; t++) {
        s->residual[call->vector.rows[t]] = call->vector.values[t];
        rhs_size = worse(rhs_size, fabs(call->vector.values[t]));
    }
    for (int64_t k = 0; k < s->m; k++) {
        const bu_packed column = call->b[k];
        for (int64_t t = 0; t < column.count; t++) {
            const int64_t i = transposed ? k : column.rows[t], j = transposed ? column.rows[t] : k;
            s->residual[i] -= (long double)column.values[t] * x[j];
            s->sums[i] += fabs(column.values[t]);
        }
    }
    for (int64_t i = 0; i < s->m; i++) {
        error = worse(error, fabs((double)s->residual[i]));
        b_size = worse(b_size, s->sums[i]);
        x_size = worse(x_size, fabs(x[i]));
    }
    /* No solve is off by more than 1, unless it is not finite. */
    return error == 0 ? 0 : fmin(error / (b_size * x_size + rhs_size), 1);
}

double result_density(const bu_sparse *x, int64_t m)
{
    static const double NOISE = 1e-14;
    const double least = NOISE * sparse_largest(x, m);
    const bool is_listed = x->count != BU_UNLISTED;
    int64_t count = 0;
    for (int64_t t = 0; t < (is_listed ? x->count : m); t++)
        count += fabs(x->values[is_listed ? x->index[t] : t]) > least;
    return (double)count / (double)m;
}

void samples_note_solve(samples *s, int64_t done, const trace_call *call, const bu_sparse *x)
{
    const bool for_error = curve_samples(&s->error, done, THOROUGH_SAMPLES),
               for_density = curve_samples(&s->result_density, done, DENSITY_SAMPLES);
    if (!for_error && !for_density)
        return;
    const double began = now_seconds();
    if (for_density)
        curve_note(&s->result_density, done, result_density(x, s->m));
    if (for_error)
        curve_note(&s->error, done, backward_error(s, call, x->values));
    s->seconds += now_seconds() - began;
}

void samples_note_update(samples *s, int64_t done, const trace_call *call, const bu_basis *basis)
{
    if (!curve_samples(&s->entries, done, THOROUGH_SAMPLES))
        return;
    const double began = now_seconds();
    int64_t entries, nucleus;
    bu_get_factor_size(basis, &entries, &nucleus);
    if (entries >= 0) {
        curve_note(&s->entries, done, (double)entries);
        curve_note(&s->fill, done, (double)entries / (double)call->entries);
    }
    if (nucleus >= 0)
        curve_note(&s->nucleus, done, (double)nucleus);
    s->seconds += now_seconds() - began;
}
