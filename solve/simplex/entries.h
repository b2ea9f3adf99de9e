/* Loops over the entries of a vector that may be other than zero. */
#ifndef SOLVE_SIMPLEX_ENTRIES_H
#define SOLVE_SIMPLEX_ENTRIES_H

#include "bu/bu.h"

#define PRAGMA(text) _Pragma(#text)

/* Runs the statements for each place k that the bu_sparse x lists. If it is unlisted, they run for
 * all `length` places in a vector loop with OpenMP's `clauses`. */
// NOLINTBEGIN(bugprone-macro-parentheses): k is declared
#define FOR_ENTRIES(k, x, length, clauses, ...)                                                    \
    do {                                                                                           \
        const int64_t listed_ = (x).count, length_ = (length);                                     \
        const int32_t *const index_ = (x).index;                                                   \
        if (listed_ == BU_UNLISTED) {                                                              \
            PRAGMA(omp simd clauses)                                                               \
            for (int64_t k = 0; k < length_; k++) {                                                \
                __VA_ARGS__;                                                                       \
            }                                                                                      \
        }                                                                                          \
        for (int64_t at_ = 0; at_ < listed_; at_++) {                                              \
            const int64_t k = index_[at_];                                                         \
            __VA_ARGS__;                                                                           \
        }                                                                                          \
    } while (0)
// NOLINTEND(bugprone-macro-parentheses)

/* For loops that cannot be vectorised: how many entries to visit, and the place of each. */
static inline int64_t entry_count(bu_sparse x, int64_t length)
{
    return x.count == BU_UNLISTED ? length : x.count;
}

static inline int64_t entry_place(bu_sparse x, int64_t t)
{
    return x.count == BU_UNLISTED ? t : x.index[t];
}

/* Changes one entry. */
static inline void sparse_set(bu_sparse *x, int64_t k, double value)
{
    if (x->values[k] == 0 && value != 0)
        x->count = BU_UNLISTED;
    x->values[k] = value;
}

#endif
