/* Bartels and Golub (1969), on a sparse U as by Reid (1982). The leaving column's row is eliminated
 * by the rows after it, and ends last, in a new slot, where the spike gives it its pivot. If its
 * entry is much the larger of the two, it changes places with the other row. So multipliers stay
 * bounded, but rows of U change, and U is held in lists. */
#include <string.h>

#include "bu/factors/file.h"
#include "bu/factors/u_lists.h"
#include "bu/schemes/schemes.h"

/* Reid's bound. With 1, there would be more interchanges and more fill. */
static const double LARGEST_MULTIPLIER = 10;

/* In cycles. */
static const double COST_OF_LIST = 25, COST_OF_ENTRY = 2, COST_OF_STEP = 4;

/* One step of the travelling row: first the interchange, if any, with the row of a label; then
 * travelling -= multiplier times that row. */
typedef struct row_step {
    double multiplier;
    bool interchanges;
} row_step;

typedef struct bartels_golub {
    sparse_lu lu;
    u_lists u;          /* its rows may keep entries of dead columns */
    double *over_pivot; /* zero for a label that is dead */
    vector_file spike;  /* only its draft is used */
    work travelling;
    row_step *steps;     /* beside the entries of `touched` */
    vector_file touched; /* by each update: the leaving label, those of its steps, and its slot */
    double cost;         /* that the updates have added to the solves */
} bartels_golub;

/* For as many labels as the work vector has. */
static bool reserve_labels(bartels_golub *s)
{
    bu_basis *basis = s->lu.basis;
    const int32_t labels = s->lu.w.capacity;
    return s->travelling.capacity == labels ||
           (RESERVE(basis, s->over_pivot, labels) && u_lists_reserve(&s->u, &s->lu) &&
            work_reserve(basis, &s->travelling, labels));
}

static bu_status create(bu_basis *basis, int64_t m, void **state)
{
    TRY(lu_create(basis, m, sizeof(bartels_golub), state));
    bartels_golub *s = *state;
    return file_create(&s->spike, basis, &s->lu.w) && file_create(&s->touched, basis, &s->lu.w)
               ? BU_OK
               : BU_NO_MEMORY;
}

static bu_status factorize(void *state, const bu_packed *columns)
{
    bartels_golub *s = state;
    const int32_t labels = s->lu.w.capacity;
    TRY(lu_factorize_l(&s->lu, columns));
    if (!reserve_labels(s) || !u_lists_load(&s->u, &s->lu))
        return BU_NO_MEMORY;
    for (int32_t label = 0; label < labels; label++)
        s->over_pivot[label] = label < s->lu.m;
    file_empty(&s->touched);
    s->cost = 0;
    work_discard(&s->travelling);
    return BU_OK;
}

static inline void add_list(const lists *l, int32_t j, double factor, work *w)
{
    const int32_t *index = l->index + l->of[j].first, count = l->of[j].count;
    const double *value = l->value + l->of[j].first;
    if (w->is_marked)
        for (int32_t t = 0; t < count; t++)
            work_add(w, index[t], factor * value[t]);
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
    if (w->value[label] != 0 && label >= s->lu.first_slot)
        s->cost += COST_OF_LIST + COST_OF_ENTRY * s->u.columns.of[label].count;
}

/* A label that was zero makes the other updates that touch it due. */
static inline void put(bartels_golub *s, int32_t label, double value)
{
    work *w = &s->lu.w;
    if (!s->touched.all_are_due && !has_bit(w->marks.words, label))
        file_reach(&s->touched, label);
    work_set(w, label, value);
}

WIDEST_FUSED_VECTORS static void ftran(void *state, bu_sparse *x, int is_entering)
{
    bartels_golub *s = state;
    work *w = &s->lu.w;
    lu_begin_ftran(&s->lu, x);
    lu_step(&s->lu, "updates");
    file_find_due(&s->touched);
    for (int32_t t = -1; (t = file_next_due(&s->touched, t + 1)) >= 0;) {
        const filed v = s->touched.vectors[t];
        const int32_t *labels = s->touched.index + v.first_packed;
        const row_step *steps = s->steps + v.first_packed;
        double travelling = w->value[labels[0]];
        w->value[labels[0]] = 0;
        for (int32_t i = 1; i < v.packed - 1; i++) {
            const double other = w->value[labels[i]];
            if (steps[i].interchanges)
                put(s, labels[i], travelling);
            travelling = steps[i].interchanges ? other - steps[i].multiplier * travelling
                                               : travelling - steps[i].multiplier * other;
        }
        if (travelling != 0)
            put(s, s->lu.first_slot + t, travelling);
        s->cost += COST_OF_STEP * v.packed;
    }
    lu_step(&s->lu, "U");
    if (is_entering)
        file_draft(&s->spike, 1);
    for (int32_t label = s->lu.first_slot + s->lu.slots;
         (label = w->is_marked ? bitset_previous(&w->marks, label) : label - 1) >= 0;)
        substitute(s, &s->u.columns, label);
    lu_end_ftran(&s->lu, x);
}

