#include "bu/factors/lu.h"

#include <cblas.h>
#include <string.h>

#include "bu/basis.h"
#include "bu/device/cpu/openblas.h"

enum { LEAST_BLOCK = 48 };

/* An entry of the dense block takes about a fifth of the time of a sparse one in a solve, and less
 * in the elimination. From a share of 0.3 to 0.5 the total time hardly changes. */
const bu_parameter lu_parameters[] = {
    [LU_THRESHOLD] = {"threshold", "a pivot's least share of the largest entry in its column", 0.1,
                      1e-6, 0.99},
    [LU_CANDIDATES] = {"candidates", "the rows and columns that Markowitz's search looks at", 4, 1,
                       1e6, true},
    [LU_DENSE_FROM] = {"dense-from", "the density at which LAPACK takes over; above 1, never", 0.4,
                       0, 2},
    [LU_PERIOD] = {"period", "the pivots from one factorisation to the next; 0 goes by the cost", 0,
                   0, 1e9, true},
    {0}};

/* The usual value, for a scheme that does not offer it. */
static double parameter(const bu_basis *basis, int which)
{
    const double asked = bu_scheme_parameter(basis, lu_parameters[which].name);
    return isnan(asked) ? lu_parameters[which].usual : asked;
}

double lu_bytes(int64_t m)
{
    return 250 * (double)m;
}

static bool reserve_labels(sparse_lu *lu, int64_t capacity)
{
    bu_basis *basis = lu->basis;
    return capacity < INT32_MAX - 64 && RESERVE(basis, lu->e.columns.owner, capacity) &&
           RESERVE(basis, lu->e.columns.scale, capacity) &&
           RESERVE(basis, lu->dead, capacity / 64) &&
           work_reserve(basis, &lu->w, (int32_t)capacity);
}

static bool create_arrays(sparse_lu *lu)
{
    enum { FIRST_SLOTS = 256 };
    bu_basis *basis = lu->basis;
    elimination *e = &lu->e;
    const int32_t labels = lu->m + 1;
    int32_t **whole[] = {&e->count,
                         &e->mask,
                         &e->row_count,
                         &e->row_mask,
                         &e->waiting,
                         &e->place,
                         &e->pivot_column,
                         &e->row_buckets.head,
                         &e->row_buckets.next,
                         &e->row_buckets.previous,
                         &e->column_buckets.head,
                         &e->column_buckets.next,
                         &e->column_buckets.previous};
    double **reals[] = {&e->row_scale, &e->column_size, &e->largest, &e->multiplier};
    bool fits = reserve_labels(lu, lu->first_slot + round_up(FIRST_SLOTS + lu->m / 8, 64)) &&
                RESERVE(basis, e->rows.label_of, labels) && RESERVE(basis, e->rows.owner, labels) &&
                RESERVE(basis, e->columns.label_of, labels);
    for (int i = 0; i < COUNT(whole); i++) {
        fits = fits && RESERVE(basis, *whole[i], labels);
        heap_note_work_space(*whole[i]);
    }
    for (int i = 0; i < COUNT(reals); i++) {
        fits = fits && RESERVE(basis, *reals[i], labels);
        heap_note_work_space(*reals[i]);
    }
    return fits;
}

bu_status lu_create(bu_basis *basis, int64_t m, size_t size, void **state)
{
    *state = NULL;
    if (!bu_scheme_reserve(basis, state, 1, size))
        return BU_NO_MEMORY;
    sparse_lu *lu = *state;
    *lu = (sparse_lu){.basis = basis,
                      .m = (int32_t)m,
                      .first_slot = (int32_t)round_up(m, 64),
                      .period = (int64_t)parameter(basis, LU_PERIOD),
                      .e = {.basis = basis,
                            .m = (int32_t)m,
                            .threshold = parameter(basis, LU_THRESHOLD),
                            .candidates = (int32_t)parameter(basis, LU_CANDIDATES),
                            .dense_from = parameter(basis, LU_DENSE_FROM),
                            .least_block = LEAST_BLOCK,
                            .by_column = {.basis = basis, .has_values = true},
                            .by_row = {.basis = basis}}};
    return create_arrays(lu) ? BU_OK : BU_NO_MEMORY;
}

