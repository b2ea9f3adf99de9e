/* The middle product form (Huangfu and Hall, 2015). L and U stay as they are:
 *
 *     B = L T_1 ... T_t U D,    T = I + (a - U e_p) r^T,
 *
 * where p is the leaving column's label, r^T = e_p^T U^-1, and a is the entering column solved as
 * far as U. We divide a by r^T a, and put that pivot into D. The inverse of T is then
 * I - (a - U e_p) r^T, and a large pivot causes no cancellation in it. */
#include "bu/factors/file.h"
#include "bu/factors/lu.h"
#include "bu/schemes/schemes.h"

enum { NO_ROW = -1 };

typedef struct middle_product {
    sparse_lu lu;
    vector_file columns, rows; /* each a - U e_p over the scale that p had, and each r times it */
    int64_t drafted_row;       /* the column of B whose r is the rows' draft */
} middle_product;

static bu_status create(bu_basis *basis, int64_t m, void **state)
{
    TRY(lu_create(basis, m, sizeof(middle_product), state));
    middle_product *s = *state;
    return file_create(&s->columns, basis, &s->lu.w) && file_create(&s->rows, basis, &s->lu.w)
               ? BU_OK
               : BU_NO_MEMORY;
}

static bu_status factorize(void *state, const bu_packed *columns)
{
    middle_product *s = state;
    file_empty(&s->columns);
    file_empty(&s->rows);
    s->drafted_row = NO_ROW;
    return lu_factorize(&s->lu, columns);
}

/* w -= (vector t of `dotted` . w) times vector t of `added` */
static void apply(vector_file *dotted, vector_file *added, int32_t t)
{
    const double dot = file_dot(dotted, t);
    if (fabs(dot) <= dotted->w->tiny)
        return;
    file_reach_from(dotted, added, t);
    file_add(added, t, -dot);
}

static void ftran(void *state, bu_sparse *x, int is_entering)
{
    middle_product *s = state;
    lu_begin_ftran(&s->lu, x);
    lu_step(&s->lu, "updates");
    file_find_due(&s->rows);
    for (int32_t t = -1; (t = file_next_due(&s->rows, t + 1)) >= 0;)
        apply(&s->rows, &s->columns, t);
    if (is_entering)
        file_draft(&s->columns, 1);
    lu_solve_u(&s->lu);
    lu_end_ftran(&s->lu, x);
}

static void solve_u_t(middle_product *s, int64_t row)
{
    lu_solve_u_t(&s->lu);
    if (row == NO_ROW)
        return;
    file_draft(&s->rows, 1);
    s->drafted_row = row;
}

static void btran(void *state, bu_sparse *x)
{
    middle_product *s = state;
    const int64_t row = sparse_is_unit(x) ? x->index[0] : NO_ROW;
    lu_begin_btran(&s->lu, x);
    solve_u_t(s, row);
    lu_step(&s->lu, "updates");
    file_find_due(&s->columns);
    for (int32_t t = s->columns.count; (t = file_previous_due(&s->columns, t)) >= 0;)
        apply(&s->columns, &s->rows, t);
    lu_end_btran(&s->lu, x);
}

/* As in any product form, a small pivot costs accuracy that nothing would show. */
static int update(void *state, const bu_replacement *pivot)
{
    middle_product *s = state;
    sparse_lu *lu = &s->lu;
    const int32_t label = lu->e.columns.label_of[pivot->k];
    if (lu_is_due(lu, s->columns.cost + s->rows.cost))
        return false;
    if (is_small_pivot(pivot))
        return bu_scheme_decline(lu->basis, BU_FOR_SMALL_PIVOT);
    if (s->drafted_row != pivot->k) {
        bu_step(lu->basis, "row", 0, 0);
        lu_begin_row(lu, pivot->k);
        solve_u_t(s, pivot->k);
        work_discard(&lu->w);
    }
    const double doubles = file_doubles(&s->columns) + file_doubles(&s->rows);
    bu_step(lu->basis, "append", 3 * doubles, doubles);
    const double theta = file_dot_drafts(&s->columns, &s->rows);
    if (!lu_pivots_agree(lu, theta, pivot->theta))
        return false;
    file_spread_draft(&s->columns);
    const double scale = lu->e.columns.scale[label] / theta;
    lu_add_column_of_u(lu, label, -1 / scale);
    lu_relabel(lu, pivot->k, label, scale);
    file_draft(&s->columns, 1 / theta);
    work_discard(&lu->w);
    s->drafted_row = NO_ROW;
    return file_commit(&s->columns) && file_commit(&s->rows);
}

static int64_t entries(void *state)
{
    const middle_product *s = state;
    return lu_entries(&s->lu) + file_entries(&s->columns) + file_entries(&s->rows);
}

const bu_scheme scheme_middle_product = {
    .version = BU_SCHEME_VERSION,
    .name = "middle-product",
    .summary = "a fixed sparse LU, with rank-1 factors between L and U (Huangfu and Hall)",
    .flags = BU_HOST_ONLY | BU_IS_RECENT,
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
