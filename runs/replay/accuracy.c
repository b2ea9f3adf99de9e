#include "runs/replay/accuracy.h"

#include <float.h>
#include <math.h>

_Static_assert(LDBL_MANT_DIG >= 64, "a residual in double would be as wrong as the solve");

enum { SAMPLED_PIVOTS = 160 };

accuracy accuracy_create(arena *memory, int64_t m, int64_t pivots)
{
    accuracy a = {.m = m,
                  .pivots = max64(pivots, 1),
                  .residual = ARENA_NEW(memory, long double, m),
                  .sums = ARENA_NEW(memory, double, m)};
    for (int i = 0; i < CURVE_POINTS; i++)
        a.worst[i] = NAN;
    return a;
}

/* One at random in each stride, so as not to fall in step with a scheme's refactorisations. */
bool accuracy_samples(const accuracy *a, int64_t done)
{
    const int64_t stride = 1 + a->pivots / SAMPLED_PIVOTS;
    uint64_t state = (uint64_t)(done / stride);
    return done % stride == (int64_t)(next_random(&state) % (uint64_t)stride);
}

static double backward_error(accuracy *a, const trace_call *call, const double *x)
{
    const bool transposed = call->tag == TRACE_BTRAN;
    double rhs_size = 0, b_size = 0, x_size = 0, error = 0;
    for (int64_t i = 0; i < a->m; i++)
        a->residual[i] = a->sums[i] = 0;
    for (int64_t t = 0; t < call->vector.count; t++) {
        a->residual[call->vector.rows[t]] = call->vector.values[t];
        rhs_size = worse(rhs_size, fabs(call->vector.values[t]));
    }
    for (int64_t k = 0; k < a->m; k++) {
        const bu_packed column = call->b[k];
        for (int64_t t = 0; t < column.count; t++) {
            const int64_t i = transposed ? k : column.rows[t], j = transposed ? column.rows[t] : k;
            a->residual[i] -= (long double)column.values[t] * x[j];
            a->sums[i] += fabs(column.values[t]);
        }
    }
    for (int64_t i = 0; i < a->m; i++) {
        error = worse(error, fabs((double)a->residual[i]));
        b_size = worse(b_size, a->sums[i]);
        x_size = worse(x_size, fabs(x[i]));
    }
    /* No solve is off by more than 1, unless it is not finite. */
    return error == 0 ? 0 : fmin(error / (b_size * x_size + rhs_size), 1);
}

void accuracy_note(accuracy *a, int64_t done, const trace_call *call, const double *x)
{
    double *worst = &a->worst[min64(done * CURVE_POINTS / a->pivots, CURVE_POINTS - 1)];
    *worst = fmax(*worst, backward_error(a, call, x));
}

double accuracy_report(const accuracy *a, char *curve, size_t size)
{
    double worst = NAN;
    *curve = '\0';
    for (int i = 0; i < CURVE_POINTS; i++) {
        if (isnan(a->worst[i]))
            continue;
        worst = fmax(worst, a->worst[i]);
        append_to(curve, size, "%s%ld:%.1e", *curve ? " " : "",
                  (long)(((i + 1) * a->pivots + CURVE_POINTS - 1) / CURVE_POINTS), a->worst[i]);
    }
    return worst;
}
