#include "base/select.h"

#include "base/base.h"

/* Quickselect. It counts first and then keeps one side, which needs no unpredictable branch. */
double select_largest(double *values, int64_t count, int64_t rank)
{
    for (uint64_t random = 1; count > 1;) {
        const double pivot = values[next_random(&random) % (uint64_t)count];
        int64_t above = 0, below = 0, kept = 0;
        for (int64_t k = 0; k < count; k++) {
            above += values[k] > pivot;
            below += values[k] < pivot;
        }
        if (rank >= above && rank < count - below)
            return pivot;
        const double sign = rank < above ? 1 : -1;
        for (int64_t k = 0; k < count; k++) {
            const double value = values[kept] = values[k];
            kept += sign * value > sign * pivot;
        }
        rank -= rank < above ? 0 : count - below;
        count = kept;
    }
    return values[0];
}
