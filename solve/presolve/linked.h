/* A sparse matrix whose entries are linked along its rows and its columns, so that one comes or
 * goes in constant time. */
#ifndef SOLVE_PRESOLVE_LINKED_H
#define SOLVE_PRESOLVE_LINKED_H

#include "lp/problem.h"

typedef enum axis { ROW, COLUMN, AXES } axis;

/* Each pair is by axis. A link of 0 is none. */
typedef struct linked_entry {
    int32_t line[AXES], next[AXES], previous[AXES];
    double value;
} linked_entry;

typedef struct linked_matrix {
    linked_entry *entries;
    int64_t used, capacity;
    int32_t first_free;
    int32_t *first[AXES], *count[AXES];
} linked_matrix;

/* The statement may remove the entry that it is at, but may add none. */
// NOLINTBEGIN(bugprone-macro-parentheses): e is declared
#define FOR_LINE(e, matrix, along, k)                                                              \
    for (linked_entry *e = (matrix)->entries + (matrix)->first[along][k],                          \
                      *next_##e = (matrix)->entries + e->next[along];                              \
         e != (matrix)->entries; e = next_##e, next_##e = (matrix)->entries + e->next[along])
// NOLINTEND(bugprone-macro-parentheses)

/* False if memory runs out. Free `entries` in any case. */
bool linked_create(linked_matrix *a, const lp_problem *p, arena *memory);
/* Makes room for so many new entries, which may move the others. */
bool linked_reserve(linked_matrix *a, int64_t count);
void linked_add(linked_matrix *a, int32_t i, int32_t j, double value);
void linked_remove(linked_matrix *a, linked_entry *e);
/* It walks the shorter of the two lines. NULL if there is none. */
linked_entry *linked_find(const linked_matrix *a, int32_t i, int32_t j);

static inline linked_entry *linked_first(const linked_matrix *a, axis along, int32_t k)
{
    return a->entries + a->first[along][k];
}

#endif