WIDEST_FUSED_VECTORS static void btran(void *state, bu_sparse *x)
{
    bartels_golub *s = state;
    work *w = &s->lu.w;
    lu_begin_btran(&s->lu, x);
    lu_step(&s->lu, "U");
    if (w->is_marked)
        for (int32_t label = -1; (label = bitset_next(&w->marks, label + 1)) >= 0;)
            substitute(s, &s->u.rows, label);
    else
        for (int32_t label = 0; label < s->lu.first_slot + s->lu.slots; label++)
            substitute(s, &s->u.rows, label);
    lu_step(&s->lu, "updates");
    file_find_due(&s->touched);
    for (int32_t t = s->touched.count; (t = file_previous_due(&s->touched, t)) >= 0;) {
        const filed v = s->touched.vectors[t];
        const int32_t *labels = s->touched.index + v.first_packed;
        const row_step *steps = s->steps + v.first_packed;
        double travelling = w->value[s->lu.first_slot + t];
        w->value[s->lu.first_slot + t] = 0;
        for (int32_t i = v.packed - 2; i >= 1; i--) {
            if (!steps[i].interchanges && travelling == 0)
                continue;
            const double mixed = w->value[labels[i]] - steps[i].multiplier * travelling;
            put(s, labels[i], steps[i].interchanges ? travelling : mixed);
            travelling = steps[i].interchanges ? mixed : travelling;
        }
        if (travelling != 0)
            put(s, labels[0], travelling);
        s->cost += COST_OF_STEP * v.packed;
    }
    lu_end_btran(&s->lu, x);
}

static bool add_spike(bartels_golub *s, int32_t slot)
{
    work *w = &s->lu.w;
    bool fits = true;
    file_spread_draft(&s->spike);
    for (int32_t label = -1; fits && (label = bitset_next(&w->marks, label + 1)) >= 0;)
        if (w->value[label] != 0)
            fits = u_lists_add(&s->u, (link_entry){w->value[label], label, slot});
    work_discard(w);
    return fits;
}

/* Takes a row out of U, and adds it to the travelling one. */
static void pick_up(bartels_golub *s, int32_t label)
{
    list *row = &s->u.rows.of[label];
    add_list(&s->u.rows, label, 1, &s->travelling);
    for (int64_t at = row->first; at < row->first + row->count; at++)
        if (s->over_pivot[s->u.rows.index[at]] != 0)
            lists_remove(&s->u.columns, s->u.rows.index[at], label);
    row->count = 0;
}

/* The travelling row takes the place of this label's, which travels on, less a multiple of it. */
static bool interchange(bartels_golub *s, int32_t label, double multiplier)
{
    work *v = &s->travelling, *kept = &s->lu.w;
    for (int32_t j = label; (j = bitset_next(&v->marks, j + 1)) >= 0;) {
        if (s->over_pivot[j] != 0 && v->value[j] != 0)
            work_set(kept, j, v->value[j]);
        v->value[j] *= -multiplier;
    }
    pick_up(s, label);
    bool fits = true;
    for (int32_t j = label; fits && (j = bitset_next(&kept->marks, j + 1)) >= 0;)
        fits = u_lists_add(&s->u, (link_entry){kept->value[j], label, j});
    kept->is_marked = true;
    work_discard(kept);
    return fits;
}

/* Eliminates up to the slot. Returns the factor by which interchanges have changed U's determinant,
 * or zero if memory runs out. */
static double travel(bartels_golub *s, int32_t slot)
{
    work *v = &s->travelling;
    const filed *draft = &s->touched.vectors[s->touched.count];
    double change = 1;
    for (int32_t j = -1; (j = bitset_next(&v->marks, j + 1)) >= 0 && j < slot;) {
        const double entry = v->value[j], ratio = entry * s->over_pivot[j];
        const bool interchanges = fabs(ratio) > LARGEST_MULTIPLIER;
        if (ratio == 0)
            continue;
        s->steps[draft->first_packed + draft->packed] =
            (row_step){interchanges ? 1 / ratio : ratio, interchanges};
        file_draft_append(&s->touched, j);
        if (!interchanges) {
            add_list(&s->u.rows, j, -ratio, v);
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
    if (lu_is_due(lu, s->cost + s->touched.cost) || !lu_make_room_for_slot(lu))
        return false;
    const int32_t slot = lu_take_slot(lu), leaving = lu->e.columns.label_of[pivot->k];
    if (!reserve_labels(s) || !file_make_room(&s->spike) ||
        !RESERVE(lu->basis, s->steps, s->touched.vectors[s->touched.count].first_packed + slot + 2))
        return false;
    const double expected = pivot->theta / (s->over_pivot[leaving] * lu->e.columns.scale[leaving]);
    bu_step(lu->basis, "spike", 3 * file_doubles(&s->spike), 0);
    if (!add_spike(s, slot))
        return false;
    s->over_pivot[leaving] = 0;
    s->over_pivot[slot] = 1; /* alive, until it has its pivot */

    bu_step(lu->basis, "eliminate", 0, 0);
    s->travelling.is_marked = true;
    file_draft_unit(&s->touched, leaving);
    pick_up(s, leaving);
    const double change = travel(s, slot), found = s->travelling.value[slot];
    work_discard(&s->travelling);
    if (!lu_pivots_agree(lu, found * change, expected))
        return false;
    s->over_pivot[slot] = 1 / found;
    file_draft_append(&s->touched, slot);
    lu_relabel(lu, pivot->k, slot, 1);
    return file_commit(&s->touched);
}

static int64_t entries(void *state)
{
    const bartels_golub *s = state;
    return lu_entries_of_l(&s->lu) + file_entries(&s->touched) +
           lists_entries(&s->u.columns, s->lu.first_slot + s->lu.slots);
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
                                   .update = update,
                                   .entries = entries,
                                   .nucleus = lu_nucleus},
    .parameters = lu_parameters,
};