static void relabel(const elimination *e, link_list links, bool divides)
{
    for (link_entry *entry = links.entries; entry < links.entries + links.count; entry++) {
        entry->to = e->rows.label_of[entry->to];
        entry->from = e->columns.label_of[entry->from];
        entry->value *= divides ? e->columns.scale[entry->from] : 1;
    }
}

static bu_status eliminate_all(elimination *e, const bu_packed *columns)
{
    return eliminate_singletons(e, columns) && eliminate_sparse(e) ? eliminate_block(e)
                                                                   : BU_NO_MEMORY;
}

/* The usual threshold lets entries grow elevenfold in a step, and on a banded basis they may well
 * do so again and again. A stricter one then serves for the next few factorisations. Any other
 * threshold is the user's, and stays. */
static bu_status eliminate_stably(sparse_lu *lu, const bu_packed *columns)
{
    static const double STRICT_THRESHOLD = 0.7;
    enum { STRICT_FOR = 16 };
    const double usual = lu_parameters[LU_THRESHOLD].usual;
    elimination *e = &lu->e;
    if (lu->strict_for && --lu->strict_for == 0)
        e->threshold = usual;
    const int64_t repairs = lu->basis->repair_count;
    const bu_status status = eliminate_all(e, columns);
    if (status == BU_NO_MEMORY || !e->has_grown || e->threshold != usual)
        return status;
    lu->basis->repair_count = repairs;
    lu->strict_for = STRICT_FOR;
    e->threshold = STRICT_THRESHOLD;
    return eliminate_all(e, columns);
}

/* These are not there before a factorisation has needed them. */
static void note_work_space(const elimination *e)
{
    void *const arrays[] = {e->lower.entries,   e->upper.entries,   e->by_column.of,
                            e->by_column.index, e->by_column.value, e->by_row.of,
                            e->by_row.index};
    for (int i = 0; i < COUNT(arrays); i++)
        heap_note_work_space(arrays[i]);
}

bu_status lu_factorize_l(sparse_lu *lu, const bu_packed *columns)
{
    elimination *e = &lu->e;
    memset(e->columns.scale + lu->first_slot, 0, (size_t)lu->slots * sizeof(double));
    memset(lu->dead, 0, (size_t)lu->w.words * sizeof *lu->dead);
    lu->slots = 0;
    lu->w.words = lu->first_slot / 64;
    TRY(eliminate_stably(lu, columns));
    note_work_space(e);
    relabel(e, e->lower, false);
    relabel(e, e->upper, true);
    e->cost += 15 * (double)(e->lower.count + e->upper.count);
    return triangles_build(lu->basis, e->lower, lu->m, &lu->l, &lu->l_t) ? BU_OK : BU_NO_MEMORY;
}

bu_status lu_factorize(sparse_lu *lu, const bu_packed *columns)
{
    TRY(lu_factorize_l(lu, columns));
    return triangles_build(lu->basis, lu->e.upper, lu->m, &lu->u, &lu->u_t) ? BU_OK : BU_NO_MEMORY;
}

int64_t lu_entries_of_l(const sparse_lu *lu)
{
    return lu->e.lower.count + lu->e.block.rows * (lu->e.block.rows - 1) / 2 + lu->m;
}

int64_t lu_entries(const sparse_lu *lu)
{
    return lu_entries_of_l(lu) + lu->e.upper.count + lu->e.block.rows * (lu->e.block.rows - 1) / 2;
}

int64_t lu_nucleus(void *state)
{
    return ((const sparse_lu *)state)->e.nucleus;
}

static int32_t first_in_block(const sparse_lu *lu)
{
    return lu->m - (int32_t)lu->e.block.rows;
}

/* Zeros with which a substitution would start are left out. */
static void solve_block(sparse_lu *lu, enum CBLAS_UPLO part, enum CBLAS_TRANSPOSE transpose)
{
    const bu_matrix a = lu->e.block;
    double *x = lu->w.value + first_in_block(lu);
    int first = 0, end = (int)a.rows;
    if (!end || (lu->w.is_marked &&
                 (uint32_t)bitset_next(&lu->w.marks, first_in_block(lu)) >= (uint32_t)lu->m))
        return;
    if ((part == CblasLower) == (transpose == CblasNoTrans))
        while (first < end && x[first] == 0)
            first++;
    else
        while (first < end && x[end - 1] == 0)
            end--;
    if (first == end)
        return;
    const blas_turn turn = blas_begin(1);
    cblas_dtrsv(CblasColMajor, part, transpose, CblasUnit, end - first, a.data + first * (a.ld + 1),
                (int)a.ld, x + first, 1);
    blas_end(turn);
    work_mark_range(&lu->w, first_in_block(lu) + first, end - first);
}

