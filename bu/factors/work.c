#include "bu/factors/work.h"

#include <string.h>

/* Values that decay along a chain would end as subnormal numbers, which are slow. This is relative
 * to the right-hand side, if that is below 1. A bound near the rounding error, such as 1e-14,
 * would cut such a chain shorter, but gives wrong results where rows differ in their units. */
static const double NEGLIGIBLE = 1e-80;

bool work_reserve(bu_basis *basis, work *w, int32_t capacity)
{
    const bool fits =
        RESERVE(basis, w->value, capacity) && bitset_reserve(basis, &w->marks, capacity);
    w->capacity = fits ? capacity : w->capacity;
    return fits;
}

static inline double move_in_marked(work *w, bu_sparse *x, labelling by, bool scales)
{
    double *restrict to = w->value, *restrict from = x->values;
    bitset marks = w->marks;
    double largest = 0;
    for (int64_t t = 0, count = x->count; t < count; t++) {
        const int32_t i = x->index[t], label = by.label_of[i];
        const double value = scales ? from[i] * by.scale[label] : from[i];
        from[i] = 0;
        to[label] += value;
        largest = larger(fabs(value), largest);
        bitset_add(&marks, label);
    }
    w->marks.top = marks.top;
    return largest;
}

WIDEST_VECTORS static double move_in_all(work *w, double *restrict from, int32_t m, labelling by)
{
    double *restrict to = w->value, largest = 0;
    const double *restrict scale = by.scale;
    const int32_t *restrict owner = by.owner;
    if (scale) {
#pragma omp simd reduction(max : largest)
        for (int64_t p = 0; p < 64L * w->words; p++) {
            const double value = from[owner[p]] * scale[p];
            largest = larger(fabs(to[p] = scale[p] == 0 ? 0 : value), largest);
        }
    } else {
#pragma omp simd reduction(max : largest)
        for (int64_t p = 0; p < m; p++)
            largest = larger(fabs(to[p] = from[owner[p]]), largest);
    }
    memset(from, 0, (size_t)m * sizeof *from);
    return largest;
}

WIDEST_FUSED_VECTORS void work_take(work *w, bu_sparse *x, int32_t m, labelling by)
{
    w->is_marked = work_pays_to_mark(w, w->taken = x->count);
    const double largest = !w->is_marked ? move_in_all(w, x->values, m, by)
                           : by.scale    ? move_in_marked(w, x, by, true)
                                         : move_in_marked(w, x, by, false);
    w->tiny = NEGLIGIBLE * smaller(largest, 1);
}

static inline void move_out_marked(work *w, bu_sparse *x, labelling by, bool scales)
{
    double *restrict from = w->value, *restrict to = x->values;
    const double tiny = w->tiny;
    const bitset marks = w->marks;
    int32_t *restrict index = x->index, count = 0, word;
    FOR_WORDS (word, &marks) {
        for (uint64_t bits = marks.words[word]; bits; bits &= bits - 1) {
            const int32_t label = 64 * word + first_bit(bits);
            const double value = from[label], scale = scales ? by.scale[label] : 1;
            from[label] = 0;
            if (fabs(value) <= tiny || scale == 0)
                continue;
            to[index[count++] = by.owner[label]] = value * scale;
        }
        marks.words[word] = 0;
    }
    bitset_clear_summary(&w->marks);
    x->count = count;
}

WIDEST_VECTORS static void move_out_all(work *w, double *restrict to, int32_t m, labelling by)
{
    double *restrict from = w->value;
    const double tiny = w->tiny, *restrict scale = by.scale;
    const int64_t labels = 64L * w->words;
    if (scale) {
        for (int64_t p = 0; p < labels; p++)
            from[p] = (fabs(from[p]) <= tiny ? 0 : from[p]) * scale[p];
        for (int32_t i = 0; i < m; i++)
            to[i] = from[by.label_of[i]];
    } else {
        for (int32_t i = 0; i < m; i++)
            to[i] = fabs(from[by.label_of[i]]) <= tiny ? 0 : from[by.label_of[i]];
    }
    memset(from, 0, (size_t)labels * sizeof *from);
}

WIDEST_FUSED_VECTORS void work_give(work *w, bu_sparse *x, int32_t m, labelling by)
{
    if (!w->is_marked) {
        x->count = BU_UNLISTED;
        move_out_all(w, x->values, m, by);
        bitset_clear(&w->marks);
    } else if (by.scale) {
        move_out_marked(w, x, by, true);
    } else {
        move_out_marked(w, x, by, false);
    }
}

void work_discard(work *w)
{
    int32_t word;
    if (!w->is_marked)
        memset(w->value, 0, (size_t)(64L * w->words) * sizeof *w->value);
    FOR_WORDS (word, &w->marks) {
        for (uint64_t bits = w->is_marked ? w->marks.words[word] : 0; bits; bits &= bits - 1)
            w->value[64 * word + first_bit(bits)] = 0;
        w->marks.words[word] = 0;
    }
    bitset_clear_summary(&w->marks);
    w->is_marked = true;
}

WIDEST_VECTORS void work_mark(work *w)
{
    const double tiny = w->tiny;
    for (int32_t word = 0; word < w->words; word++) {
        double *value = w->value + 64L * word;
        uint64_t bits = 0;
#pragma omp simd reduction(| : bits)
        for (uint64_t b = 0; b < 64; b++) {
            const uint64_t is_kept = !(fabs(value[b]) <= tiny);
            value[b] = is_kept ? value[b] : 0;
            bits |= is_kept << b;
        }
        w->marks.words[word] = bits;
        if (bits)
            bitset_note_word(&w->marks, word);
    }
    w->is_marked = true;
}

void work_mark_range(work *w, int32_t first, int32_t count)
{
    w->is_marked &= work_pays_to_mark(w, count);
    if (!w->is_marked || !count)
        return;
    const int32_t last = first + count - 1;
    for (int32_t word = first / 64; word <= last / 64; word++) {
        w->marks.words[word] |= (word == first / 64 ? bits_from((uint32_t)first) : UINT64_MAX) &
                                (word == last / 64 ? bits_up_to((uint32_t)last) : UINT64_MAX);
        bitset_note_word(&w->marks, word);
    }
}

static inline void clear_word(work *w, int32_t word, uint64_t bits)
{
    w->marks.words[word] &= ~bits;
    for (; bits; bits &= bits - 1)
        w->value[64 * word + first_bit(bits)] = 0;
}

void work_clear(work *w, const uint64_t *labels)
{
    int32_t word;
    if (w->is_marked)
        FOR_WORDS (word, &w->marks)
            clear_word(w, word, labels[word] & w->marks.words[word]);
    else
        for (word = 0; word < w->words; word++)
            clear_word(w, word, labels[word]);
}
