#include "solve/presolve/linked.h"

#include <stdlib.h>

bool linked_reserve(linked_matrix *a, int64_t count)
{
    return a->used + count < INT32_MAX &&
           grow_array(&a->entries, &a->capacity, a->used + count, sizeof *a->entries);
}

bool linked_create(linked_matrix *a, const lp_problem *p, arena *memory)
{
    for (axis along = ROW; along < AXES; along++) {
        a->first[along] = ARENA_NEW(memory, int32_t, along == ROW ? p->m : p->n);
        a->count[along] = ARENA_NEW(memory, int32_t, along == ROW ? p->m : p->n);
    }
    if (memory->failed || !linked_reserve(a, p->start[p->n] + p->start[p->n] / 8 + 1))
        return false;
    a->entries[a->used++] = (linked_entry){0};
    for (int32_t j = (int32_t)p->n - 1; j >= 0; j--)
        for (int64_t t = p->start[j + 1] - 1; t >= p->start[j]; t--)
            if (p->value[t] != 0)
                linked_add(a, p->index[t], j, p->value[t]);
    return true;
}

void linked_add(linked_matrix *a, int32_t i, int32_t j, double value)
{
    const int32_t at = a->first_free ? a->first_free : (int32_t)a->used++;
    linked_entry *e = a->entries + at;
    a->first_free = a->first_free ? e->next[ROW] : 0;
    *e = (linked_entry){.line = {i, j}, .value = value};
    for (axis along = ROW; along < AXES; along++) {
        int32_t *first = &a->first[along][e->line[along]];
        e->next[along] = *first;
        a->entries[*first].previous[along] = at;
        *first = at;
        a->count[along][e->line[along]]++;
    }
}

void linked_remove(linked_matrix *a, linked_entry *e)
{
    for (axis along = ROW; along < AXES; along++) {
        const int32_t next = e->next[along], previous = e->previous[along];
        *(previous ? &a->entries[previous].next[along] : &a->first[along][e->line[along]]) = next;
        a->entries[next].previous[along] = previous;
        a->count[along][e->line[along]]--;
    }
    e->next[ROW] = a->first_free;
    a->first_free = (int32_t)(e - a->entries);
}

linked_entry *linked_find(const linked_matrix *a, int32_t i, int32_t j)
{
    const axis along = a->count[ROW][i] < a->count[COLUMN][j] ? ROW : COLUMN;
    FOR_LINE (e, a, along, along == ROW ? i : j)
        if (e->line[ROW] == i && e->line[COLUMN] == j)
            return e;
    return NULL;
}
