/* A sum of doubles that is held without any rounding, as a few doubles of falling size (Shewchuk
 * 1997). Compile its users with -ffp-contract=off. */
#ifndef BASE_EXPANSION_H
#define BASE_EXPANSION_H

#include <stdbool.h>

#include "base/dd.h"

enum { EXPANSION_PARTS = 23 }; /* enough for terms from 1 down to the least double */

typedef struct expansion {
    double *first;
    int64_t stride; /* from one part to the next */
    int count;
    bool is_inexact; /* its parts have not sufficed, or a product has underflowed */
} expansion;

/* Sum k of `sums` that share an array of EXPANSION_PARTS doubles for each. All first parts lie
 * together, then all second parts, and so on. Most sums are short, and leave the rest untouched. */
static inline expansion expansion_in(double *parts, int64_t k, int64_t sums)
{
    return (expansion){.first = parts + k, .stride = sums};
}

static inline double *expansion_part(const expansion *e, int k)
{
    return e->first + k * e->stride;
}

static inline void expansion_add(expansion *e, double term)
{
    for (int k = 0; k < e->count && term != 0; k++) {
        const dd sum = dd_sum(*expansion_part(e, k), term);
        *expansion_part(e, k) = sum.hi;
        term = sum.lo;
    }
    if (term != 0 && e->count < EXPANSION_PARTS)
        *expansion_part(e, e->count++) = term;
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
            const dd sum = dd_sum(*expansion_part(e, k - 1), *expansion_part(e, k));
            moves |= sum.hi != *expansion_part(e, k - 1) && isfinite(sum.hi);
            *expansion_part(e, k - 1) = sum.hi;
            *expansion_part(e, k) = sum.lo;
        }
        while (e->count > 0 && *expansion_part(e, e->count - 1) == 0)
            e->count--;
    }
    return e->count ? *expansion_part(e, 0) : 0;
}

/* By a power of two. */
static inline void expansion_scale(expansion *e, double factor)
{
    for (int k = 0; k < e->count; k++)
        *expansion_part(e, k) *= factor;
}

#endif
