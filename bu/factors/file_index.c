/* A file's index by label, and the search for the vectors that a solve reaches. */
#include "bu/factors/file.h"

/* In cycles. */
static const double COST_OF_STEP = 6;

static inline void chain(vector_file *f, int32_t *first, int32_t t, double value)
{
    f->chained[++f->chained_count] = (indexed){value, t, *first};
    *first = f->chained_count;
}

void file_update_index(vector_file *f)
{
    for (; f->indexed_vectors < f->count; f->indexed_vectors++) {
        const int32_t t = f->indexed_vectors;
        const filed v = f->vectors[t];
        for (int64_t at = v.first_packed; at < v.first_packed + v.packed; at++) {
            chain(f, &f->chain_of_label[f->index[at]], t, f->value[at]);
            set_bit(f->has_chain, f->index[at]);
        }
        for (int32_t word = v.run_start / 64; word < (v.run_start + v.run_length) / 64; word++)
            chain(f, &f->chain_of_word[word], t, 0);
    }
}

/* Once the search has cost a good part of what all the dot products would, it gives up. */
static inline void follow(vector_file *f, int32_t first)
{
    int64_t steps = 0;
    for (int32_t at = first; at; at = f->chained[at].next, steps++)
        bitset_add(&f->due, f->chained[at].vector);
    f->cost += COST_OF_STEP * (double)steps;
    f->steps_left -= steps;
    f->all_are_due |= f->steps_left < 0;
}

void file_find_due(vector_file *f)
{
    const bitset *marks = &f->w->marks;
    bitset_clear(&f->due);
    f->all_are_due = !f->w->is_marked;
    if (f->all_are_due)
        return;
    file_update_index(f);
    f->steps_left = f->vectors[f->count].first_packed / 8 + 2L * f->count;
    int32_t word;
    FOR_WORDS (word, marks) {
        if (f->runs)
            follow(f, f->chain_of_word[word]);
        for (uint64_t bits = marks->words[word] & f->has_chain[word]; bits; bits &= bits - 1)
            follow(f, f->chain_of_label[64 * word + first_bit(bits)]);
        if (f->all_are_due)
            return;
    }
}

void file_reach(vector_file *f, int32_t label)
{
    if (f->all_are_due)
        return;
    follow(f, f->chain_of_label[label]);
    if (f->runs)
        follow(f, f->chain_of_word[label / 64]);
}

void file_reach_from(vector_file *f, const vector_file *other, int32_t t)
{
    const filed v = other->vectors[t];
    const uint64_t *marks = f->w->marks.words;
    f->all_are_due |= !f->w->is_marked;
    for (int64_t at = v.first_packed; !f->all_are_due && at < v.first_packed + v.packed; at++)
        if (!has_bit(marks, other->index[at]))
            file_reach(f, other->index[at]);
    for (int32_t word = v.run_start / 64;
         !f->all_are_due && word < (v.run_start + v.run_length) / 64; word++) {
        follow(f, f->chain_of_word[word]);
        for (uint64_t bits = ~marks[word] & f->has_chain[word]; bits; bits &= bits - 1)
            follow(f, f->chain_of_label[64 * word + first_bit(bits)]);
    }
}
