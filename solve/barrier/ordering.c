#include "solve/barrier/ordering.h"

#include <amd.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

/* Beyond these, K' is as good as dense, or its ordering alone would take many seconds. */
static const double MOST_PRODUCTS = 2e8, MOST_FOR_EACH_PLACE = 4;

/* The lines of K' that have each entry. */
typedef struct crossing {
    int64_t *start;
    int32_t *line;
} crossing;

static crossing cross(const lines *w, arena *memory)
{
    const crossing by = {ARENA_NEW(memory, int64_t, w->length + 2),
                         ARENA_NEW(memory, int32_t, w->stored)};
    if (memory->failed)
        return by;
    for (int64_t t = 0; t < w->stored; t++)
        by.start[w->index[t] + 2]++;
    for (int64_t e = 0; e < w->length; e++)
        by.start[e + 2] += by.start[e + 1];
    for (int32_t l = 0; l < w->count; l++)
        for (int64_t t = w->start[l]; t < w->start[l + 1]; t++)
            by.line[by.start[w->index[t] + 1]++] = l;
    return by;
}

/* The entries' neighbours among themselves. `neighbour` has room for all products. */
static void join_entries(const lines *w, crossing by, ordering *o, int32_t *seen)
{
    int32_t count = 0;
    for (int32_t e = 0; e < w->length; e++) {
        seen[e] = e + 1;
        for (const int32_t *l = by.line + by.start[e]; l < by.line + by.start[e + 1]; l++) {
            for (int64_t t = w->start[*l]; o->node_of_line[*l] < 0 && t < w->start[*l + 1]; t++) {
                o->neighbour[count] = w->index[t];
                count += seen[w->index[t]] != e + 1;
                seen[w->index[t]] = e + 1;
            }
        }
        o->start[e + 1] = count;
    }
}

static void join_long_lines(const lines *w, ordering *o)
{
    for (int32_t l = 0; l < w->count; l++) {
        const int32_t node = o->node_of_line[l], length = (int32_t)(w->start[l + 1] - w->start[l]);
        if (node < 0)
            continue;
        memcpy(o->neighbour + o->start[node], w->index + w->start[l],
               (size_t)length * sizeof *w->index);
        o->start[node + 1] = o->start[node] + length;
        o->order[node] = node;
    }
}

static void set_apart(const lines *w, ordering *o)
{
    o->nodes = (int32_t)w->length;
    for (int32_t l = 0; l < w->count; l++) {
        const double length = (double)(w->start[l + 1] - w->start[l]);
        o->node_of_line[l] = length > (double)w->longest_joined ? o->nodes++ : -1;
        o->products += o->node_of_line[l] < 0 ? length * length : length;
    }
}

bool order_entries(const lines *w, arena *memory, ordering *o)
{
    *o = (ordering){.node_of_line = ARENA_NEW(memory, int32_t, w->count)};
    if (memory->failed)
        return false;
    set_apart(w, o);
    const double places = (double)w->length * (double)w->length,
                 apart = o->nodes - (double)w->length;
    if (o->products > fmin(MOST_PRODUCTS, MOST_FOR_EACH_PLACE * places))
        return false;
    arena work = {0};
    double info[AMD_INFO];
    const crossing by = cross(w, &work);
    int32_t *seen = ARENA_NEW(&work, int32_t, w->length);
    o->start = ARENA_NEW(memory, int32_t, o->nodes + 1);
    o->neighbour = ARENA_NEW(memory, int32_t, (int64_t)o->products + 1);
    o->order = ARENA_NEW(memory, int32_t, o->nodes);
    const bool has_memory = !work.failed && !memory->failed;
    if (has_memory) {
        join_entries(w, by, o, seen);
        join_long_lines(w, o);
    }
    arena_free(&work);
    if (!has_memory ||
        amd_order((int)w->length, o->start, o->neighbour, o->order, NULL, info) < AMD_OK)
        return false;
    o->entries = info[AMD_LNZ] + (apart + 1) * o->nodes;
    o->flops = 2 * info[AMD_NMULTSUBS_LDL] + apart * (2 * info[AMD_LNZ] + apart * o->nodes);
    return true;
}
