/* Double-double arithmetic: a number is the unrounded sum of two doubles, and has about 106 bits.
 * Compile its users with -ffp-contract=off, since each step relies on its own rounding. */
#ifndef BASE_DD_H
#define BASE_DD_H

#include <math.h>

/* `hi` is the number rounded to a double, so it has the number's sign. */
typedef struct dd {
    double hi, lo;
} dd;

static inline dd dd_of(double a)
{
    return (dd){a, 0};
}

/* Exact. */
static inline dd dd_sum(double a, double b)
{
    const double sum = a + b, part_of_b = sum - a;
    return (dd){sum, (a - (sum - part_of_b)) + (b - part_of_b)};
}

/* Exact, for a power of two or minus one. */
static inline dd dd_scale(dd a, double factor)
{
    return (dd){a.hi * factor, a.lo * factor};
}

static inline dd dd_add(dd a, dd b)
{
    const dd high = dd_sum(a.hi, b.hi), low = dd_sum(a.lo, b.lo),
             most = dd_sum(high.hi, high.lo + low.hi);
    return dd_sum(most.hi, most.lo + low.lo);
}

static inline dd dd_subtract(dd a, dd b)
{
    return dd_add(a, dd_scale(b, -1));
}

static inline dd dd_multiply(dd a, dd b)
{
    const double product = a.hi * b.hi;
    return dd_sum(product, fma(a.hi, b.hi, -product) + (a.hi * b.lo + a.lo * b.hi));
}

static inline dd dd_divide(dd a, dd b)
{
    const double first = a.hi / b.hi;
    return dd_sum(first, dd_subtract(a, dd_multiply(b, dd_of(first))).hi / b.hi);
}

/* a - b as a double. Unlike the others, it takes an infinite operand. */
static inline double dd_difference(dd a, dd b)
{
    return isfinite(a.hi - b.hi) ? dd_subtract(a, b).hi : a.hi - b.hi;
}

#endif
