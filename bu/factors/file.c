#include "bu/factors/file.h"

#include <string.h>

#include "bu/factors/filed.h"

/* A dense run pays from one non-zero in this many. */
enum { RUN_FROM_ONE_IN = 4 };

/* Whether `room` is too little. It then becomes twice what is needed. */
static bool outgrows(int64_t *room, int64_t needed)
{
    if (needed <= *room)
        return false;
    *room = 2 * needed;
    return true;
}

/* So that a solve, which cannot fail, has room for any draft and for the whole index. */
bool file_make_room(vector_file *f)
{
    const filed draft = f->vectors ? f->vectors[f->count] : (filed){0};
    bu_basis *basis = f->basis;
    const int32_t labels = f->w->capacity;
    const file_room before = f->room;
    bool fits = f->needed_chained < INT32_MAX / 2;
    if (labels > f->room.labels)
        fits = fits && RESERVE(basis, f->chain_of_label, f->room.labels = labels) &&
               RESERVE(basis, f->chain_of_word, labels / 64) &&
               RESERVE(basis, f->has_chain, labels / 64);
    if (outgrows(&f->room.vectors, f->count + 2L)) {
        bitset_clear(&f->due);
        fits = fits && RESERVE(basis, f->vectors, f->room.vectors) &&
               bitset_reserve(basis, &f->due, (int32_t)f->room.vectors);
    }
    if (outgrows(&f->room.packed, draft.first_packed + 1) || labels > before.labels)
        fits = fits && RESERVE(basis, f->index, f->room.packed + labels) &&
               RESERVE(basis, f->value, f->room.packed + labels);
    if (outgrows(&f->room.dense, draft.first_dense + 1) || labels > before.labels)
        fits = fits && RESERVE(basis, f->dense, f->room.dense + labels);
    if (outgrows(&f->room.chained, f->needed_chained + 1))
        fits = fits && RESERVE(basis, f->chained, f->room.chained);
    if (!fits)
        f->room = before;
    return fits;
}

bool file_create(vector_file *f, bu_basis *basis, work *w)
{
    /* Each pool also has room for a whole draft, which it copies when it grows. So it must not grow
     * for the sake of a few entries. */
    const int64_t first_room = w->capacity / 4;
    *f = (vector_file){.basis = basis, .w = w, .room = {.packed = first_room, .dense = first_room}};
    return file_make_room(f);
}

void file_empty(vector_file *f)
{
    for (int32_t word = 0; f->indexed_vectors && word < f->room.labels / 64; word++) {
        for (uint64_t bits = f->has_chain[word]; bits; bits &= bits - 1)
            f->chain_of_label[64 * word + first_bit(bits)] = 0;
        f->has_chain[word] = 0;
        f->chain_of_word[word] = 0;
    }
    f->vectors[0] = (filed){0};
    f->count = f->indexed_vectors = f->chained_count = f->runs = 0;
    f->needed_chained = 0;
    f->cost = 0;
}

bool file_commit(vector_file *f)
{
    const filed v = f->vectors[f->count], draft = {.first_packed = v.first_packed + v.packed,
                                                   .first_dense = v.first_dense + v.run_length};
    f->vectors[++f->count] = draft;
    f->runs += v.run_length > 0;
    f->needed_chained += v.packed + v.run_length / 64;
    return file_make_room(f);
}

/* The run is the range of words that saves the most. */
static inline void choose_run(filed *v, const bitset *marks)
{
    int64_t best = 0, saving = 0;
    int32_t word, first = 0, last = 0;
    v->run_start = v->run_length = 0;
    FOR_WORDS (word, marks) {
        saving -= 64L * (word - last - 1);
        first = saving > 0 && last < word ? first : word;
        saving = first < word ? saving : 0;
        saving += RUN_FROM_ONE_IN * __builtin_popcountll(marks->words[word]) - 64;
        last = word;
        if (saving > best) {
            best = saving;
            v->run_start = 64 * first;
            v->run_length = 64 * (word + 1 - first);
        }
    }
}

