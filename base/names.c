#include "base/names.h"

#include <stdlib.h>
#include <string.h>

/* Open addressing. With the hash at hand, probing and growing seldom touch the names, each of which
 * would be a cache miss in a large set. */
typedef struct name_slot {
    uint32_t hash, number; /* plus one; 0 if the slot is empty */
} name_slot;

static uint32_t hash_of(const char *name)
{
    uint64_t hash = 0;
    for (const char *c = name; *c; c++)
        hash = (hash ^ (unsigned char)*c) * 0x100000001b3U;
    return (uint32_t)next_random(&hash);
}

/* The slot that holds the name, or else the empty one where it belongs. A NULL name is new. */
static name_slot *slot_of(const name_set *set, const char *name, uint32_t hash)
{
    const uint64_t mask = (uint64_t)set->slot_count - 1;
    for (uint64_t at = hash & mask;; at = (at + 1) & mask) {
        name_slot *slot = &set->slots[at];
        if (!slot->number ||
            (name && slot->hash == hash && strcmp(names_at(set, slot->number - 1), name) == 0))
            return slot;
    }
}

int64_t names_find(const name_set *set, const char *name)
{
    if (set->slots)
        return (int64_t)slot_of(set, name, hash_of(name))->number - 1;
    for (int64_t i = 0; i < set->count; i++)
        if (strcmp(names_at(set, i), name) == 0)
            return i;
    return -1;
}

static bool rehash(name_set *set)
{
    name_set larger = {.slot_count = 64};
    while (larger.slot_count <= 2 * set->count)
        larger.slot_count *= 2;
    larger.slots = larger.slot_count <= UINT32_MAX
                       ? calloc((size_t)larger.slot_count, sizeof(name_slot))
                       : NULL;
    if (!larger.slots)
        return false;
    for (int64_t i = 0; i < set->slot_count; i++)
        if (set->slots[i].number)
            *slot_of(&larger, NULL, set->slots[i].hash) = set->slots[i];
    for (int64_t i = 0; !set->slots && i < set->count; i++) {
        const uint32_t hash = hash_of(names_at(set, i));
        *slot_of(&larger, NULL, hash) = (name_slot){hash, (uint32_t)i + 1};
    }
    free(set->slots);
    set->slots = larger.slots;
    set->slot_count = larger.slot_count;
    return true;
}

void names_drop_index(name_set *set)
{
    free(set->slots);
    set->slots = NULL;
    set->slot_count = 0;
}

int64_t names_add(name_set *set, const char *name)
{
    if (2 * set->count >= set->slot_count && !rehash(set))
        return -1;
    const uint32_t hash = hash_of(name);
    const int64_t size = (int64_t)strlen(name) + 1;
    name_slot *slot = slot_of(set, name, hash);
    if (slot->number)
        return slot->number - 1;
    if (!grow_array(&set->text, &set->text_capacity, set->text_used + size, 1) ||
        !grow_array(&set->offset, &set->offset_capacity, set->count + 1, sizeof *set->offset))
        return -1;
    memcpy(set->text + set->text_used, name, (size_t)size);
    set->offset[set->count] = set->text_used;
    set->text_used += size;
    *slot = (name_slot){hash, (uint32_t)++set->count};
    return set->count - 1;
}

void names_free(name_set *set)
{
    free(set->text);
    free(set->offset);
    free(set->slots);
    *set = (name_set){0};
}
