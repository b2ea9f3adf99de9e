#include "bu/factors/slots.h"

#include "bu/factors/filed.h"

/* In cycles. */
static const double COST_OF_CHAIN = 20, COST_OF_ENTRY = 8;

ALWAYS_INLINE void forward_by_dots(slots *s)
{
    work *w = s->file.w;
    if (!s->are_rows)
        work_clear(w, s->lu->dead);
    double cost = 0;
    for (int32_t t = 0, slot = s->lu->first_slot; t < s->file.count; t++, slot++) {
        if (!s->are_rows && has_bit(s->lu->dead, slot))
            continue;
        w->value[slot] -= filed_dot(&s->file, s->file.vectors[t], w->value);
        cost += filed_cost(s->file.vectors[t]);
    }
    s->file.cost += cost;
    if (s->are_rows)
        work_clear(w, s->lu->dead);
}

/* A label's value is final when its turn comes, and goes along its chain to the later slots. The
 * runs that cover a marked word only have their slots marked, and are taken when those come. */
ALWAYS_INLINE void forward_by_chains(slots *s, bitset marks, bool has_runs)
{
    vector_file *f = &s->file;
    work *w = f->w;
    const double tiny = w->tiny;
    const indexed *chained = f->chained;
    const int32_t first_slot = s->lu->first_slot;
    const uint64_t voids = s->are_rows ? 0 : UINT64_MAX;
    double *value = w->value;
    int64_t chains = 0, entries = 0;
    for (int32_t word = -1; (word = bitset_next_word(&marks, word + 1)) >= 0;) {
        const uint64_t dead = s->lu->dead[word];
        const bool may_have_runs = has_runs && 64 * word >= first_slot;
        for (uint64_t bits = marks.words[word] & dead & voids; bits; bits &= bits - 1)
            value[64 * word + first_bit(bits)] = 0;
        for (int32_t at = has_runs ? f->chain_of_word[word] : 0; at;
             at = chained[at].next, entries++)
            bitset_add(&marks, first_slot + chained[at].vector);
        uint64_t ahead = may_have_runs ? UINT64_MAX : f->has_chain[word] | dead;
        for (uint64_t due; (due = marks.words[word] & ahead); chains++) {
            const int32_t bit = first_bit(due), label = 64 * word + bit;
            ahead &= ~UINT64_C(1) << bit;
            if ((dead & voids) >> bit & 1) {
                value[label] = 0;
                continue;
            }
            if (may_have_runs && f->vectors[label - first_slot].run_length) {
                const filed v = f->vectors[label - first_slot];
                value[label] -= filed_dot_run(f, v, value);
                f->cost += filed_cost((filed){.run_length = v.run_length});
            }
            const double x = value[label];
            value[label] = !has_runs && dead >> bit & 1 ? 0 : x;
            if (fabs(x) <= tiny)
                continue;
            for (int32_t at = f->chain_of_label[label]; at; at = chained[at].next, entries++) {
                value[first_slot + chained[at].vector] -= chained[at].value * x;
                bitset_add(&marks, first_slot + chained[at].vector);
            }
        }
        if (!has_runs)
            marks.words[word] &= ~dead;
    }
    w->marks.top = marks.top;
    if (has_runs) /* which read the dead labels to the last */
        work_clear(w, s->lu->dead);
    f->cost += COST_OF_CHAIN * (double)chains + COST_OF_ENTRY * (double)entries;
}

WIDEST_FUSED_VECTORS void slots_forward(slots *s)
{
    const work *w = s->file.w;
    if (!s->file.count)
        return;
    if (!w->is_marked) {
        forward_by_dots(s);
        return;
    }
    file_update_index(&s->file);
    if (w->marks.summary)
        forward_by_chains(s, w->marks, s->file.runs);
    else if (s->file.runs)
        forward_by_chains(s, bitset_as_small(&w->marks), true);
    else
        forward_by_chains(s, bitset_as_small(&w->marks), false);
}

/* The value with which a slot's vector is subtracted, or zero. */
static inline double take_slot(const slots *s, int32_t slot, double *value, double tiny)
{
    const double x = value[slot];
    if (s->are_rows)
        value[slot] = 0;
    return fabs(x) > tiny && (s->are_rows || !has_bit(s->lu->dead, slot)) ? x : 0;
}

/* Returns the end of the slots that are still to do, once marks no longer pay. */
ALWAYS_INLINE int32_t backward_by_marks(slots *s, bitset marks)
{
    vector_file *f = &s->file;
    work *w = f->w;
    const int32_t first_slot = s->lu->first_slot;
    const double tiny = w->tiny;
    double *value = w->value, cost = 0;
    int32_t slot = first_slot + f->count;
    while ((slot = bitset_previous(&marks, slot)) >= first_slot) {
        const double x = take_slot(s, slot, value, tiny);
        const filed v = f->vectors[slot - first_slot];
        if (x == 0)
            continue;
        cost += filed_cost(v);
        filed_add(f, v, -x, value, &marks);
        if (!v.run_length)
            continue;
        w->marks.top = marks.top;
        work_mark_range(w, v.run_start, v.run_length);
        marks.top = w->marks.top;
        if (!w->is_marked)
            break;
    }
    w->marks.top = marks.top;
    f->cost += cost;
    return slot;
}

WIDEST_FUSED_VECTORS void slots_backward(slots *s)
{
    vector_file *f = &s->file;
    const work *w = f->w;
    const int32_t first_slot = s->lu->first_slot;
    int32_t slot = !w->is_marked      ? first_slot + f->count
                   : w->marks.summary ? backward_by_marks(s, w->marks)
                                      : backward_by_marks(s, bitset_as_small(&w->marks));
    const double tiny = w->tiny;
    double *value = w->value, cost = 0;
    while (--slot >= first_slot) {
        const double x = take_slot(s, slot, value, tiny);
        if (x == 0)
            continue;
        filed_add(f, f->vectors[slot - first_slot], -x, value, NULL);
        cost += filed_cost(f->vectors[slot - first_slot]);
    }
    f->cost += cost;
}