WIDEST_FUSED_VECTORS void file_draft(vector_file *f, double factor)
{
    work *w = f->w;
    filed *v = &f->vectors[f->count];
    if (!w->is_marked)
        work_mark(w);
    choose_run(v, &w->marks);
    const double *restrict from = w->value, tiny = w->tiny;
    double *restrict dense = f->dense + v->first_dense;
    double *restrict value = f->value + v->first_packed;
    int32_t *restrict index = f->index + v->first_packed, count = 0, word;
    for (int32_t i = 0; i < v->run_length; i++)
        dense[i] = factor * from[v->run_start + i];
    FOR_WORDS (word, &w->marks) {
        if ((uint32_t)(64 * word - v->run_start) < (uint32_t)v->run_length)
            continue;
        for (uint64_t bits = w->marks.words[word]; bits; bits &= bits - 1) {
            const int32_t label = index[count] = 64 * word + first_bit(bits);
            value[count] = factor * from[label];
            count += fabs(from[label]) > tiny;
        }
    }
    v->packed = count;
    w->is_marked = work_pays_to_mark(w, v->packed + v->run_length);
}

void file_draft_unit(vector_file *f, int32_t label)
{
    f->vectors[f->count].packed = f->vectors[f->count].run_length = 0;
    file_draft_append(f, label);
}

void file_draft_append(vector_file *f, int32_t label)
{
    filed *v = &f->vectors[f->count];
    f->index[v->first_packed + v->packed] = label;
    f->value[v->first_packed + v->packed++] = 1;
}

WIDEST_VECTORS void file_scale_draft(vector_file *f, double factor)
{
    const filed v = f->vectors[f->count];
    for (int32_t i = 0; i < v.packed; i++)
        f->value[v.first_packed + i] *= factor;
    for (int32_t i = 0; i < v.run_length; i++)
        f->dense[v.first_dense + i] *= factor;
}

double file_entry(const vector_file *f, int32_t t, int32_t label)
{
    const filed v = f->vectors[t];
    if (label >= v.run_start && label < v.run_start + v.run_length)
        return f->dense[v.first_dense + label - v.run_start];
    int64_t low = v.first_packed;
    for (int64_t high = low + v.packed; low < high;) {
        const int64_t middle = (low + high) / 2;
        if (f->index[middle] < label)
            low = middle + 1;
        else
            high = middle;
    }
    return low < v.first_packed + v.packed && f->index[low] == label ? f->value[low] : 0;
}

WIDEST_FUSED_VECTORS double file_dot(vector_file *f, int32_t t)
{
    const filed v = f->vectors[t];
    f->cost += filed_cost(v);
    return filed_dot(f, v, f->w->value);
}

WIDEST_FUSED_VECTORS void file_add(vector_file *f, int32_t t, double factor)
{
    work *w = f->w;
    const filed v = f->vectors[t];
    if (w->is_marked && v.run_length)
        work_mark_range(w, v.run_start, v.run_length);
    bitset marks = w->marks;
    if (w->is_marked)
        filed_add(f, v, factor, w->value, &marks);
    else
        filed_add(f, v, factor, w->value, NULL);
    w->marks.top = marks.top;
    f->cost += filed_cost(v);
}

static void add_draft(vector_file *f)
{
    const double cost = f->cost;
    f->w->is_marked = true;
    file_add(f, f->count, 1);
    f->cost = cost;
}

void file_spread_draft(vector_file *f)
{
    add_draft(f);
    if (!f->w->is_marked)
        work_mark(f->w);
}

double file_dot_draft(vector_file *f)
{
    const double cost = f->cost, dot = file_dot(f, f->count);
    f->cost = cost;
    return dot;
}

double file_dot_drafts(vector_file *a, vector_file *b)
{
    add_draft(a);
    const double dot = file_dot_draft(b);
    work_discard(a->w);
    return dot;
}
