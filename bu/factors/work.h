/* The vector that a solve with sparse factors works on. Its entries are labelled in pivot order,
 * and it is zero between solves. */
#ifndef BU_FACTORS_WORK_H
#define BU_FACTORS_WORK_H

#include "base/vectors.h"
#include "bu/factors/bitset.h"

typedef struct work {
    double *value;
    bitset marks;
    int32_t words;    /* of 64 labels, as far as those are in use */
    int32_t capacity; /* in labels */
    bool is_marked;   /* all non-zeros are; if not, the vector counts as dense */
    int64_t taken;    /* the entries that its right-hand side listed */
    double tiny;      /* a value up to this counts as zero */
} work;

/* How labels stand to a caller's rows, or to its columns. */
typedef struct labelling {
    int32_t *label_of, *owner; /* by row or column; and by label */
    double *scale;             /* by label: the factor on the way in and out; NULL for 1 */
} labelling;

static inline void work_set(work *w, int32_t label, double value)
{
    w->value[label] = value;
    bitset_add(&w->marks, label);
}

static inline void work_add(work *w, int32_t label, double value)
{
    work_set(w, label, w->value[label] + value);
}

/* Marks no longer pay for a vector with a non-zero in twelve. */
static inline bool work_pays_to_mark(const work *w, int64_t count)
{
    return 12 * count <= 64L * w->words;
}

/* Makes room for so many labels, a multiple of 64. False if memory runs out. */
bool work_reserve(bu_basis *basis, work *w, int32_t capacity);

/* Moves a listed x into the work vector, and leaves it zero. */
void work_take(work *w, bu_sparse *x, int32_t m, labelling by);
/* Moves the work vector into an x that is zero. A label whose scale is zero is left out. */
void work_give(work *w, bu_sparse *x, int32_t m, labelling by);

void work_discard(work *w);

/* For a dense vector: marks exactly the values above `tiny`, and sets the others to zero. */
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
