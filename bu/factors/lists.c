#include "bu/factors/lists.h"

#include <string.h>

enum { SPARE = 2 };

static bool reserve_pool(lists *l, int64_t size)
{
    return RESERVE(l->basis, l->index, size + SEARCHED_AT_ONCE) &&
           (!l->has_values || RESERVE(l->basis, l->value, size));
}

bool lists_start(lists *l, int32_t count)
{
    if (!RESERVE(l->basis, l->of, count))
        return false;
    memset(l->of, 0, (size_t)count * sizeof *l->of);
    return true;
}

bool lists_lay_out(lists *l, int32_t count)
{
    l->used = 0;
    for (list *one = l->of; one < l->of + count; one++) {
        one->first = l->used;
        one->room += one->room ? SPARE : 0;
        l->used += one->room;
    }
    return reserve_pool(l, l->used);
}

bool lists_start_some(lists *l, int32_t count, const int32_t *chosen, int32_t chosen_count,
                      const int32_t *room)
{
    if (!RESERVE(l->basis, l->of, count))
        return false;
    int64_t used = 0;
    for (const int32_t *j = chosen; j < chosen + chosen_count; used += l->of[*j++].room)
        l->of[*j] = (list){.first = used, .room = room[*j] + SPARE};
    return reserve_pool(l, l->used = used);
}

bool lists_move(lists *l, int32_t j, int32_t room)
{
    list *one = &l->of[j];
    room += room / 2 + SPARE;
    if (!reserve_pool(l, l->used + room))
        return false;
    memcpy(l->index + l->used, l->index + one->first, (size_t)one->count * sizeof *l->index);
    if (l->has_values)
        memcpy(l->value + l->used, l->value + one->first, (size_t)one->count * sizeof *l->value);
    *one = (list){l->used, one->count, room};
    l->used += room;
    return true;
}

int64_t lists_entries(const lists *l, int32_t count)
{
    int64_t entries = 0;
    for (int32_t j = 0; j < count; j++)
        entries += l->of[j].count;
    return entries;
}
