/* Bartels and Golub (1969), on a sparse U as by Reid (1982). The leaving column's row is eliminated
 * by the rows after it, and ends last, in a new slot, where the spike gives it its pivot. If its
 * entry is much the larger of the two, it changes places with the other row. So multipliers stay
 * bounded, but rows of U change, and U is held in lists. */
#include <string.h>

#include "bu/factors/file.h"
#include "bu/schemes/schemes.h"

/* Reid's bound. With 1, there would be more interchanges and more fill. */
static const double LARGEST_MULTIPLIER = 10;

/* One step of the travelling row: first the interchange, if any, with the row of this label; then
 * travelling -= multiplier times that row. */
typedef struct row_step {
    double multiplier;
    int32_t label;
    bool interchanges;
} row_step;

typedef struct bartels_golub {
    sparse_lu lu;
    lists rows, columns; /* of U above its diagonal. Rows may keep entries of dead columns */
    double *over_pivot;  /* zero for a label that is dead */
    vector_file spike;   /* only its draft is used */
    work travelling;
    row_step *steps;
    int64_t first_step[MOST_UPDATES + 1];
    int32_t leaving[MOST_UPDATES], updates;
    double growth, cost; /* what the updates have added to a solve; and that, summed over solves */
} bartels_golub;

static bu_status create(bu_basis *basis, int64_t m, void **state)
{
    TRY(lu_create(basis, m, sizeof(bartels_golub), state));
    bartels_golub *s = *state;
    const int32_t labels = 64 * s->lu.w.words;
    s->rows = s->columns = (lists){.basis = basis, .has_values = true};
    return file_create(&s->spike, &s->lu, false) && RESERVE(basis, s->over_pivot, labels) &&
                   work_create(basis, &s->travelling, labels)
               ? BU_OK
               : BU_NO_MEMORY;
}

static void count_entry(void *state, link_entry entry)
{
    bartels_golub *s = state;
    s->rows.of[entry.to].room++;
    s->columns.of[entry.from].room++;
}

static void place_entry(void *state, link_entry entry)
{
    bartels_golub *s = state;
    lists_append(&s->rows, entry.to, entry.from, entry.value);
    lists_append(&s->columns, entry.from, entry.to, entry.value);
}

static bool add_entry(bartels_golub *s, link_entry entry)
{
    if (!lists_make_room(&s->rows, entry.to, 1) || !lists_make_room(&s->columns, entry.from, 1))
        return false;
    place_entry(s, entry);
    s->growth += 2;
    return true;
}

static bu_status factorize(void *state, const bu_packed *columns)
{
    bartels_golub *s = state;
    const int32_t labels = 64 * s->lu.w.words;
    TRY(lu_factorize(&s->lu, columns));
    if (!lists_start(&s->rows, labels) || !lists_start(&s->columns, labels))
        return BU_NO_MEMORY;
    lu_each_in_u(&s->lu, count_entry, s);
    if (!lists_lay_out(&s->rows, labels) || !lists_lay_out(&s->columns, labels))
        return BU_NO_MEMORY;
    lu_each_in_u(&s->lu, place_entry, s);
    for (int32_t label = 0; label < labels; label++)
        s->over_pivot[label] = label < s->lu.m;
    s->lu.e.cost += 10 * (double)(s->rows.used + labels);
    s->updates = 0;
    s->growth = s->cost = 0;
    work_discard(&s->travelling);
    return BU_OK;
}

static inline void add_list(const lists *l, int32_t j, double factor, work *w)
{
    const int32_t *index = l->index + l->of[j].first, count = l->of[j].count;
    const double *value = l->value + l->of[j].first;
    if (w->is_marked)
        for (int32_t t = 0; t < count; t++)
            work_set(w, index[t], w->value[index[t]] + factor * value[t]);
    else
        for (int32_t t = 0; t < count; t++)
            w->value[index[t]] += factor * value[t];
}

static inline void substitute(bartels_golub *s, const lists *lines, int32_t label)
{
    work *w = &s->lu.w;
    const double value = w->value[label] * s->over_pivot[label];
    w->value[label] = fabs(value) <= w->tiny ? 0 : value;
    if (w->value[label] != 0)
        add_list(lines, label, -value, w);
}

WIDEST_FUSED_VECTORS static void ftran(void *state, bu_sparse *x, int is_entering)
{
    bartels_golub *s = state;
    work *w = &s->lu.w;
    lu_begin_ftran(&s->lu, x);
    for (int32_t t = 0; t < s->updates; t++) {
        double travelling = w->value[s->leaving[t]];
        w->value[s->leaving[t]] = 0;
        for (int64_t at = s->first_step[t]; at < s->first_step[t + 1]; at++) {
            const row_step step = s->steps[at];
            const double other = w->value[step.label];
            if (step.interchanges)
                work_set(w, step.label, travelling);
            travelling = step.interchanges ? other - step.multiplier * travelling
                                           : travelling - step.multiplier * other;
        }
        if (travelling != 0)
            work_set(w, s->lu.first_slot + t, travelling);
    }
    if (is_entering)
        file_draft(&s->spike, w, 1);
    for (int32_t label = s->lu.first_slot + s->updates;
         (label = w->is_marked ? previous_bit(w->marks, label) : label - 1) >= 0;)
        substitute(s, &s->columns, label);
    s->cost += s->growth;
    lu_end_ftran(&s->lu, x);
}

