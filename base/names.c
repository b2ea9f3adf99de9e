#include "base/names.h"

#include <stdlib.h>
#include <string.h>

/* The slot that holds the name, or else the empty one where it belongs. */
static int64_t *slot_of(const name_set *set, const char *name)
{
    uint64_t hash = 0, mask = (uint64_t)set->slot_count - 1;
    for (const char *c = name; *c; c++)
        hash = (hash ^ (unsigned char)*c) * 0x100000001b3U;
    uint64_t at = next_random(&hash) & mask;
    while (set->slots[at] && strcmp(names_at(set, set->slots[at] - 1), name) != 0)
        at = (at + 1) & mask;
    return &set->slots[at];
}

int64_t names_find(const name_set *set, const char *name)
{
    return set->count ? *slot_of(set, name) - 1 : -1;
}

static bool rehash(name_set *set)
{
    int64_t count = max64(64, 2 * set->slot_count), *slots = calloc((size_t)count, sizeof *slots);
    if (!slots)
        return false;
    free(set->slots);
    set->slots = slots;
    set->slot_count = count;
    for (int64_t i = 0; i < set->count; i++)
        *slot_of(set, names_at(set, i)) = i + 1;
    return true;
}

int64_t names_add(name_set *set, const char *name)
{
    if (2 * set->count >= set->slot_count && !rehash(set))
        return -1;
    int64_t *slot = slot_of(set, name), size = (int64_t)strlen(name) + 1;
    if (*slot)
        return *slot - 1;
    if (!grow_array(&set->text, &set->text_capacity, set->text_used + size, 1) ||
        !grow_array(&set->offset, &set->offset_capacity, set->count + 1, sizeof *set->offset))
        return -1;
    memcpy(set->text + set->text_used, name, (size_t)size);
    set->offset[set->count] = set->text_used;
    set->text_used += size;
    *slot = ++set->count;
    return set->count - 1;
}

void names_free(name_set *set)
{
    free(set->text);
    free(set->offset);
    free(set->slots);
    *set = (name_set){0};
}
