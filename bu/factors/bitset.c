#include "bu/factors/bitset.h"

/* A search may start just past the last label, and step one word of the summary beyond that. So the
 * top's last bit stays unused. */
bool bitset_reserve(bu_basis *basis, bitset *s, int32_t labels)
{
    const int64_t words = labels / 64 + 1;
    if (words < 63 && !s->summary)
        return RESERVE(basis, s->words, words);
    s->top = 0;
    while ((words / 64 + 1) >> s->shift >= 63)
        s->shift++;
    return RESERVE(basis, s->words, words) && RESERVE(basis, s->summary, 64L << s->shift);
}

void bitset_clear(bitset *s)
{
    int32_t word;
    FOR_WORDS (word, s)
        s->words[word] = 0;
    bitset_clear_summary(s);
}

void bitset_clear_summary(bitset *s)
{
    for (s->top = s->summary ? s->top : 0; s->top; s->top &= s->top - 1) {
        uint64_t *group = s->summary + ((uint64_t)first_bit(s->top) << s->shift);
        group[0] = 0;
        for (int32_t at = 1; at < 1 << s->shift; at++)
            group[at] = 0;
    }
}
