#include "bu/factors/ordered_u.h"

#include <string.h>

/* In cycles. */
enum { COST_OF_LIST = 30, COST_OF_ENTRY = 5 };

/* There are this many positions for each label. When they run out, the gaps are closed. */
enum { POSITIONS_A_LABEL = 3 };

static inline void put_last(ordered_u *u, int32_t label)
{
    u->label_at[u->position[label] = u->end] = label;
    set_bit(u->taken, u->end++);
}

static bool reserve_labels(ordered_u *u)
{
    bu_basis *basis = u->lu->basis;
    const int32_t labels = u->lu->w.capacity;
    const int64_t positions = (int64_t)POSITIONS_A_LABEL * labels;
    if (labels == u->labels)
        return true;
    if (positions >= INT32_MAX || !u_lists_reserve(&u->lists, u->lu) ||
        !RESERVE(basis, u->position, labels) || !RESERVE(basis, u->label_at, positions) ||
        !RESERVE(basis, u->taken, positions / 64 + 2) ||
        !RESERVE(basis, u->copy.start, positions + 1) || !RESERVE(basis, u->copy.links, 1) ||
        !RESERVE(basis, u->copy.holds, positions / 64 + 2) ||
        !RESERVE(basis, u->copy.changed, positions / 64 + 2) ||
        !bitset_reserve(basis, &u->due, (int32_t)positions))
        return false;
    u->labels = labels;
    return true;
}

bool ordered_load(ordered_u *u)
{
    if (!reserve_labels(u) || !u_lists_load(&u->lists, u->lu))
        return false;
    memset(u->position, 0, (size_t)u->labels * sizeof *u->position);
    memset(u->taken, 0, (size_t)(u->end / 64 + 1) * sizeof *u->taken);
    ordered_forget_copy(u);
    u->end = NO_POSITION + 1;
    for (int32_t label = 0; label < u->lu->m; label++)
        if (u->lists.columns.of[label].count)
            put_last(u, label);
    u->count = u->end - 1;
    u->cost = 0;
    return true;
}

static void close_gaps(ordered_u *u)
{
    const int32_t words = u->end / 64 + 1;
    ordered_forget_copy(u);
    u->end = NO_POSITION + 1;
    for (int32_t word = 0; word < words; word++) {
        uint64_t bits = u->taken[word];
        for (u->taken[word] = 0; bits; bits &= bits - 1)
            put_last(u, u->label_at[64 * word + first_bit(bits)]);
    }
}

/* Gaps also slow the solves, so they are closed as soon as that is cheap beside the moves. */
bool ordered_make_room(ordered_u *u, int64_t entries)
{
    if (!reserve_labels(u))
        return false;
    if (entries + entries / 4 > u->copy.room && entries < INT32_MAX / 2) {
        if (!RESERVE(u->lu->basis, u->copy.links, 2 * entries))
            return false;
        u->copy.room = (int32_t)(2 * entries);
    }
    if (u->end > min64(4L * u->count + 64, (POSITIONS_A_LABEL - 1L) * u->labels - 2))
        close_gaps(u);
    return true;
}

void ordered_remove(ordered_u *u, int32_t label)
{
    clear_bit(u->taken, u->position[label]);
    u->count -= u->position[label] != NO_POSITION;
    u->position[label] = NO_POSITION;
}

void ordered_move_to_end(ordered_u *u, int32_t label)
{
    ordered_remove(u, label);
    put_last(u, label);
    u->count++;
}

void ordered_move_reach(ordered_u *u, int32_t label)
{
    const lists *rows = &u->lists.rows;
    bitset due = u->due;
    for (int32_t at = u->position[label]; at >= 0; label = at < 0 ? label : u->label_at[at]) {
        const list row = rows->of[label];
        for (int64_t t = row.first; t < row.first + row.count; t++)
            bitset_add(&due, u->position[rows->index[t]]);
        ordered_move_to_end(u, label);
        at = bitset_next(&due, at + 1);
    }
    bitset_clear(&due);
}

/* The state of a sparse solve, in local variables. */
typedef struct sweep {
    double *value;
    const int32_t *position, *label_at;
    labelling result;
    bitset marks, due;
    int64_t cost;
} sweep;

static inline sweep begin_sweep(const ordered_u *u, labelling result)
{
    return (sweep){u->lu->w.value, u->position, u->label_at, result, u->lu->w.marks, u->due};
}

static inline void end_sweep(ordered_u *u, sweep *s)
{
    bitset_clear(&s->due);
    u->lu->w.marks.top = s->marks.top;
    u->cost += (double)s->cost;
}

/* A large U is far from the cache, and a visit would wait for each of these in turn. A small one
 * has marks without a summary. */
