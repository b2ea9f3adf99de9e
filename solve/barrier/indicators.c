#include "solve/barrier/indicators.h"

#include "base/vectors.h"

/* Only keeps the scale of the rows above zero. */
static const double FEWEST_BASIC = 1e-30;

typedef struct leverages {
    double sum, rest, spread; /* of leverage, of 1 - leverage, and of their product */
} leverages;

WIDEST_VECTORS static leverages add_leverages(const double *theta, int64_t count, double scale)
{
    double sum = 0, rest = 0, spread = 0;
#pragma omp simd reduction(+ : sum, rest, spread)
    for (int64_t k = 0; k < count; k++) {
        const double per_total = 1 / (theta[k] + scale), leverage = theta[k] * per_total;
        sum += leverage;
        rest += scale * per_total;
        spread += leverage * scale * per_total;
    }
    return (leverages){sum, rest, spread};
}

/* Tight rows less basic columns, which rises with the scale. */
static double try_scale(const grouping *g, const double *theta, indicator_scales *at)
{
    const leverages columns = add_leverages(theta, g->columns, at->column);
    at->basic_columns = columns.sum;
    at->row = at->column * larger(columns.sum, FEWEST_BASIC);
    const leverages rows = add_leverages(theta + g->columns, g->groups - g->columns, at->row);
    at->undecided = columns.spread + rows.spread;
    return rows.rest - columns.sum;
}

/* Bisection in the logarithm, after steps that double until they pass the root. */
indicator_scales find_indicator_scales(const grouping *g, const double *theta, double near)
{
    /* In binary orders. The scale is found to 7%, and no step changes it by nearly 2^32. */
    static const double PRECISION = 0.1, FURTHEST = 32;
    indicator_scales at = {.column = near};
    const bool was_high = try_scale(g, theta, &at) > 0;
    bool is_high = was_high, has_passed = false;
    for (double step = 1; step > PRECISION && step <= FURTHEST; step *= has_passed ? 0.5 : 2) {
        at.column *= exp2(is_high ? -step : step);
        is_high = try_scale(g, theta, &at) > 0;
        has_passed |= is_high != was_high;
    }
    return at;
}