WIDEST_FUSED_VECTORS static void btran(void *state, bu_sparse *x)
{
    bartels_golub *s = state;
    work *w = &s->lu.w;
    lu_begin_btran(&s->lu, x);
    if (w->is_marked)
        for (int32_t label = -1; (label = next_bit(w->marks, w->words, label + 1)) >= 0;)
            substitute(s, &s->rows, label);
    else
        for (int32_t label = 0; label < s->lu.first_slot + s->updates; label++)
            substitute(s, &s->rows, label);
    for (int32_t t = s->updates - 1; t >= 0; t--) {
        double travelling = w->value[s->lu.first_slot + t];
        w->value[s->lu.first_slot + t] = 0;
        for (int64_t at = s->first_step[t + 1] - 1; at >= s->first_step[t]; at--) {
            const row_step step = s->steps[at];
            if (!step.interchanges && travelling == 0)
                continue;
            const double mixed = w->value[step.label] - step.multiplier * travelling;
            work_set(w, step.label, step.interchanges ? travelling : mixed);
            travelling = step.interchanges ? mixed : travelling;
        }
        if (travelling != 0)
            work_set(w, s->leaving[t], travelling);
    }
    s->cost += s->growth;
    lu_end_btran(&s->lu, x);
}

static bool add_spike(bartels_golub *s, int32_t slot)
{
    work *w = &s->lu.w;
    bool fits = true;
    w->is_marked = true;
    file_add(&s->spike, 0, 1, w);
    if (!w->is_marked)
        work_mark(w);
    for (int32_t label = -1; fits && (label = next_bit(w->marks, w->words, label + 1)) >= 0;)
        if (w->value[label] != 0)
            fits = add_entry(s, (link_entry){w->value[label], label, slot});
    work_discard(w);
    return fits;
}

/* Takes a row out of U, and adds it to the travelling one. */
static void pick_up(bartels_golub *s, int32_t label)
{
    list *row = &s->rows.of[label];
    add_list(&s->rows, label, 1, &s->travelling);
    for (int64_t at = row->first; at < row->first + row->count; at++)
        if (s->over_pivot[s->rows.index[at]] != 0)
            lists_remove(&s->columns, s->rows.index[at], label);
    s->growth -= 2 * row->count;
    row->count = 0;
}

/* The travelling row takes the place of this label's, which travels on, less a multiple of it. */
static bool interchange(bartels_golub *s, int32_t label, double multiplier)
{
    work *v = &s->travelling, *kept = &s->lu.w;
    for (int32_t j = label; (j = next_bit(v->marks, v->words, j + 1)) >= 0;) {
        if (s->over_pivot[j] != 0 && v->value[j] != 0)
            work_set(kept, j, v->value[j]);
        v->value[j] *= -multiplier;
    }
    pick_up(s, label);
    bool fits = true;
    for (int32_t j = label; fits && (j = next_bit(kept->marks, kept->words, j + 1)) >= 0;)
        fits = add_entry(s, (link_entry){kept->value[j], label, j});
    kept->is_marked = true;
    work_discard(kept);
    return fits;
}

/* Eliminates up to the slot. Returns the factor by which interchanges have changed U's determinant,
 * or zero if memory runs out. */
static double travel(bartels_golub *s, int32_t slot)
{
    work *v = &s->travelling;
    int64_t *end = &s->first_step[s->updates + 1];
    double change = 1;
    *end = end[-1];
    for (int32_t j = -1; (j = next_bit(v->marks, v->words, j + 1)) >= 0 && j < slot;) {
        const double entry = v->value[j], ratio = entry * s->over_pivot[j];
        const bool interchanges = fabs(ratio) > LARGEST_MULTIPLIER;
        if (ratio == 0)
            continue;
        s->steps[(*end)++] = (row_step){interchanges ? 1 / ratio : ratio, j, interchanges};
        s->growth += 4;
        if (!interchanges) {
            add_list(&s->rows, j, -ratio, v);
            continue;
        }
        if (!interchange(s, j, 1 / ratio))
            return 0;
        s->over_pivot[j] = 1 / entry;
        change *= -ratio;
    }
    return change;
}

static int update(void *state, const bu_replacement *pivot)
{
    bartels_golub *s = state;
    sparse_lu *lu = &s->lu;
    const int32_t t = s->updates, slot = lu->first_slot + t,
                  leaving = s->leaving[t % MOST_UPDATES] = lu->e.columns.label_of[pivot->k];
    if (lu_is_due(lu, t, s->cost) || !RESERVE(lu->basis, s->steps, s->first_step[t] + slot))
        return false;
    const double expected = pivot->theta / (s->over_pivot[leaving] * lu->e.columns.scale[leaving]);
    bu_step(lu->basis, "spike", 3 * file_doubles(&s->spike), 0);
    if (!add_spike(s, slot))
        return false;
    s->over_pivot[leaving] = 0;
    s->over_pivot[slot] = 1; /* alive, until it has its pivot */
    s->growth += 4 - 2 * s->columns.of[leaving].count;

    bu_step(lu->basis, "eliminate", 0, 0);
    s->travelling.is_marked = true;
    pick_up(s, leaving);
    const double change = travel(s, slot), found = s->travelling.value[slot];
    work_discard(&s->travelling);
    if (!lu_pivots_agree(lu, found * change, expected))
        return false;
    s->over_pivot[slot] = 1 / found;
    s->updates++;
    s->growth = larger(s->growth, 4.0 * s->updates);
    lu_relabel(lu, pivot->k, slot);
    return true;
}

const bu_scheme scheme_bartels_golub = {
    .version = BU_SCHEME_VERSION,
    .name = "bartels-golub",
    .summary = "sparse LU; the spike's row is eliminated with interchanges (and Reid)",
    .flags = BU_HOST_ONLY,
    .factors = &(const bu_factors){.bytes = lu_bytes,
                                   .create = create,
                                   .factorize = factorize,
                                   .ftran = ftran,
                                   .btran = btran,
                                   .update = update},
};
