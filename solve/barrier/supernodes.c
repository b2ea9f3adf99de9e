/* The elimination tree (Liu 1990), and chains in it that are worth storing as one block. */
#include "solve/barrier/supernodes.h"

#include <string.h>

/* A block may store this share of zeros, and a few more, for the sake of being taller. */
static const double SHARE_OF_ZEROS = 0.15, FEW_ZEROS = 2;

enum { NONE = -1 };

/* All go by place. */
typedef struct tree {
    const ordering *o;
    int32_t *node, *place_of;
    int32_t *parent, *count; /* the second: of the entries right of the diagonal */
    int32_t *mark, *spare;
} tree;

static void number_places(tree *t)
{
    for (int32_t k = 0; k < t->o->nodes; k++)
        t->place_of[t->node[k]] = k;
}

static void find_parents(tree *t)
{
    int32_t *ancestor = t->mark;
    for (int32_t k = 0; k < t->o->nodes; k++) {
        t->parent[k] = ancestor[k] = NONE;
        for (int32_t at = t->o->start[t->node[k]]; at < t->o->start[t->node[k] + 1]; at++) {
            for (int32_t i = t->place_of[t->o->neighbour[at]], next; i != NONE && i < k; i = next) {
                next = ancestor[i];
                ancestor[i] = k;
                t->parent[i] = next == NONE ? k : t->parent[i];
            }
        }
    }
}

/* Of the places before `split`, so that each subtree is a run of places that ends in its root. */
static void put_in_postorder(tree *t, int32_t split)
{
    int32_t *size = t->count, *end = t->mark, end_of_roots = split;
    for (int32_t k = 0; k < split; k++) {
        size[k]++;
        if (t->parent[k] != NONE && t->parent[k] < split)
            size[t->parent[k]] += size[k];
    }
    for (int32_t k = split - 1; k >= 0; k--) {
        int32_t *room =
            t->parent[k] != NONE && t->parent[k] < split ? &end[t->parent[k]] : &end_of_roots;
        end[k] = *room - 1;
        t->spare[*room - 1] = t->node[k];
        *room -= size[k];
    }
    memcpy(t->node, t->spare, (size_t)split * sizeof *t->node);
    memset(size, 0, (size_t)split * sizeof *size);
}

/* Column k of U has the places on the paths from k's earlier neighbours up to k. */
static void count_entries(tree *t)
{
    for (int32_t k = 0; k < t->o->nodes; k++) {
        t->mark[k] = k;
        for (int32_t at = t->o->start[t->node[k]]; at < t->o->start[t->node[k] + 1]; at++) {
            for (int32_t i = t->place_of[t->o->neighbour[at]]; i < k && t->mark[i] != k;
                 i = t->parent[i]) {
                t->mark[i] = k;
                t->count[i]++;
            }
        }
    }
}

static void form_chains(const tree *t, int32_t split, supernodes *s)
{
    double entries = 0; /* right of the diagonal, in the last supernode */
    for (int32_t k = 0; k < t->o->nodes; k++) {
        const double rows = k ? s->all[s->count - 1].rows + 1 : 0,
                     stored = rows * (t->count[k] + (rows - 1) / 2);
        entries += t->count[k];
        if (!k || k == split || t->parent[k - 1] != k || rows > TALLEST_SUPERNODE ||
            stored - entries > SHARE_OF_ZEROS * stored + FEW_ZEROS) {
            s->all[s->count++].first = k;
            entries = t->count[k];
        }
        supernode *last = &s->all[s->count - 1];
        last->columns = ++last->rows + t->count[k];
        s->of_place[k] = s->count - 1;
    }
}

/* The same paths as in count_entries, from supernode to supernode. */
static void list_columns(tree *t, supernodes *s)
{
    int32_t *listed = memset(t->spare, 0, (size_t)s->count * sizeof *listed);
    for (int32_t k = 0; k < t->o->nodes; k++) {
        const int32_t own = s->of_place[k];
        t->mark[own] = k;
        s->columns[s->all[own].columns_at + listed[own]++] = k;
        for (int32_t at = t->o->start[t->node[k]]; at < t->o->start[t->node[k] + 1]; at++) {
            for (int32_t i = t->place_of[t->o->neighbour[at]];
                 i < k && t->mark[s->of_place[i]] != k;) {
                const int32_t below = s->of_place[i];
                t->mark[below] = k;
                s->columns[s->all[below].columns_at + listed[below]++] = k;
                i = t->parent[s->all[below].first + s->all[below].rows - 1];
            }
        }
    }
}

static int64_t lay_out(supernodes *s)
{
    int64_t columns = 0;
    for (supernode *n = s->all; n < s->all + s->count; n++) {
        n->columns_at = columns;
        n->values_at = s->values;
        columns += n->columns;
        s->values += (int64_t)n->rows * n->columns;
        s->widest = (int32_t)max64(s->widest, n->columns);
    }
    return columns;
}

supernodes find_supernodes(const ordering *o, int32_t split, arena *memory)
{
    arena work = {0};
    supernodes s = {.all = ARENA_NEW(memory, supernode, o->nodes),
                    .place_of = ARENA_NEW(memory, int32_t, o->nodes),
                    .of_place = ARENA_NEW(memory, int32_t, o->nodes)};
    tree t = {.o = o, .place_of = s.place_of};
    int32_t **arrays[] = {&t.node, &t.parent, &t.count, &t.mark, &t.spare};
    for (int k = 0; k < COUNT(arrays); k++)
        *arrays[k] = ARENA_NEW(&work, int32_t, o->nodes);
    memory->failed |= work.failed;
    if (!memory->failed) {
        memcpy(t.node, o->order, (size_t)o->nodes * sizeof *t.node);
        number_places(&t);
        find_parents(&t);
        put_in_postorder(&t, split);
        number_places(&t);
        find_parents(&t);
        count_entries(&t);
        form_chains(&t, split, &s);
        s.columns = ARENA_NEW(memory, int32_t, lay_out(&s));
    }
    if (!memory->failed)
        list_columns(&t, &s);
    arena_free(&work);
    return s;
}
