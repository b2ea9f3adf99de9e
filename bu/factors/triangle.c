/* A solve starts by visiting only the labels that it reaches. They come in order from the marks, so
 * it needs no search of a graph. Each visit costs a mispredicted branch. Once the vector has filled
 * in, one loop over all the remaining entries is faster, zeros and all. */
#include "bu/factors/triangle.h"

#include <string.h>

/* In the time that the plain loop takes for one entry. */
enum { VISIT_COST = 12, MARKED_ENTRY_COST = 2 };

/* Links become a run if there are so many, and they have one in so many of the labels that they
 * span. */
enum { LEAST_RUN = 32, RUN_FROM_ONE_IN = 4 };

static bool make_room(bu_basis *basis, triangle *t, int64_t count, int32_t m)
{
    t->words = (m + 63) / 64;
    t->links.count = count;
    if (!RESERVE(basis, t->links.entries, count) || !RESERVE(basis, t->start, 64L * t->words + 2) ||
        !RESERVE(basis, t->word_start, t->words + 1) || !RESERVE(basis, t->busy, t->words) ||
        !RESERVE(basis, t->fills, t->words) || !RESERVE(basis, t->runs, count / LEAST_RUN))
        return false;
    memset(t->start, 0, (size_t)(64L * t->words + 2) * sizeof *t->start);
    return true;
}

/* The count of label p is in start[p + 2], and its start goes to start[p + 1]. Placing its links
 * then moves that to its end. */
static void add_up(triangle *t)
{
    int64_t *counts = t->start + 2, sum = 0;
    t->first_busy = t->end_busy = 0;
    for (int32_t word = 0; word < t->words; word++) {
        uint64_t busy = 0;
        t->word_start[word] = sum;
        for (int b = 0; b < 64; b++, counts++) {
            busy |= (uint64_t)(*counts != 0) << b;
            *counts = sum += *counts;
        }
        t->busy[word] = busy;
        t->first_busy = busy && !t->end_busy ? word : t->first_busy;
        t->end_busy = busy ? word + 1 : t->end_busy;
    }
    t->word_start[t->words] = sum;
}

static bool find_runs(bu_basis *basis, triangle *t)
{
    int64_t used = 0;
    t->run_count = 0;
    memset(t->fills, 0, (size_t)t->words * sizeof *t->fills);
    for (int32_t label = 0; label < 64 * t->words; label++) {
        const int64_t count = t->start[label + 1] - t->start[label];
        if (count < LEAST_RUN)
            continue;
        const link_entry *links = t->links.entries + t->start[label];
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
        t->runs[t->run_count++] =
            (link_run){.first = used, .from = label, .to = (int32_t)low, .length = (int32_t)length};
        used += length;
        if (count >= 8L * t->words)
            set_bit(t->fills, label);
    }
    return true;
}

bool triangles_build(bu_basis *basis, link_list links, int32_t m, triangle *t, triangle *transpose)
{
    if (!make_room(basis, t, links.count, m) || !make_room(basis, transpose, links.count, m))
        return false;
    for (const link_entry *e = links.entries; e < links.entries + links.count; e++) {
        t->start[e->from + 2]++;
        transpose->start[e->to + 2]++;
    }
    add_up(t);
    add_up(transpose);
    for (const link_entry *e = links.entries; e < links.entries + links.count; e++) {
        t->links.entries[t->start[e->from + 1]++] = *e;
        transpose->links.entries[transpose->start[e->to + 1]++] =
            (link_entry){e->value, e->from, e->to};
    }
    return find_runs(basis, t) && find_runs(basis, transpose);
}

void triangle_cut(triangle *t, int32_t label)
{
    if (label >= 64L * t->words)
        return;
    clear_bit(t->busy, label);
    for (int64_t at = t->start[label]; at < t->start[label + 1]; at++)
        t->links.entries[at].value = 0;
}

/* Visits the marked labels of one word, and returns the cost. */
static inline int64_t visit_word(const triangle *t, const work *w, bitset *marks, int32_t word,
                                 bool is_forward)
{
    double *restrict value = w->value;
    const link_entry *entries = t->links.entries;
    int64_t cost = 0;
    for (uint64_t ahead = t->busy[word], due; (due = marks->words[word] & ahead);) {
        const int32_t bit = is_forward ? first_bit(due) : last_bit(due), label = 64 * word + bit;
        const double x = value[label];
        ahead &= is_forward ? ~UINT64_C(1) << bit : (UINT64_C(1) << bit) - 1;
        cost += VISIT_COST;
        if (fabs(x) <= w->tiny) {
            value[label] = 0;
            continue;
        }
        const link_entry *e = entries + t->start[label], *end = entries + t->start[label + 1];
        cost += MARKED_ENTRY_COST * (end - e);
        do {
            value[e->to] -= e->value * x;
            bitset_add(marks, e->to);
        } while (++e < end);
    }
    return cost;
}

/* Returns where the entries that are still to do begin or end. It gives up when visits have lately
 * cost more than the plain loop would have, by a margin for what a dense vector costs later. */
__attribute__((always_inline)) static inline int64_t visit(const triangle *t, work *w,
                                                           bool is_forward)
{
    const int64_t count = t->links.count;
    int64_t reached = is_forward ? 0 : count, excess = 0;
    bitset marks = w->marks;
    int32_t word = is_forward ? t->first_busy - 1 : t->end_busy;
    while (w->is_marked) {
        word = is_forward ? bitset_next_word(&marks, word + 1) : bitset_previous_word(&marks, word);
        if (word < t->first_busy || word >= t->end_busy)
            break;
        const uint64_t due = marks.words[word] & t->busy[word];
        if (!due)
            continue;
        if (due & t->fills[word]) {
            w->is_marked = false;
            reached = t->start[64L * word + (is_forward ? 0 : 64)];
            break;
        }
        const int64_t first = t->word_start[word], end = t->word_start[word + 1],
                      skipped = is_forward ? first - reached : reached - end;
        excess =
            max64(excess - skipped, 0) + visit_word(t, w, &marks, word, is_forward) - (end - first);
        reached = is_forward ? end : first;
        w->is_marked = excess <= 8L * t->words + (is_forward ? count - reached : reached) / 16;
    }
    w->marks.top = marks.top;
    return reached;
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
    int64_t reached = visit(t, w, true);
    double *value = w->value;
    const link_entry *links = t->links.entries;
    for (int32_t r = 0; !w->is_marked && r <= t->run_count; r++) {
        const int64_t end = r < t->run_count ? t->start[t->runs[r].from] : t->links.count;
        if (end < reached)
            continue;
#pragma GCC unroll 4
        for (const link_entry *e = links + reached; e < links + end; e++)
            value[e->to] -= e->value * value[e->from];
        if (r == t->run_count)
            break;
        take_run(t, t->runs[r], value);
        reached = t->start[t->runs[r].from + 1];
    }
}

WIDEST_FUSED_VECTORS void triangle_backward(const triangle *t, work *w)
{
    int64_t reached = visit(t, w, false);
    double *value = w->value;
    const link_entry *links = t->links.entries;
    for (int32_t r = t->run_count - 1; !w->is_marked && r >= -1; r--) {
        const int64_t first = r >= 0 ? t->start[t->runs[r].from + 1] : 0;
        if (first > reached)
            continue;
#pragma GCC unroll 4
        for (const link_entry *e = links + reached; e > links + first; e--)
            value[e[-1].to] -= e[-1].value * value[e[-1].from];
        if (r < 0)
            break;
        take_run(t, t->runs[r], value);
        reached = t->start[t->runs[r].from];
    }
}
