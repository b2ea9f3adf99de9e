/* A solve starts by visiting only the labels that it reaches. They come in order from the marks, so
 * it needs no search of a graph. Each visit costs a mispredicted branch. Once the vector has filled
 * in, one loop over all the remaining entries is faster, zeros and all. */
#include "bu/factors/triangle.h"

#include <string.h>

/* In the time that the plain loop takes for one entry. */
enum { VISIT_COST = 12, MARKED_ENTRY_COST = 3, DENSE_WORD_COST = 16 };

/* In a large triangle, a word that had this many visits foretells as many in the next. */
enum { FULL_WORD = 48 };

/* Links become a run if there are so many, and they have one in so many of the labels that they
 * span. */
enum { LEAST_RUN = 32, RUN_FROM_ONE_IN = 4 };

bool links_fit(bu_basis *basis, int64_t count)
{
    if (count >= INT32_MAX)
        bu_scheme_fail(basis, BU_NO_MEMORY, "a sparse factor cannot have 2^31 entries or more");
    return count < INT32_MAX;
}

static bool make_room(bu_basis *basis, triangle *t, int64_t count, int32_t m)
{
    t->words = (m + 63) / 64;
    t->links.count = count;
    if (!links_fit(basis, count) || !RESERVE(basis, t->links.entries, count) ||
        !RESERVE(basis, t->of, 64L * t->words) || !RESERVE(basis, t->word_start, t->words + 1) ||
        !RESERVE(basis, t->busy, t->words) || !RESERVE(basis, t->runs, count / LEAST_RUN + 1))
        return false;
    memset(t->of + 64L * t->first_busy, 0,
           64 * (size_t)(t->end_busy - t->first_busy) * sizeof *t->of);
    memset(t->busy, 0, (size_t)t->words * sizeof *t->busy);
    return true;
}

static inline void count_link(triangle *t, int32_t label)
{
    t->of[label].end++;
    set_bit(t->busy, label);
}

/* Turns each count into an empty range that has room to grow. A label with enough links for a run
 * is noted as one. */
static inline void add_up(triangle *t)
{
    int32_t sum = 0, runs = 0;
    t->first_busy = t->end_busy = 0;
    for (int32_t word = 0; word < t->words; word++) {
        t->word_start[word] = sum;
        t->first_busy = t->busy[word] && !t->end_busy ? word : t->first_busy;
        t->end_busy = t->busy[word] ? word + 1 : t->end_busy;
        for (uint64_t bits = t->busy[word]; bits; bits &= bits - 1) {
            const int32_t label = 64 * word + first_bit(bits), count = t->of[label].end;
            t->of[label] = (link_range){sum, sum};
            t->runs[runs].from = label;
            runs += count >= LEAST_RUN;
            sum += count;
        }
    }
    t->word_start[t->words] = sum;
    t->run_count = runs;
}

static bool find_runs(bu_basis *basis, triangle *t)
{
    const int32_t candidates = t->run_count;
    int64_t used = 0;
    t->run_count = 0;
    for (int32_t c = 0; c < candidates; c++) {
        const int32_t label = t->runs[c].from;
        const int64_t count = t->of[label].end - t->of[label].first;
        const link_entry *links = t->links.entries + t->of[label].first;
        int64_t low = links->to, high = low;
        for (int64_t i = 1; i < count; i++) {
            low = min64(low, links[i].to);
            high = max64(high, links[i].to);
        }
        const int64_t length = high + 1 - low;
        if (count * RUN_FROM_ONE_IN < length)
            continue;
        if (!RESERVE(basis, t->run_pool, used + length))
            return false;
        memset(t->run_pool + used, 0, (size_t)length * sizeof *t->run_pool);
        for (int64_t i = 0; i < count; i++)
            t->run_pool[used + links[i].to - low] = links[i].value;
        t->runs[t->run_count++] = (link_run){.first = used,
                                             .from = label,
                                             .to = (int32_t)low,
                                             .length = (int32_t)length,
                                             .links = t->of[label]};
        used += length;
    }
    return true;
}

WIDEST_FUSED_VECTORS bool triangles_build(bu_basis *basis, link_list links, int32_t m, triangle *t,
                                          triangle *transpose)
{
    if (!make_room(basis, t, links.count, m) || !make_room(basis, transpose, links.count, m))
        return false;
    for (const link_entry *e = links.entries; e < links.entries + links.count; e++) {
        count_link(t, e->from);
        count_link(transpose, e->to);
    }
    add_up(t);
    add_up(transpose);
    for (const link_entry *e = links.entries; e < links.entries + links.count; e++) {
        t->links.entries[t->of[e->from].end++] = *e;
        transpose->links.entries[transpose->of[e->to].end++] =
            (link_entry){e->value, e->from, e->to};
    }
    return find_runs(basis, t) && find_runs(basis, transpose);
}

void triangle_cut(triangle *t, int32_t label)
{
    if (label >= 64L * t->words)
        return;
    clear_bit(t->busy, label);
    for (int32_t at = t->of[label].first; at < t->of[label].end; at++)
        t->links.entries[at].value = 0;
}

/* How far a solve with marks has come, and what it has lately cost beyond the plain loop. */
typedef struct progress {
    int32_t reached;
    int64_t excess, margin;
} progress;

/* Goes on past some links at this extra cost. False, and just before them, if marks do not pay. */
ALWAYS_INLINE bool advance(progress *p, link_range links, int64_t cost, bool is_forward)
{
    const int32_t skipped = is_forward ? links.first - p->reached : p->reached - links.end;
    p->excess = max64(p->excess - skipped, 0) + cost;
    const bool pays = p->excess <= p->margin;
    p->reached = is_forward == pays ? links.end : links.first;
    return pays;
}

