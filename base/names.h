/* A set of strings, numbered in the order of their arrival. A zeroed one is empty. */
#ifndef BASE_NAMES_H
#define BASE_NAMES_H

#include "base/base.h"

typedef struct name_set {
    int64_t count;
    char *text;
    int64_t *offset; /* of each name in `text` */
    struct name_slot *slots;
    int64_t text_used, text_capacity, offset_capacity, slot_count;
} name_set;

/* The name's number; -1 if it is absent. */
int64_t names_find(const name_set *set, const char *name);
/* The same, but adds an absent name; -1 if memory runs out. */
int64_t names_add(name_set *set, const char *name);
/* Saves a third of the memory or more. Until the next names_add, a search passes over all names. */
void names_drop_index(name_set *set);
void names_free(name_set *set);

static inline const char *names_at(const name_set *set, int64_t i)
{
    return set->text + set->offset[i];
}

#endif
