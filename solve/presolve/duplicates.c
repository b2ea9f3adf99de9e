/* Rows, and columns, that are multiples of each other. */
#include <string.h>

#include "solve/presolve/presolver.h"

/* A line's hash does not change with its scale, but for rounding, most of which is cut off. */
typedef struct line_hash {
    uint64_t pattern;
    double sum, leading; /* the entry with the least index */
} line_hash;

static uint64_t key_of(line_hash h)
{
    const float sum = (float)(h.sum / h.leading);
    uint32_t bits;
    memcpy(&bits, &sum, sizeof bits);
    h.pattern ^= bits;
    return next_random(&h.pattern);
}

/* By columns in either case, as the entries lie that way in memory. */
static void hash_lines(const presolver *p, axis along, line_hash *hashes, int32_t *least)
{
    for (int32_t j = 0; j < p->lines[COLUMN].count; j++) {
        FOR_LINE (e, &p->a, COLUMN, j) {
            const int32_t k = e->line[along], at = e->line[!along];
            const uint64_t random = next_random(&(uint64_t){(uint64_t)at});
            if (hashes[k].leading == 0 || at < least[k]) {
                least[k] = at;
                hashes[k].leading = e->value;
            }
            hashes[k].pattern += random;
            hashes[k].sum += e->value * (double)(1 + (random >> 44));
        }
    }
}

/* `spread` is zero before and after. */
static bool is_multiple(const presolver *p, axis along, const int32_t pair[2], double factor,
                        double *spread)
{
    bool agrees = p->a.count[along][pair[0]] == p->a.count[along][pair[1]];
    FOR_LINE (e, &p->a, along, pair[0])
        spread[e->line[!along]] = factor * e->value;
    FOR_LINE (e, &p->a, along, pair[1])
        agrees = agrees && difference(e->value, spread[e->line[!along]]) == 0;
    FOR_LINE (e, &p->a, along, pair[0])
        spread[e->line[!along]] = 0;
    return agrees;
}

static void merge_rows(presolver *p, int32_t i, int32_t other, double factor)
{
    reduction r = {.kind = DUPLICATE_ROW, .row = i, .other = other, .factor = factor};
    const double bounds[SIDES] = {*bound_of(p, ROW, other, side_through(factor, LOWER)) / factor,
                                  *bound_of(p, ROW, other, side_through(factor, UPPER)) / factor};
    if (!tighten(p, ROW, i, bounds, r.gave))
        return;
    record(p, r, false, false);
    remove_line(p, ROW, other);
}

/* Column k is `factor` times column j, and costs `excess` more than that. If j can always move in
 * its place, k goes to the bound that saves the excess. */
static bool fix_dearer(presolver *p, int32_t k, int32_t j, double factor, double excess)
{
    const int side = excess > 0 ? LOWER : UPPER;
    if (!(fabs(*bound_of(p, COLUMN, k, side)) < LP_FAR) ||
        isfinite(*bound_of(p, COLUMN, j, side_through(-factor, side))))
        return false;
    fix_column(p, k, side);
    return true;
}

static void merge_columns(presolver *p, int32_t j, int32_t other, double factor)
{
    const double excess = difference(p->cost[other], factor * p->cost[j]);
    if (excess != 0) {
        if (!fix_dearer(p, other, j, factor, excess))
            fix_dearer(p, j, other, 1 / factor, -excess / factor);
        return;
    }
    for (int k = 0; k < 2 * SIDES; k++)
        keep(p, -1, *bound_of(p, COLUMN, k < SIDES ? j : other, k % SIDES));
    record(p,
           (reduction){.kind = DUPLICATE_COLUMN,
                       .column = j,
                       .other = other,
                       .kept[COLUMN] = 2 * SIDES,
                       .factor = factor},
           false, false);
    for (int side = 0; side < SIDES; side++)
        set_bound(p, COLUMN, j, side,
                  *bound_of(p, COLUMN, j, side) +
                      factor * *bound_of(p, COLUMN, other, side_through(factor, side)));
    remove_line(p, COLUMN, other);
}

typedef struct slot {
    uint32_t key;
    int32_t line; /* 1 more than it, or 0 */
} slot;

static slot *find_slot(slot *table, uint64_t size, uint64_t key)
{
    uint64_t at = key & (size - 1);
    while (table[at].line && table[at].key != key >> 32)
        at = (at + 1) & (size - 1);
    table[at].key = (uint32_t)(key >> 32);
    return table + at;
}

void merge_duplicates(presolver *p, axis along)
{
    const line_set *set = &p->lines[along];
    const int64_t size = (int64_t)1 << (ilogb(set->count + 1.0) + 2);
    arena memory = {0};
    line_hash *hashes = ARENA_NEW(&memory, line_hash, set->count);
    int32_t *least = ARENA_NEW(&memory, int32_t, set->count);
    slot *table = ARENA_NEW(&memory, slot, size);
    double *spread = ARENA_NEW(&memory, double, p->lines[!along].count);
    p->memory.failed |= memory.failed;
    if (!memory.failed)
        hash_lines(p, along, hashes, least);
    for (int32_t k = 0; k < set->count && !p->memory.failed; k++) {
        if (!p->a.count[along][k])
            continue;
        slot *found = find_slot(table, (uint64_t)size, key_of(hashes[k]));
        const int32_t first = found->line - 1;
        const double factor = first < 0 ? 0 : hashes[k].leading / hashes[first].leading;
        if (first >= 0 && is_multiple(p, along, (int32_t[]){first, k}, factor, spread))
            (along == ROW ? merge_rows : merge_columns)(p, first, k, factor);
        if (first < 0 || set->is_gone[first])
            found->line = k + 1;
    }
    arena_free(&memory);
}
