/* The rows or the columns of a sparse matrix that changes. A list that outgrows its room moves to
 * the end of the pool, with half as much again. */
#ifndef BU_FACTORS_LISTS_H
#define BU_FACTORS_LISTS_H

#include "bu/factors/work.h"

#ifdef __SSE2__
#include <emmintrin.h>
#endif

/* The pool has this many indices to spare at its end. */
enum { SEARCHED_AT_ONCE = 8 };

typedef struct list {
    int64_t first;
    int32_t count, room;
} list;

typedef struct lists {
    bu_basis *basis;
    bool has_values;
    list *of;
    int32_t *index;
    double *value;
    int64_t used;
} lists;

/* `count` empty lists. Add up each one's `room`, and then call lists_lay_out. Like the others,
 * false if memory runs out. */
bool lists_start(lists *l, int32_t count);
bool lists_lay_out(lists *l, int32_t count);
/* The same for just the `chosen` of `count` lists, each with the room that `room` has for it. */
bool lists_start_some(lists *l, int32_t count, const int32_t *chosen, int32_t chosen_count,
                      const int32_t *room);
bool lists_move(lists *l, int32_t j, int32_t room);

int64_t lists_entries(const lists *l, int32_t count);

static inline bool lists_make_room(lists *l, int32_t j, int32_t more)
{
    return l->of[j].count + more <= l->of[j].room || lists_move(l, j, l->of[j].count + more);
}

/* There must be room. */
static inline void lists_append(lists *l, int32_t j, int32_t index, double value)
{
    const int64_t at = l->of[j].first + l->of[j].count++;
    l->index[at] = index;
    if (l->has_values)
        l->value[at] = value;
}

/* The place in the pool of an index that list j has. */
static inline int64_t lists_find(const lists *l, int32_t j, int32_t index)
{
    int64_t at = l->of[j].first;
#ifdef __SSE2__
    for (const __m128i wanted = _mm_set1_epi32(index);; at += SEARCHED_AT_ONCE) {
        const __m128i *part = (const void *)(l->index + at);
        const int found =
            _mm_movemask_epi8(_mm_packs_epi32(_mm_cmpeq_epi32(_mm_loadu_si128(part), wanted),
                                              _mm_cmpeq_epi32(_mm_loadu_si128(part + 1), wanted)));
        if (found)
            return at + first_bit((uint32_t)found) / 2;
    }
#else
    while (l->index[at] != index)
        at++;
    return at;
#endif
}

static inline void lists_remove_at(lists *l, int32_t j, int64_t at)
{
    const int64_t last = l->of[j].first + --l->of[j].count;
    l->index[at] = l->index[last];
    if (l->has_values)
        l->value[at] = l->value[last];
}

static inline void lists_remove(lists *l, int32_t j, int32_t index)
{
    lists_remove_at(l, j, lists_find(l, j, index));
}

#endif
