/* The vector that a solve with sparse factors works on. Its entries are labelled in pivot order,
 * and it is zero between solves. */
#ifndef BU_FACTORS_WORK_H
#define BU_FACTORS_WORK_H

#include "base/vectors.h"
#include "bu/basis.h"

#define RESERVE(basis, array, count) bu_scheme_reserve(basis, &(array), count, sizeof *(array))

typedef struct work {
    double *value;
    uint64_t *marks; /* a bit a label */
    int32_t words;   /* of marks */
    bool is_marked;  /* all non-zeros are; if not, the vector counts as dense */
    double tiny;     /* a value up to this counts as zero */
} work;

/* How labels stand to a caller's rows, or to its columns. */
typedef struct labelling {
    int32_t *label_of, *owner; /* by row or column; and by label */
    double *scale;             /* by label: the factor on the way in and out; NULL for 1 */
} labelling;

static inline void set_bit(uint64_t *bits, int32_t i)
{
    bits[(uint32_t)i / 64] |= UINT64_C(1) << (uint32_t)i % 64;
}
static inline void clear_bit(uint64_t *bits, int32_t i)
{
    bits[(uint32_t)i / 64] &= ~(UINT64_C(1) << (uint32_t)i % 64);
}
static inline int32_t first_bit(uint64_t bits)
{
    return __builtin_ctzll(bits);
}
static inline int32_t last_bit(uint64_t bits)
{
    return 63 - __builtin_clzll(bits);
}

/* The first bit that is set from `from` on, or -1. */
static inline int32_t next_bit(const uint64_t *bits, int32_t words, int32_t from)
{
    int32_t word = from / 64;
    uint64_t rest = word < words ? bits[word] & UINT64_MAX << from % 64 : 0;
    while (!rest && ++word < words)
        rest = bits[word];
    return rest ? 64 * word + first_bit(rest) : -1;
}

/* The last bit that is set below `end`, or -1. */
static inline int32_t previous_bit(const uint64_t *bits, int32_t end)
{
    if (end <= 0)
        return -1;
    int32_t word = (end - 1) / 64;
    uint64_t rest = bits[word] & UINT64_MAX >> (63 - (end - 1) % 64);
    while (!rest && word > 0)
        rest = bits[--word];
    return rest ? 64 * word + last_bit(rest) : -1;
}

static inline void work_set(work *w, int32_t label, double value)
{
    w->value[label] = value;
    set_bit(w->marks, label);
}

bool work_create(bu_basis *basis, work *w, int32_t labels);

/* Moves a listed x into the work vector, and leaves it zero. */
void work_take(work *w, bu_sparse *x, int32_t m, labelling by);
/* Moves the work vector into an x that is zero. A label whose scale is zero is left out. */
void work_give(work *w, bu_sparse *x, int32_t m, labelling by);

void work_discard(work *w);

/* Marks exactly the values above `tiny`, and sets the others to zero. */
void work_mark(work *w);
/* For a range that has just been written densely. */
void work_mark_range(work *w, int32_t first, int32_t count);
/* Sets the labels of a bit set to zero. */
void work_clear(work *w, const uint64_t *labels);

/* A pivot this far below its column's largest entry costs an update six of its sixteen digits. */
static inline bool is_small_pivot(const bu_replacement *pivot)
{
    static const double SMALL_PIVOT = 1e-6;
    return fabs(pivot->theta) < SMALL_PIVOT * pivot->largest;
}

#endif
