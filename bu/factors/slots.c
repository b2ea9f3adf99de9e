#include "bu/factors/slots.h"

/* In cycles. */
static const double COST_OF_CHAIN = 20, COST_OF_ENTRY = 8;

static void forward_by_dots(slots *s)
{
    work *w = s->file.w;
    if (!s->are_rows)
        work_clear(w, s->lu->dead);
    for (int32_t t = 0, slot = s->lu->first_slot; t < s->file.count; t++, slot++)
        if (s->are_rows || !has_bit(s->lu->dead, slot))
            w->value[slot] -= file_dot(&s->file, t);
    if (s->are_rows)
        work_clear(w, s->lu->dead);
}

/* A label's value is final when its turn comes, and goes along its chain to the later slots. The
 * runs that cover a marked word only have their slots marked, and are taken when those come. */
WIDEST_FUSED_VECTORS static void forward_by_chains(slots *s)
{
    vector_file *f = &s->file;
    work *w = f->w;
    bitset marks = w->marks;
    const indexed *chained = f->chained;
    const int32_t first_slot = s->lu->first_slot;
    const uint64_t voids = s->are_rows ? 0 : UINT64_MAX;
    double *value = w->value;
    int64_t chains = 0, entries = 0;
    for (int32_t word = -1; (word = bitset_next_word(&marks, word + 1)) >= 0;) {
        const uint64_t dead = s->lu->dead[word];
        const bool may_have_runs = f->runs && 64 * word >= first_slot;
        for (uint64_t bits = marks.words[word] & dead & voids; bits; bits &= bits - 1)
            value[64 * word + first_bit(bits)] = 0;
        for (int32_t at = f->runs ? f->chain_of_word[word] : 0; at;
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
            if (may_have_runs && f->vectors[label - first_slot].run_length)
                value[label] -= file_dot_run(f, label - first_slot);
            const double x = value[label];
            value[label] = !f->runs && dead >> bit & 1 ? 0 : x;
            if (fabs(x) <= w->tiny)
                continue;
            for (int32_t at = f->chain_of_label[label]; at; at = chained[at].next, entries++) {
                value[first_slot + chained[at].vector] -= chained[at].value * x;
                bitset_add(&marks, first_slot + chained[at].vector);
            }
        }
        if (!f->runs)
            marks.words[word] &= ~dead;
    }
    w->marks.top = marks.top;
    if (f->runs) /* which read the dead labels to the last */
        work_clear(w, s->lu->dead);
    f->cost += COST_OF_CHAIN * (double)chains + COST_OF_ENTRY * (double)entries;
}

void slots_forward(slots *s)
{
    if (!s->file.count)
        return;
    if (s->file.w->is_marked) {
        file_update_index(&s->file);
        forward_by_chains(s);
    } else {
        forward_by_dots(s);
    }
}

void slots_backward(slots *s)
{
    work *w = s->file.w;
    int32_t slot = s->lu->first_slot + s->file.count;
    while ((slot = w->is_marked ? bitset_previous(&w->marks, slot) : slot - 1) >=
           s->lu->first_slot) {
        const double x = w->value[slot];
        if (s->are_rows)
            w->value[slot] = 0;
        if (fabs(x) > w->tiny && (s->are_rows || !has_bit(s->lu->dead, slot)))
            file_add(&s->file, slot - s->lu->first_slot, -x);
    }
}