void lu_begin_ftran(sparse_lu *lu, bu_sparse *x)
{
    work_take(&lu->w, x, lu->m, lu->e.rows);
    lu_step(lu, "L");
    triangle_forward(&lu->l, &lu->w);
    solve_block(lu, CblasLower, CblasNoTrans);
}

void lu_solve_u(sparse_lu *lu)
{
    lu_step(lu, "U");
    solve_block(lu, CblasUpper, CblasNoTrans);
    triangle_backward(&lu->u, &lu->w);
}

void lu_end_ftran(sparse_lu *lu, bu_sparse *x)
{
    lu_step(lu, "result");
    work_give(&lu->w, x, lu->m, lu->e.columns);
}

void lu_begin_btran(sparse_lu *lu, bu_sparse *x)
{
    work_take(&lu->w, x, lu->m, lu->e.columns);
}

void lu_begin_row(sparse_lu *lu, int64_t k)
{
    const labelling columns = lu->e.columns;
    work_take(&lu->w, &(bu_sparse){1, &(int32_t){0}, &(double){1}}, 1,
              (labelling){.label_of = columns.label_of + k, .scale = columns.scale});
}

void lu_solve_u_t(sparse_lu *lu)
{
    lu_step(lu, "U");
    triangle_forward(&lu->u_t, &lu->w);
    solve_block(lu, CblasUpper, CblasTrans);
}

void lu_end_btran(sparse_lu *lu, bu_sparse *x)
{
    lu_step(lu, "L");
    solve_block(lu, CblasLower, CblasTrans);
    triangle_backward(&lu->l_t, &lu->w);
    lu_step(lu, "result");
    work_give(&lu->w, x, lu->m, lu->e.rows);
}

bool lu_make_room_for_slot(sparse_lu *lu)
{
    return lu->first_slot + lu->slots + 1 < lu->w.capacity ||
           reserve_labels(lu, lu->first_slot + 2L * (lu->w.capacity - lu->first_slot));
}

int32_t lu_take_slot(sparse_lu *lu)
{
    const int32_t slot = lu->first_slot + lu->slots++;
    lu->w.words = slot / 64 + 1;
    return slot;
}

void lu_relabel(sparse_lu *lu, int64_t k, int32_t label, double scale)
{
    const labelling columns = lu->e.columns;
    columns.scale[columns.label_of[k]] = 0;
    columns.label_of[k] = label;
    columns.owner[label] = (int32_t)k;
    columns.scale[label] = scale;
}

void lu_cut(sparse_lu *lu, int32_t label)
{
    const bu_matrix a = lu->e.block;
    const int64_t at = label - first_in_block(lu);
    set_bit(lu->dead, label);
    triangle_cut(&lu->u, label);
    triangle_cut(&lu->u_t, label);
    if (at < 0 || at >= a.rows)
        return;
    memset(a.data + at * a.ld, 0, (size_t)at * sizeof *a.data);
    for (int64_t c = at + 1; c < a.rows; c++)
        a.data[c * a.ld + at] = 0;
}

void lu_add_column_of_u(sparse_lu *lu, int32_t label, double factor)
{
    work *w = &lu->w;
    const link_entry *links = lu->u.links.entries;
    const int32_t first = first_in_block(lu);
    for (int32_t at = lu->u.of[label].first; at < lu->u.of[label].end; at++)
        work_add(w, links[at].to, factor * links[at].value);
    for (int32_t row = first; row < label; row++)
        work_add(w, row, factor * lu->e.block.data[(label - first) * lu->e.block.ld + row - first]);
    work_add(w, label, factor);
}

bool lu_pivots_agree(sparse_lu *lu, double found, double expected)
{
    /* The update would be as wrong as its pivot. This leaves the solves nine digits. */
    static const double LARGEST_PIVOT_ERROR = 1e-9;
    return fabs(found - expected) <= LARGEST_PIVOT_ERROR * fabs(expected) ||
           bu_scheme_decline(lu->basis, BU_FOR_PIVOT_ERROR);
}
