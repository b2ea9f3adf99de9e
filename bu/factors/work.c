#include "bu/factors/work.h"

#include <string.h>

/* Values that decay along a chain would end as subnormal numbers, which are slow. This is relative
 * to the right-hand side, if that is below 1. A bound near the rounding error, such as 1e-14, gains
 * no measurable time, and gives wrong results where rows differ in their units. */
static const double NEGLIGIBLE = 1e-80;

/* Marks no longer pay for a vector with a non-zero in this many. */
enum { DENSE_FROM_ONE_IN = 4 };

bool work_create(bu_basis *basis, work *w, int32_t labels)
{
    w->words = (labels + 63) / 64;
    return RESERVE(basis, w->value, 64L * w->words) && RESERVE(basis, w->marks, w->words);
}

static inline double move_in(work *w, bu_sparse *x, labelling by, bool marks, bool scales)
{
    double *restrict to = w->value, *restrict from = x->values;
    double largest = 0;
    for (int64_t t = 0; t < x->count; t++) {
        const int32_t i = x->index[t], label = by.label_of[i];
        const double value = scales ? from[i] * by.scale[label] : from[i];
        from[i] = 0;
        to[label] += value;
        largest = larger(fabs(value), largest);
        if (marks)
            set_bit(w->marks, label);
    }
    return largest;
}

void work_take(work *w, bu_sparse *x, int32_t m, labelling by)
{
    w->is_marked = x->count * DENSE_FROM_ONE_IN <= m;
    const double largest = w->is_marked ? move_in(w, x, by, true, by.scale)
                           : by.scale   ? move_in(w, x, by, false, true)
                                        : move_in(w, x, by, false, false);
    w->tiny = NEGLIGIBLE * smaller(largest, 1);
}

static inline void move_out_marked(work *w, bu_sparse *x, labelling by, bool scales)
{
    double *restrict from = w->value, *restrict to = x->values;
    const double tiny = w->tiny;
    int64_t count = 0;
    for (int32_t word = 0; word < w->words; word++) {
        for (uint64_t bits = w->marks[word]; bits; bits &= bits - 1) {
            const int32_t label = 64 * word + first_bit(bits);
            const double value = from[label], scale = scales ? by.scale[label] : 1;
            from[label] = 0;
            if (fabs(value) <= tiny || scale == 0)
                continue;
            to[by.owner[label]] = value * scale;
            x->index[count++] = by.owner[label];
        }
    }
    x->count = count;
}

WIDEST_VECTORS static void move_out_all(work *w, double *restrict to, int32_t m, labelling by)
{
    double *restrict from = w->value;
    const double tiny = w->tiny, *restrict scale = by.scale;
    const int64_t labels = 64L * w->words;
    if (scale)
        for (int64_t p = 0; p < labels; p++)
            from[p] = (fabs(from[p]) <= tiny ? 0 : from[p]) * scale[p];
    else
        for (int64_t p = 0; p < labels; p++)
            from[p] = fabs(from[p]) <= tiny ? 0 : from[p];
    for (int32_t i = 0; i < m; i++)
        to[i] = from[by.label_of[i]];
    memset(from, 0, (size_t)labels * sizeof *from);
}

void work_give(work *w, bu_sparse *x, int32_t m, labelling by)
{
    x->count = BU_UNLISTED;
    if (!w->is_marked)
        move_out_all(w, x->values, m, by);
    else if (by.scale)
        move_out_marked(w, x, by, true);
    else
        move_out_marked(w, x, by, false);
    memset(w->marks, 0, (size_t)w->words * sizeof *w->marks);
}

void work_discard(work *w)
{
    if (!w->is_marked)
        memset(w->value, 0, (size_t)(64L * w->words) * sizeof *w->value);
    for (int32_t word = 0; word < w->words; word++) {
        for (uint64_t bits = w->is_marked ? w->marks[word] : 0; bits; bits &= bits - 1)
            w->value[64 * word + first_bit(bits)] = 0;
        w->marks[word] = 0;
    }
}

WIDEST_VECTORS void work_mark(work *w)
{
    const double tiny = w->tiny;
    for (int32_t word = 0; word < w->words; word++) {
        if (w->is_marked && !w->marks[word])
            continue;
        double *value = w->value + 64L * word;
        uint64_t bits = 0;
#pragma omp simd reduction(| : bits)
        for (uint64_t b = 0; b < 64; b++) {
            const uint64_t is_kept = !(fabs(value[b]) <= tiny);
            value[b] = is_kept ? value[b] : 0;
            bits |= is_kept << b;
        }
        w->marks[word] = bits;
    }
    w->is_marked = true;
}

void work_mark_range(work *w, int32_t first, int32_t count)
{
    w->is_marked &= (int64_t)count * DENSE_FROM_ONE_IN <= 64L * w->words;
    if (!w->is_marked || !count)
        return;
    const int32_t last = first + count - 1;
    for (int32_t word = first / 64; word <= last / 64; word++)
        w->marks[word] |= (word == first / 64 ? UINT64_MAX << first % 64 : UINT64_MAX) &
                          (word == last / 64 ? UINT64_MAX >> (63 - last % 64) : UINT64_MAX);
}

void work_clear(work *w, const uint64_t *labels)
{
    const uint64_t all = w->is_marked ? 0 : UINT64_MAX;
    for (int32_t word = 0; word < w->words; word++) {
        uint64_t bits = labels[word] & (w->marks[word] | all);
        if (!bits)
            continue;
        w->marks[word] &= ~bits;
        for (; bits; bits &= bits - 1)
            w->value[64 * word + first_bit(bits)] = 0;
    }
}
