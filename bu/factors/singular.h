/* When a basis counts as singular, for inverses and for factors alike. */
#ifndef BU_FACTORS_SINGULAR_H
#define BU_FACTORS_SINGULAR_H

#include <math.h>

/* An LU pivot of an equilibrated matrix below this cannot be told from cancellation. */
static const double SINGULAR_PIVOT = 1e-13;

/* Below this, a reciprocal is too near to overflow. */
static const double LEAST_DIVISOR = 0x1p-1000;

/* The scale for a row or column whose largest entry is x. A power of two scales exactly. */
static inline double reciprocal_power_of_two(double x)
{
    return x > LEAST_DIVISOR ? ldexp(1, -ilogb(x)) : 1;
}

#endif