static inline void make_due(sweep *s, const lists *l, int32_t label)
{
    const int32_t position = s->position[label];
    bitset_add(&s->due, position);
    if (!s->marks.summary)
        return;
    __builtin_prefetch(s->result.owner + label);
    if (s->result.scale)
        __builtin_prefetch(s->result.scale + label);
    __builtin_prefetch(s->label_at + position);
    __builtin_prefetch(l->index + l->of[label].first);
    __builtin_prefetch(l->value + l->of[label].first);
}

void ordered_prefetch(const ordered_u *u, const bu_sparse *x, bool is_transposed)
{
    enum { MOST = 16 };
    const sparse_lu *lu = u->lu;
    const int32_t *label_of = (is_transposed ? lu->e.columns : lu->e.rows).label_of,
                  *owner = (is_transposed ? lu->e.rows : lu->e.columns).owner;
    for (int64_t t = 0; lu->w.marks.summary && t < min64(x->count, MOST); t++) {
        const int32_t label = label_of[x->index[t]];
        __builtin_prefetch(lu->w.value + label);
        __builtin_prefetch(u->position + label);
        __builtin_prefetch(u->lists.columns.of + label);
        __builtin_prefetch(u->lists.rows.of + label);
        __builtin_prefetch(lu->e.columns.scale + label);
        __builtin_prefetch(owner + label);
    }
}

static inline void substitute_marking(sweep *s, const lists *l, int32_t label, double tiny)
{
    const double x = s->value[label];
    const list line = l->of[label];
    s->cost += COST_OF_LIST + COST_OF_ENTRY * (int64_t)line.count;
    if (fabs(x) <= tiny)
        return;
    const int32_t *index = l->index + line.first;
    const double *entry = l->value + line.first;
    for (int32_t t = 0; t < line.count; t++) {
        s->value[index[t]] -= entry[t] * x;
        bitset_add(&s->marks, index[t]);
        make_due(s, l, index[t]);
    }
}

/* A sparse solve that has cost this much goes on without marks. */
static int64_t cost_of_dense_solve(const ordered_u *u)
{
    return 8L * u->count + 128L * u->lu->w.words;
}

static bool starts_sparse(const ordered_u *u)
{
    const work *w = &u->lu->w;
    return w->is_marked && 2L * COST_OF_LIST * w->taken < cost_of_dense_solve(u);
}

WIDEST_FUSED_VECTORS void ordered_solve(ordered_u *u)
{
    work *w = &u->lu->w;
    const lists columns = u->lists.columns;
    int32_t at = u->end, word;
    if (starts_sparse(u)) {
        sweep s = begin_sweep(u, u->lu->e.columns);
        FOR_WORDS (word, &s.marks)
            for (uint64_t bits = s.marks.words[word]; bits; bits &= bits - 1)
                make_due(&s, &columns, 64 * word + first_bit(bits));
        const int64_t most = cost_of_dense_solve(u);
        while (s.cost <= most && (at = bitset_previous(&s.due, at)) > NO_POSITION)
            substitute_marking(&s, &columns, u->label_at[at], w->tiny);
        end_sweep(u, &s);
        if (at <= NO_POSITION)
            return;
    }
    w->is_marked = false;
    u->cost += (double)cost_of_dense_solve(u);
    ordered_dense_solve(u, at);
}

WIDEST_FUSED_VECTORS void ordered_solve_t(ordered_u *u)
{
    work *w = &u->lu->w;
    const lists rows = u->lists.rows;
    if (!starts_sparse(u)) {
        w->is_marked = false;
        u->cost += (double)cost_of_dense_solve(u);
        ordered_dense_solve_t(u);
        return;
    }
    sweep s = begin_sweep(u, u->lu->e.rows);
    for (int32_t label = -1; (label = bitset_next(&s.marks, label + 1)) >= 0;) {
        if (s.position[label] == NO_POSITION)
            substitute_marking(&s, &rows, label, w->tiny);
        else
            make_due(&s, &rows, label);
    }
    const int64_t most = cost_of_dense_solve(u);
    int32_t at = NO_POSITION;
    while (s.cost <= most && (at = bitset_next(&s.due, at + 1)) >= 0)
        substitute_marking(&s, &rows, u->label_at[at], w->tiny);
    end_sweep(u, &s);
    if (at++ < 0)
        return;
    w->is_marked = false;
    u->cost += (double)most;
    uint64_t bits = u->taken[at / 64] & bits_from((uint32_t)at);
    for (int32_t word = at / 64; word <= u->end / 64; bits = u->taken[++word])
        for (; bits; bits &= bits - 1)
            substitute(w->value, &rows, u->label_at[64 * word + first_bit(bits)], w->tiny);
}
