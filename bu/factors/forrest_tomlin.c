/* Forrest and Tomlin (1972). The column with label p leaves U, and so does row p. The entering
 * column, solved as far as U, is the spike. It comes last in U, under a new label: a slot. The
 * slot's row is r^T U with r^T = e_p^T U^-1, which is zero but for r^T spike = theta. So
 *
 *     FTRAN: L;  w[slot] = r^T w for each update;  U, with the spikes first;  D.
 *
 * Nothing is moved or deleted. A label that has left is dead: its value is ignored or cleared. */
#include <string.h>

#include "bu/factors/file.h"
#include "bu/schemes/schemes.h"

enum { NO_ROW = -1 };

typedef struct forrest_tomlin {
    sparse_lu lu;
    vector_file spikes, rows;
    double over_theta[MOST_UPDATES]; /* zero for a slot that is dead */
    uint64_t *dead;
    int64_t drafted_row; /* the column of B whose r is the rows' draft */
    bu_sparse unit;
} forrest_tomlin;

static bu_status create(bu_basis *basis, int64_t m, void **state)
{
    TRY(lu_create(basis, m, sizeof(forrest_tomlin), state));
    forrest_tomlin *s = *state;
    return file_create(&s->spikes, &s->lu, true) && file_create(&s->rows, &s->lu, true) &&
                   RESERVE(basis, s->dead, s->lu.w.words) && RESERVE(basis, s->unit.index, m) &&
                   RESERVE(basis, s->unit.values, m)
               ? BU_OK
               : BU_NO_MEMORY;
}

static bu_status factorize(void *state, const bu_packed *columns)
{
    forrest_tomlin *s = state;
    file_empty(&s->spikes);
    file_empty(&s->rows);
    memset(s->dead, 0, (size_t)s->lu.w.words * sizeof *s->dead);
    s->drafted_row = NO_ROW;
    return lu_factorize(&s->lu, columns);
}

/* The last slot before `end` that may have a value, or -1. */
static int32_t previous_slot(const forrest_tomlin *s, int32_t end)
{
    const work *w = &s->lu.w;
    return w->is_marked ? previous_bit(w->marks + s->lu.first_slot / 64, end) : end - 1;
}

static void apply_rows(forrest_tomlin *s)
{
    work *w = &s->lu.w;
    vector_set due = file_reached(&s->rows, w);
    for (int32_t t = -1; (t = next_bit(due.bits, FILE_WORDS, t + 1)) >= 0;) {
        const double value = file_dot(&s->rows, t, w);
        if (value == 0)
            continue;
        work_set(w, s->lu.first_slot + t, value);
        file_reach(&s->rows, s->lu.first_slot + t, &due);
    }
    work_clear(w, s->dead);
}

static void solve_spikes(forrest_tomlin *s)
{
    work *w = &s->lu.w;
    double *slots = w->value + s->lu.first_slot;
    for (int32_t t = s->spikes.count; (t = previous_slot(s, t)) >= 0;) {
        slots[t] *= s->over_theta[t];
        if (fabs(slots[t]) > w->tiny)
            file_add(&s->spikes, t, -slots[t], w);
        else
            slots[t] = 0;
    }
}

static void ftran(void *state, bu_sparse *x, int is_entering)
{
    forrest_tomlin *s = state;
    lu_begin_ftran(&s->lu, x);
    apply_rows(s);
    if (is_entering)
        file_draft(&s->spikes, &s->lu.w, 1);
    solve_spikes(s);
    lu_solve_u(&s->lu);
    lu_end_ftran(&s->lu, x);
}

/* A BTRAN as far as U. That of a unit vector is an r, which an update is likely to want. */
static void begin_btran(forrest_tomlin *s, bu_sparse *x)
{
    work *w = &s->lu.w;
    const int64_t row = sparse_is_unit(x) ? x->index[0] : NO_ROW;
    lu_begin_btran(&s->lu, x);
    lu_solve_u_t(&s->lu);
    work_clear(w, s->dead);
    vector_set due = file_reached(&s->spikes, w);
    for (int i = 0; i < FILE_WORDS; i++)
        due.bits[i] |= w->marks[s->lu.first_slot / 64 + i];
    for (int32_t t = -1; (t = next_bit(due.bits, FILE_WORDS, t + 1)) >= 0;) {
        const int32_t slot = s->lu.first_slot + t;
        if (s->over_theta[t] == 0)
            continue;
        const double value = (w->value[slot] - file_dot(&s->spikes, t, w)) * s->over_theta[t];
        w->value[slot] = 0;
        if (value == 0)
            continue;
        work_set(w, slot, value);
        file_reach(&s->spikes, slot, &due);
    }
    if (row == NO_ROW)
        return;
    file_draft(&s->rows, w, 1);
    s->drafted_row = row;
}

static void btran(void *state, bu_sparse *x)
{
    forrest_tomlin *s = state;
    work *w = &s->lu.w;
    double *slots = w->value + s->lu.first_slot;
    begin_btran(s, x);
    for (int32_t t = s->rows.count; (t = previous_slot(s, t)) >= 0;) {
        const double value = slots[t];
        slots[t] = 0;
        if (value != 0)
            file_add(&s->rows, t, value, w);
    }
    lu_end_btran(&s->lu, x);
}

static void draft_row(forrest_tomlin *s, int64_t k)
{
    s->unit.count = 1;
    s->unit.index[0] = (int32_t)k;
    s->unit.values[k] = 1;
    begin_btran(s, &s->unit);
    work_discard(&s->lu.w);
}

/* r^T spike, of the two drafts. */
static double pivot_of_drafts(forrest_tomlin *s)
{
    work *w = &s->lu.w;
    w->is_marked = true;
    file_add(&s->rows, s->rows.count, 1, w);
    const double theta = file_dot(&s->spikes, s->spikes.count, w);
    work_discard(w);
    return theta;
}

static int update(void *state, const bu_replacement *pivot)
{
    forrest_tomlin *s = state;
    sparse_lu *lu = &s->lu;
    const int32_t t = s->spikes.count, leaving = lu->e.columns.label_of[pivot->k];
    if (lu_is_due(lu, t, s->spikes.cost + s->rows.cost))
        return false;
    if (s->drafted_row != pivot->k) {
        bu_step(lu->basis, "row-eta", 0, 0);
        draft_row(s, pivot->k);
    }
    const double doubles = file_doubles(&s->spikes) + file_doubles(&s->rows);
    bu_step(lu->basis, "replace", 2 * doubles, doubles);
    const double theta = pivot_of_drafts(s);
    if (!lu_pivots_agree(lu, theta, pivot->theta))
        return false;
    s->over_theta[t] = 1 / theta;
    s->drafted_row = NO_ROW;
    set_bit(s->dead, leaving);
    if (leaving >= lu->first_slot)
        s->over_theta[leaving - lu->first_slot] = 0;
    lu_cut(lu, leaving);
    lu_relabel(lu, pivot->k, lu->first_slot + t);
    return file_commit(&s->spikes) && file_commit(&s->rows);
}

const bu_scheme scheme_forrest_tomlin = {
    .version = BU_SCHEME_VERSION,
    .name = "forrest-tomlin",
    .summary = "sparse LU; a spike replaces a column of U, and a row eta clears a row",
    .flags = BU_HOST_ONLY,
    .factors = &(const bu_factors){.bytes = lu_bytes,
                                   .create = create,
                                   .factorize = factorize,
                                   .ftran = ftran,
                                   .btran = btran,
                                   .update = update},
};
