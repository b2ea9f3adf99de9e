/* When a basis counts as singular, for inverses and for factors alike. */
#ifndef BU_FACTORS_SINGULAR_H
#define BU_FACTORS_SINGULAR_H

#include <math.h>
#include <stdint.h>

/* An LU pivot of an equilibrated matrix below this cannot be told from cancellation. */
static const double SINGULAR_PIVOT = 1e-13;

/* Below this, a reciprocal is too near to overflow. */
static const double LEAST_DIVISOR = 0x1p-1000;

/* The scale for a row or column whose largest entry is x. A power of two scales exactly. */
static inline double reciprocal_power_of_two(double x)
{
    static const uint64_t EXPONENT = UINT64_C(0x7ff) << 52;
    union {
        double value;
        uint64_t bits;
    } power = {x > LEAST_DIVISOR ? x : 1};
    power.bits &= EXPONENT;
    return 1 / power.value;
}

#endif