ALWAYS_INLINE bool visit_labels(const triangle *t, int32_t word, double *restrict value,
                                double tiny, bitset *marks, progress *p, bool is_forward)
{
    for (uint64_t ahead = t->busy[word], due; (due = marks->words[word] & ahead);) {
        const int32_t bit = is_forward ? first_bit(due) : last_bit(due), label = 64 * word + bit;
        const link_range links = t->of[label];
        const double x = value[label];
        ahead &= is_forward ? ~UINT64_C(1) << bit : (UINT64_C(1) << bit) - 1;
        if (fabs(x) <= tiny) {
            value[label] = 0;
            continue;
        }
        if (!advance(p, links, VISIT_COST + (MARKED_ENTRY_COST - 1L) * (links.end - links.first),
                     is_forward))
            return false;
        const link_entry *e = t->links.entries + links.first, *end = t->links.entries + links.end;
        do {
            value[e->to] -= e->value * x;
            bitset_add(marks, e->to);
        } while (++e < end);
    }
    return true;
}

/* Takes all the links of a word in turn. Along a chain, each visit must wait for the mark that the
 * last one sets, and this need not. */
ALWAYS_INLINE bool take_word(const triangle *t, int32_t word, double *restrict value, double tiny,
                             bitset *marks, progress *p, bool is_forward)
{
    const link_range links = {t->word_start[word], t->word_start[word + 1]};
    const link_entry *entries = t->links.entries + links.first;
    const int64_t count = links.end - links.first;
    if (!advance(p, links, (MARKED_ENTRY_COST - 1) * count, is_forward))
        return false;
    for (int64_t i = 0; i < count; i++) {
        const link_entry e = entries[is_forward ? i : count - 1 - i];
        const double x = value[e.from];
        if (fabs(x) <= tiny)
            continue;
        value[e.to] -= e.value * x;
        bitset_add(marks, e.to);
    }
    return true;
}

/* Returns where the entries that are still to do begin or end. It gives up when visits have lately
 * cost more than the plain loop would have, by a margin for what a dense vector costs later. */
ALWAYS_INLINE int32_t visit(const triangle *t, work *w, bitset marks, bool is_forward)
{
    const int32_t count = (int32_t)t->links.count;
    const double tiny = w->tiny;
    progress p = {.reached = is_forward ? 0 : count};
    int32_t word = is_forward ? t->first_busy - 1 : t->end_busy;
    for (bool was_full = false;;) {
        word = is_forward ? bitset_next_word(&marks, word + 1) : bitset_previous_word(&marks, word);
        if (word < t->first_busy || word >= t->end_busy)
            break;
        p.margin =
            (int64_t)DENSE_WORD_COST * t->words + (is_forward ? count - p.reached : p.reached) / 16;
        if (!(was_full ? take_word(t, word, w->value, tiny, &marks, &p, is_forward)
                       : visit_labels(t, word, w->value, tiny, &marks, &p, is_forward))) {
            w->is_marked = false;
            break;
        }
        was_full =
            marks.summary && __builtin_popcountll(marks.words[word] & t->busy[word]) >= FULL_WORD;
    }
    w->marks.top = marks.top;
    return p.reached;
}

ALWAYS_INLINE int32_t start_solve(const triangle *t, work *w, bool is_forward)
{
    if (!w->is_marked)
        return is_forward ? 0 : (int32_t)t->links.count;
    return w->marks.summary ? visit(t, w, w->marks, is_forward)
                            : visit(t, w, bitset_as_small(&w->marks), is_forward);
}

/* The plain loop is bound by its loads, so the two labels are read as one. */
static inline void take_link(const link_entry *e, double *value)
{
    uint64_t labels;
    memcpy(&labels, &e->to, sizeof labels);
    const int to_shift = __BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__ ? 0 : 32;
    value[(uint32_t)(labels >> to_shift)] -=
        e->value * value[(uint32_t)(labels >> (32 - to_shift))];
}

static inline void take_run(const triangle *t, link_run run, double *value)
{
    const double x = value[run.from], *restrict entries = t->run_pool + run.first;
    double *restrict to = value + run.to;
    if (x != 0 && (t->busy[run.from / 64] >> run.from % 64 & 1))
        for (int64_t i = 0; i < run.length; i++)
            to[i] -= entries[i] * x;
}

WIDEST_FUSED_VECTORS void triangle_forward(const triangle *t, work *w)
{
    int64_t reached = start_solve(t, w, true);
    double *value = w->value;
    const link_entry *links = t->links.entries;
    for (int32_t r = 0; !w->is_marked && r <= t->run_count; r++) {
        const int64_t end = r < t->run_count ? t->runs[r].links.first : t->links.count;
        if (end < reached)
            continue;
#pragma GCC unroll 4
        for (const link_entry *e = links + reached; e < links + end; e++)
            take_link(e, value);
        if (r == t->run_count)
            break;
        take_run(t, t->runs[r], value);
        reached = t->runs[r].links.end;
    }
}

WIDEST_FUSED_VECTORS void triangle_backward(const triangle *t, work *w)
{
    int64_t reached = start_solve(t, w, false);
    double *value = w->value;
    const link_entry *links = t->links.entries;
    for (int32_t r = t->run_count - 1; !w->is_marked && r >= -1; r--) {
        const int64_t first = r >= 0 ? t->runs[r].links.end : 0;
        if (first > reached)
            continue;
#pragma GCC unroll 4
        for (const link_entry *e = links + reached; e > links + first; e--)
            take_link(e - 1, value);
        if (r < 0)
            break;
        take_run(t, t->runs[r], value);
        reached = t->runs[r].links.first;
    }
}
