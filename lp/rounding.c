#include "lp/rounding.h"

#include <float.h>
#include <math.h>
#include <string.h>

#include "base/vectors.h"

/* A short fraction has at most this many significant bits, or else is a multiple of an eighth. A
 * number that has been rounded to single precision is that short only once in 256 times. */
enum { SHORT_BITS = 16, EIGHTHS = 8 };

static const double LARGEST_WHOLE = 0x1p53; /* beyond which reading may round a whole number */

/* Beyond LARGEST_WHOLE, what was written as a few digits and a power of ten, such as 1.7e18. */
static bool is_short_decimal(double size)
{
    static const uint64_t FEW_DIGITS = 10000;
    int twos;
    uint64_t odd = (uint64_t)ldexp(frexp(size, &twos), DBL_MANT_DIG);
    odd >>= __builtin_ctzll(odd);
    while (odd % 5 == 0)
        odd /= 5;
    return odd < FEW_DIGITS;
}

bool lp_is_rounded(const lp_problem *p, double number)
{
    const double size = fabs(number);
    uint64_t bits;
    memcpy(&bits, &size, sizeof bits);
    if (p->tolerance == 0 || !(bits & ((1ULL << (DBL_MANT_DIG - SHORT_BITS)) - 1)))
        return false;
    return size <= LARGEST_WHOLE ? EIGHTHS * size != (double)(int64_t)(EIGHTHS * size)
                                 : !is_short_decimal(size);
}

/* A quick test for the usual exact row. Adding ROUNDER rounds a smaller number to a whole one. */
WIDEST_VECTORS static bool are_small_whole_numbers(const double *row, int64_t n)
{
    static const double ROUNDER = 0x1p52;
    double off = 0, largest = 0;
#pragma omp simd reduction(+ : off, largest)
    for (int64_t j = 0; j < n; j++) {
        const double size = fabs(row[j]);
        off += fabs((size + ROUNDER) - ROUNDER - size);
        largest += size;
    }
    return off == 0 && largest < ROUNDER;
}

static bool has_rounded_entry(const lp_problem *p, const double *row)
{
    enum { PIECE = 256 };
    for (int64_t first = 0; first < p->n; first += PIECE) {
        const int64_t end = min64(p->n, first + PIECE);
        if (!lp_is_rounded(p, row[first]) && are_small_whole_numbers(row + first, end - first))
            continue;
        for (int64_t j = first; j < end; j++)
            if (lp_is_rounded(p, row[j]))
                return true;
    }
    return false;
}

bool lp_find_rounded_rows(const lp_problem *p, bool *is_rounded)
{
    memset(is_rounded, 0, (size_t)p->m * sizeof *is_rounded);
    for (int64_t t = 0; p->start && t < p->start[p->n]; t++)
        is_rounded[p->index[t]] = is_rounded[p->index[t]] || lp_is_rounded(p, p->value[t]);
    if (p->start || p->tolerance == 0)
        return true;
    arena memory = {0};
    double *buffer = ARENA_NEW(&memory, double, p->dense ? 0 : p->n),
           *found = ARENA_NEW(&memory, double, p->m);
    const bool sound = lp_all_agree(p, !memory.failed);
    for (int64_t i = p->ranks.rank; sound && i < p->m; i += lp_row_step(p))
        found[i] = has_rounded_entry(p, lp_row(p, i, buffer));
    lp_add_shares(p, sound ? found : NULL, p->m);
    for (int64_t i = 0; sound && i < p->m; i++)
        is_rounded[i] = found[i] != 0;
    arena_free(&memory);
    return sound;
}

bool lp_has_single_row_bounds(const lp_problem *p)
{
    bool any = false;
    for (int64_t k = 0; k < 2 * p->m; k++) {
        const double bound = (k % 2 ? p->row_upper : p->row_lower)[k / 2];
        if (!lp_is_rounded(p, bound))
            continue;
        if (!(fabs(bound) <= FLT_MAX) || bound != (float)bound)
            return false;
        any = true;
    }
    return any;
}
