/* A sum of doubles that is held without any rounding, as a few doubles of falling size (Shewchuk
 * 1997). Compile its users with -ffp-contract=off. */
#ifndef BASE_EXPANSION_H
#define BASE_EXPANSION_H

#include <stdbool.h>

#include "base/dd.h"

enum { EXPANSION_PARTS = 23 }; /* enough for terms from 1 down to the least double */

/* Zero if it is zeroed. */
typedef struct expansion {
    int count;
    bool is_inexact; /* its parts have not sufficed, or a product has underflowed */
    double parts[EXPANSION_PARTS];
} expansion;

static inline void expansion_add(expansion *e, double term)
{
    for (int k = 0; k < e->count && term != 0; k++) {
        const dd sum = dd_sum(e->parts[k], term);
        e->parts[k] = sum.hi;
        term = sum.lo;
    }
    if (term != 0 && e->count < EXPANSION_PARTS)
        e->parts[e->count++] = term;
    else
        e->is_inexact |= term != 0;
}

static inline void expansion_add_product(expansion *e, double a, double b)
{
    static const double LEAST_EXACT_PRODUCT = 0x1p-969;
    const double product = a * b;
    e->is_inexact |= fabs(product) < LEAST_EXACT_PRODUCT && a != 0 && b != 0;
    expansion_add(e, product);
    expansion_add(e, fma(a, b, -product));
}

/* Rearranges the parts until the first is the sum, rounded, and returns that. */
static inline double expansion_value(expansion *e)
{
    for (bool moves = true; moves;) {
        moves = false;
        for (int k = e->count - 1; k > 0; k--) {
            const dd sum = dd_sum(e->parts[k - 1], e->parts[k]);
            moves |= sum.hi != e->parts[k - 1] && isfinite(sum.hi);
            e->parts[k - 1] = sum.hi;
            e->parts[k] = sum.lo;
        }
        while (e->count > 0 && e->parts[e->count - 1] == 0)
            e->count--;
    }
    return e->count ? e->parts[0] : 0;
}

/* By a power of two. */
static inline void expansion_scale(expansion *e, double factor)
{
    for (int k = 0; k < e->count; k++)
        e->parts[k] *= factor;
}

#endif
