/* A set of labels that gives its members in order, in a time that does not grow with its capacity.
 * It has three levels: a bit for each label, a bit for each word of those, and one word at the top.
 * The upper two may have bits to spare, but never lack one. A set of under 64 words needs no middle
 * level: its top has a bit for each word, and stays in a register. */
#ifndef BU_FACTORS_BITSET_H
#define BU_FACTORS_BITSET_H

#include "bu/basis.h"

#define RESERVE(basis, array, count) bu_scheme_reserve(basis, &(array), count, sizeof *(array))

typedef struct bitset {
    uint64_t *words, *summary; /* the second is NULL in a small set */
    uint64_t top;
    uint32_t shift; /* a bit of `top` stands for 2 to this power words of the summary */
} bitset;

static inline void set_bit(uint64_t *bits, int32_t i)
{
    bits[(uint32_t)i / 64] |= UINT64_C(1) << (uint32_t)i % 64;
}
static inline void clear_bit(uint64_t *bits, int32_t i)
{
    bits[(uint32_t)i / 64] &= ~(UINT64_C(1) << (uint32_t)i % 64);
}
static inline bool has_bit(const uint64_t *bits, int32_t i)
{
    return bits[(uint32_t)i / 64] >> (uint32_t)i % 64 & 1;
}
static inline int32_t first_bit(uint64_t bits)
{
    return __builtin_ctzll(bits);
}
static inline int32_t last_bit(uint64_t bits)
{
    return 63 - __builtin_clzll(bits);
}
static inline uint64_t bits_from(uint32_t bit)
{
    return UINT64_MAX << bit % 64;
}
static inline uint64_t bits_up_to(uint32_t bit)
{
    return UINT64_MAX >> (63 - bit % 64);
}

/* Makes room in a set that is empty. False if memory runs out. */
bool bitset_reserve(bu_basis *basis, bitset *s, int32_t labels);
void bitset_clear(bitset *s);
/* The same, once the caller has zeroed the words. */
void bitset_clear_summary(bitset *s);

/* A copy of a set that has no summary. Code that is inlined for it has no test for one. */
static inline bitset bitset_as_small(const bitset *s)
{
    return (bitset){.words = s->words, .top = s->top};
}

/* For a word that the caller has written. */
static inline void bitset_note_word(bitset *s, int32_t word)
{
    if (!s->summary) {
        s->top |= UINT64_C(1) << word;
        return;
    }
    set_bit(s->summary, word);
    s->top |= UINT64_C(1) << ((uint32_t)word / 64 >> s->shift);
}

static inline void bitset_add(bitset *s, int32_t label)
{
    set_bit(s->words, label);
    bitset_note_word(s, (int32_t)((uint32_t)label / 64));
}

/* The first word from `from` on that may have a member, or -1. */
static inline int32_t bitset_next_word(const bitset *s, int32_t from)
{
    if (!s->summary)
        return s->top >> from ? from + first_bit(s->top >> from) : -1;
    uint32_t at = (uint32_t)from / 64;
    uint64_t rest = s->summary[at] & bits_from((uint32_t)from);
    while (!rest) {
        const uint32_t group = ++at >> s->shift;
        const uint64_t groups = s->top >> group;
        if (!groups)
            return -1;
        at = groups & 1 ? at : (group + (uint32_t)first_bit(groups)) << s->shift;
        rest = s->summary[at];
    }
    return (int32_t)(64 * at) + first_bit(rest);
}

/* The last such word below `end`, or -1. */
static inline int32_t bitset_previous_word(const bitset *s, int32_t end)
{
    if (!s->summary) {
        const uint64_t below = s->top & ~bits_from((uint32_t)end);
        return below ? last_bit(below) : -1;
    }
    uint32_t at = (uint32_t)end / 64;
    uint64_t rest = s->summary[at] & ~bits_from((uint32_t)end);
    while (!rest) {
        const uint64_t groups = at ? s->top & bits_up_to((at - 1) >> s->shift) : 0;
        if (!groups)
            return -1;
        const uint32_t end_of_group = ((uint32_t)last_bit(groups) + 1) << s->shift;
        at = (at < end_of_group ? at : end_of_group) - 1;
        rest = s->summary[at];
    }
    return (int32_t)(64 * at) + last_bit(rest);
}

/* The first member from `from` on, or -1. */
static inline int32_t bitset_next(const bitset *s, int32_t from)
{
    int32_t word = (int32_t)((uint32_t)from / 64);
    uint64_t rest = s->words[word] & bits_from((uint32_t)from);
    while (!rest && (word = bitset_next_word(s, word + 1)) >= 0)
        rest = s->words[word];
    return rest ? 64 * word + first_bit(rest) : -1;
}

/* The last member below `end`, or -1. */
static inline int32_t bitset_previous(const bitset *s, int32_t end)
{
    int32_t word = (int32_t)((uint32_t)end / 64);
    uint64_t rest = s->words[word] & ~bits_from((uint32_t)end);
    while (!rest && (word = bitset_previous_word(s, word)) >= 0)
        rest = s->words[word];
    return rest ? 64 * word + last_bit(rest) : -1;
}

/* For a loop that adds no member. It is faster than bitset_next_word. */
#define FOR_WORDS(word, set) for (word_walk walk = begin_walk(set); walk_on(&walk, set, &(word));)

typedef struct word_walk {
    uint64_t groups, rest;
    uint32_t at, end; /* in the summary: the word after that of `rest`, and the group's end */
} word_walk;

static inline word_walk begin_walk(const bitset *s)
{
    return s->summary ? (word_walk){.groups = s->top}
                      : (word_walk){.rest = s->top, .at = 1, .end = 1};
}

static inline bool walk_on(word_walk *walk, const bitset *s, int32_t *word)
{
    while (!walk->rest) {
        if (walk->at == walk->end) {
            if (!walk->groups)
                return false;
            walk->at = (uint32_t)first_bit(walk->groups) << s->shift;
            walk->end = walk->at + (1U << s->shift);
            walk->groups &= walk->groups - 1;
        }
        walk->rest = s->summary[walk->at++];
    }
    *word = (int32_t)(64 * (walk->at - 1)) + first_bit(walk->rest);
    walk->rest &= walk->rest - 1;
    return true;
}

#endif
