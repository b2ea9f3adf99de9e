/* Forrest and Tomlin (1972). The column with label p leaves U, and so does row p. The entering
 * column, solved as far as U, is the spike. It comes last in U, under a new label: a slot. The
 * slot's row is r^T U with r^T = e_p^T U^-1, which is zero but for r^T spike = theta. So
 *
 *     FTRAN: L;  w[slot] = r^T w for each update;  U, with the spikes first;  D.
 *
 * Nothing is moved or deleted. A label that has left is dead: its value is ignored or cleared. */
#include "bu/factors/forrest_tomlin.h"

#include "bu/schemes/schemes.h"

bu_status forrest_tomlin_create(bu_basis *basis, int64_t m, size_t size, void **state)
{
    TRY(lu_create(basis, m, size, state));
    forrest_tomlin *s = *state;
    s->spikes = (slots){.lu = &s->lu};
    s->rows = (slots){.lu = &s->lu, .are_rows = true};
    return file_create(&s->spikes.file, basis, &s->lu.w) &&
                   file_create(&s->rows.file, basis, &s->lu.w)
               ? BU_OK
               : BU_NO_MEMORY;
}

static bu_status create(bu_basis *basis, int64_t m, void **state)
{
    return forrest_tomlin_create(basis, m, sizeof(forrest_tomlin), state);
}

void forrest_tomlin_forget_updates(forrest_tomlin *s)
{
    file_empty(&s->spikes.file);
    file_empty(&s->rows.file);
    s->drafted_row = NO_ROW;
}

static bu_status factorize(void *state, const bu_packed *columns)
{
    forrest_tomlin *s = state;
    forrest_tomlin_forget_updates(s);
    return lu_factorize(&s->lu, columns);
}

static void ftran(void *state, bu_sparse *x, int is_entering)
{
    forrest_tomlin *s = state;
    lu_begin_ftran(&s->lu, x);
    lu_step(&s->lu, "row-etas");
    slots_forward(&s->rows);
    lu_step(&s->lu, "spikes");
    if (is_entering)
        file_draft(&s->spikes.file, 1);
    slots_backward(&s->spikes);
    lu_solve_u(&s->lu);
    lu_end_ftran(&s->lu, x);
}

static void solve_u_t(forrest_tomlin *s, int64_t row)
{
    lu_solve_u_t(&s->lu);
    lu_step(&s->lu, "spikes");
    slots_forward(&s->spikes);
    forrest_tomlin_keep_row(s, row);
}

static void btran(void *state, bu_sparse *x)
{
    forrest_tomlin *s = state;
    const int64_t row = sparse_is_unit(x) ? x->index[0] : NO_ROW;
    lu_begin_btran(&s->lu, x);
    solve_u_t(s, row);
    lu_step(&s->lu, "row-etas");
    slots_backward(&s->rows);
    lu_end_btran(&s->lu, x);
}

static int update(void *state, const bu_replacement *pivot)
{
    forrest_tomlin *s = state;
    sparse_lu *lu = &s->lu;
    vector_file *spikes = &s->spikes.file, *rows = &s->rows.file;
    if (lu_is_due(lu, spikes->cost + rows->cost))
        return false;
    if (s->drafted_row != pivot->k) {
        bu_step(lu->basis, "row-eta", 0, 0);
        lu_begin_row(lu, pivot->k);
        solve_u_t(s, pivot->k);
        work_discard(&lu->w);
    }
    const double doubles = file_doubles(spikes) + file_doubles(rows);
    bu_step(lu->basis, "replace", 2 * doubles, doubles);
    const double theta = -file_dot_drafts(spikes, rows);
    if (!lu_pivots_agree(lu, theta, pivot->theta) || !lu_make_room_for_slot(lu))
        return false;
    file_scale_draft(spikes, 1 / theta);
    s->drafted_row = NO_ROW;
    lu_cut(lu, lu->e.columns.label_of[pivot->k]);
    lu_relabel(lu, pivot->k, lu_take_slot(lu), 1 / theta);
    return file_commit(spikes) && file_commit(rows);
}

static int64_t entries(void *state)
{
    const forrest_tomlin *s = state;
    return lu_entries(&s->lu) + file_entries(&s->spikes.file) + file_entries(&s->rows.file);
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
                                   .update = update,
                                   .entries = entries,
                                   .nucleus = lu_nucleus},
    .parameters = lu_parameters,
};
