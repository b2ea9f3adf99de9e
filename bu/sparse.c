/* The sparse calls of a pivot, for any scheme. The dense calls on a basis that holds factors, or
 * that is recorded, are turned into them. */
#include <float.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "bu/basis.h"
#include "bu/trace/writer.h"

typedef enum solve_kind {
    PLAIN_FTRAN,
    ENTERING_FTRAN, /* of a column that may enter */
    SPIKE_FTRAN,    /* the same, where the scheme must keep the column's spike */
    ANY_BTRAN
} solve_kind;

bu_status sparse_side_create(bu_basis *basis)
{
    sparse_side *s = &basis->sparse;
    const int64_t m = basis->m;
    if (s->values)
        return BU_OK;
    s->alpha = sparse_create(&s->memory, m);
    s->work = sparse_create(&s->memory, m);
    s->rows = ARENA_NEW(&s->memory, int64_t, m);
    s->values = ARENA_NEW(&s->memory, double, m);
    if (!s->memory.failed && store_create(&s->b, m, SPARE_COLUMNS) &&
        store_create_empty(&s->loading, m, SPARE_COLUMNS))
        return BU_OK;
    sparse_side_destroy(basis);
    return OUT_OF_MEMORY(&basis->error);
}

void sparse_side_destroy(bu_basis *basis)
{
    sparse_side *s = &basis->sparse;
    store_destroy(&s->b);
    store_destroy(&s->loading);
    arena_free(&s->memory);
    *s = (sparse_side){0};
}

void bu_discard_work_space(bu_basis *basis)
{
    sparse_side *s = &basis->sparse;
    heap_discard_work_space(&basis->heap);
    if (!s->values)
        return;
    sparse_discard(&s->work, basis->m);
    DISCARD(s->rows, basis->m);
    DISCARD(s->values, basis->m);
    DISCARD(s->b.spread, basis->m);
}

/* Many codes drop values below an absolute tolerance. So a small right-hand side is scaled up by a
 * power of two, for every scheme alike and outside its time. Returns the factor. */
static double scale_up(bu_basis *basis, bu_sparse *x)
{
    static const double SMALL = 0x1p-4;
    const double largest = sparse_largest(x, basis->m);
    if (!(largest >= DBL_MIN && largest < SMALL))
        return 1;
    const double factor = ldexp(1, -ilogb(largest));
    sparse_scale(x, basis->m, factor, basis->sparse.values);
    return factor;
}

/* Listing a right-hand side is work that factors need, so it counts as theirs. */
static bu_status run_scheme(bu_basis *basis, solve_kind kind, bu_sparse *x, bool is_row)
{
    const section which = kind == ANY_BTRAN ? BTRAN : FTRAN;
    if (!basis->factors) {
        if (is_row)
            inverse_row(basis, x->index[0], x->values);
        else
            inverse_solve(basis, which, x->values, x->values);
        x->count = BU_UNLISTED;
        return BU_OK;
    }
    const double factor = kind == SPIKE_FTRAN ? 1 : scale_up(basis, x);
    bu_timer_begin(&basis->timer, which);
    sparse_list(x, basis->m);
    const bu_solve_kind as_told = kind == SPIKE_FTRAN ? BU_FTRAN_ENTERING
                                  : kind != ANY_BTRAN ? BU_FTRAN
                                  : sparse_is_unit(x) ? BU_BTRAN_UNIT
                                                      : BU_BTRAN;
    const bu_status status = factored_solve(basis, x, as_told);
    bu_timer_end(&basis->timer);
    TRY(status);
    if (factor != 1)
        sparse_scale(x, basis->m, 1 / factor, basis->sparse.values);
    ++*(which == FTRAN ? &basis->stats.ftrans : &basis->stats.btrans);
    return BU_OK;
}

/* A spike cannot be scaled. A column this small is most likely a residual, and so is solved without
 * one. If it does enter, it is solved again. */
static bool is_tiny_column(const bu_basis *basis, const bu_sparse *x)
{
    static const double TINY = 0x1p-10;
    return basis->factors && sparse_largest(x, basis->m) < TINY;
}

static bu_status solve(bu_basis *basis, solve_kind kind, bu_sparse *x, trace_writer *recorder)
{
    sparse_side *s = &basis->sparse;
    const int64_t m = basis->m;
    const bool is_row = kind == ANY_BTRAN && sparse_is_unit(x),
               may_enter = kind == ENTERING_FTRAN || kind == SPIKE_FTRAN;
    TRY(factored_restore(basis));
    if (may_enter) {
        s->has_entering = false;
        sparse_list(x, m);
        if (!store_set_listed(&s->b, m + ENTERING, x))
            return OUT_OF_MEMORY(&basis->error);
        s->has_spike = kind == SPIKE_FTRAN || !is_tiny_column(basis, x);
        kind = s->has_spike ? SPIKE_FTRAN : PLAIN_FTRAN;
    }
    if (recorder)
        trace_write_solve(recorder,
                          kind == ANY_BTRAN ? TRACE_BTRAN
                          : may_enter       ? TRACE_ENTERING
                                            : TRACE_FTRAN,
                          x);
    TRY(run_scheme(basis, kind, x, is_row));
    if (may_enter) {
        sparse_copy(&s->alpha, x, m);
        s->has_entering = true;
    }
    return basis_result(basis, BU_OK);
}

static bu_status check_rows(bu_basis *basis, int64_t count, const int32_t *rows)
{
    if (count > basis->m)
        return FAIL(&basis->error, BU_INVALID, "a vector of length %ld lists %ld entries",
                    (long)basis->m, (long)count);
    for (int64_t t = 0; t < count; t++)
        if (rows[t] < 0 || rows[t] >= basis->m)
            return FAIL(&basis->error, BU_INVALID, "a vector lists entry %ld, outside 0 to %ld",
                        (long)rows[t], (long)basis->m - 1);
    return BU_OK;
}

static bu_status check_and_solve(bu_basis *basis, solve_kind kind, bu_sparse *x)
{
    if (!basis)
        return BU_INVALID;
    if (!x || !x->index || !x->values || x->count < BU_UNLISTED)
        return FAIL(&basis->error, BU_INVALID, "a sparse vector lacks its arrays or its count");
    TRY(check_rows(basis, x->count, x->index));
    TRY(sparse_side_create(basis));
    return solve(basis, kind, x, basis->recorder);
}

bu_status bu_ftran_sparse(bu_basis *basis, bu_sparse *x)
{
    return check_and_solve(basis, PLAIN_FTRAN, x);
}
bu_status bu_ftran_entering(bu_basis *basis, bu_sparse *x)
{
    return check_and_solve(basis, ENTERING_FTRAN, x);
}
bu_status bu_btran_sparse(bu_basis *basis, bu_sparse *x)
{
    return check_and_solve(basis, ANY_BTRAN, x);
}

/* Makes the candidate the entering column, with its alpha. */
static bu_status adopt_candidate(bu_basis *basis)
{
    sparse_side *s = &basis->sparse;
    const bu_packed candidate = s->b.columns[basis->m + CANDIDATE];
    if (s->has_entering && s->has_spike && store_holds(&s->b, basis->m + ENTERING, candidate))
        return BU_OK;
    s->work.count = BU_UNLISTED;
    sparse_spread(&s->work, candidate, basis->m);
    return solve(basis, SPIKE_FTRAN, &s->work, NULL);
}

static bu_status refuse_noise(bu_basis *basis, int64_t k, double theta)
{
    return FAIL(&basis->error, BU_REFUSED,
                "pivot %g in row %ld is rounding noise: the column depends on the others in B",
                theta, (long)k);
}

/* Refuses a pivot if rounding the candidate's entries to doubles could account for it, as it does
 * for a multiple of a column of B. */
static bu_status check_against_rounding(bu_basis *basis, int64_t k, double theta)
{
    enum { ROUNDINGS = 4 };
    sparse_side *s = &basis->sparse;
    const bu_packed column = s->b.columns[basis->m + CANDIDATE];
    s->work.count = BU_UNLISTED;
    sparse_spread(&s->work, (bu_packed){1, &(int32_t){(int32_t)k}, &(double){1}}, basis->m);
    TRY(run_scheme(basis, ANY_BTRAN, &s->work, true));
    double terms = 0;
    for (int64_t t = 0; t < column.count; t++)
        terms += fabs(s->work.values[column.rows[t]] * column.values[t]);
    return fabs(theta) > ROUNDINGS * DBL_EPSILON * terms ? BU_OK : refuse_noise(basis, k, theta);
}

/* One step of iterative refinement takes away nearly all of a pivot that is noise. */
static bu_status check_small_pivot(bu_basis *basis, int64_t k)
{
    /* Noise stays below this share of the column while the solves are of any use. */
    static const double SMALL_PIVOT = 1e-4;
    sparse_side *s = &basis->sparse;
    const int64_t m = basis->m;
    if (!basis->checks_pivots)
        return BU_OK;
    const bu_pivot_size size = sparse_pivot_size(&s->alpha, m, k);
    TRY(basis_admit(basis, size, k));
    if (fabs(size.theta) > SMALL_PIVOT * size.largest)
        return BU_OK;
    long double *residual = calloc((size_t)m, sizeof *residual);
    if (!residual)
        return OUT_OF_MEMORY(&basis->error);
    for (int64_t j = 0; j <= m; j++) {
        const bu_packed column = s->b.columns[j < m ? j : m + CANDIDATE];
        for (int64_t t = 0; t < column.count; t++)
            residual[column.rows[t]] +=
                (long double)column.values[t] * (j < m ? -s->alpha.values[j] : 1);
    }
    for (int64_t i = 0; i < m; i++)
        s->work.values[i] = (double)residual[i];
    free(residual);
    s->work.count = BU_UNLISTED;
    TRY(run_scheme(basis, PLAIN_FTRAN, &s->work, false));
    const double refined = size.theta + s->work.values[k];
    if (!(fabs(refined - size.theta) < fabs(refined)))
        return refuse_noise(basis, k, size.theta);
    TRY(check_against_rounding(basis, k, refined));
    return basis_admit(basis, (bu_pivot_size){refined, size.largest}, k);
}

/* Notes an update by the candidate. */
static bu_status after_update(bu_basis *basis, int64_t k)
{
    column_store *b = &basis->sparse.b;
    if (!basis->factors)
        store_swap(b, k, basis->m + CANDIDATE);
    if (basis->recorder)
        trace_write_update(basis->recorder, k, b->columns[k]);
    return BU_OK;
}

bu_status bu_replace(bu_basis *basis, int64_t leaving, bu_packed column)
{
    if (!basis)
        return BU_INVALID;
    if (column.count < 0 || (column.count && (!column.rows || !column.values)))
        return FAIL(&basis->error, BU_INVALID, "the column lacks its arrays or its count");
    TRY(check_rows(basis, column.count, column.rows));
    TRY(basis_check_leaving(basis, leaving));
    TRY(sparse_side_create(basis));
    sparse_side *s = &basis->sparse;
    if (!store_set(&s->b, basis->m + CANDIDATE, column))
        return OUT_OF_MEMORY(&basis->error);
    column = s->b.columns[basis->m + CANDIDATE];
    TRY(adopt_candidate(basis));
    TRY(check_small_pivot(basis, leaving));
    if (basis->factors) {
        TRY(factored_update(basis, leaving));
        return after_update(basis, leaving);
    }
    s->work.count = BU_UNLISTED;
    sparse_spread(&s->work, column, basis->m);
    TRY(inverse_update(basis,
                       (bu_exchange){.k = leaving,
                                     .alpha = s->alpha.values,
                                     .column = s->work.values,
                                     .unit_row = packed_is_unit(column) ? column.rows[0] : -1},
                       sparse_pivot_size(&s->alpha, basis->m, leaving), true));
    return after_update(basis, leaving);
}

static void copy_to_host(bu_basis *basis, double *host, const double *from, bool on_host)
{
    if (on_host)
        memmove(host, from, (size_t)basis->m * sizeof *host);
    else
        bu_download(basis->device, host, from, basis->m);
}

/* A dense FTRAN does not say what it is for, so each may be that of the entering column. */
bu_status sparse_serve_solve(bu_basis *basis, section which, const double *x, double *y,
                             bool on_host)
{
    sparse_side *s = &basis->sparse;
    bu_sparse vector = {BU_UNLISTED, s->work.index,
                        on_host || basis->device->traits.uses_host_memory ? y : s->work.values};
    copy_to_host(basis, vector.values, x, on_host);
    TRY(solve(basis, which == FTRAN ? ENTERING_FTRAN : ANY_BTRAN, &vector, basis->recorder));
    if (vector.values != y)
        bu_upload(basis->device, y, vector.values, basis->m);
    return basis_result(basis, BU_OK);
}

bu_status sparse_serve_row(bu_basis *basis, int64_t k, double *y)
{
    bu_sparse row = {BU_UNLISTED, basis->sparse.work.index, y};
    sparse_spread(&row, (bu_packed){1, &(int32_t){(int32_t)k}, &(double){1}}, basis->m);
    return solve(basis, ANY_BTRAN, &row, basis->recorder);
}

/* The entering column of a dense pivot, whose alpha is in `values`: as given, or as last solved
 * for, or else B alpha. */
static bool find_candidate(bu_basis *basis, bu_exchange pivot, bool on_host)
{
    sparse_side *s = &basis->sparse;
    const int64_t m = basis->m;
    bu_sparse *column = &s->work;
    column->count = BU_UNLISTED;
    if (pivot.column) {
        copy_to_host(basis, column->values, pivot.column, on_host);
    } else if (pivot.unit_row >= 0) {
        sparse_spread(column, (bu_packed){1, &(int32_t){(int32_t)pivot.unit_row}, &(double){1}}, m);
    } else if (s->has_entering &&
               memcmp(s->values, s->alpha.values, (size_t)m * sizeof *s->values) == 0) {
        sparse_spread(column, s->b.columns[m + ENTERING], m);
    } else {
        sparse_clear(column, m);
        packed_subtract(s->b.columns, m, s->values, column->values);
        column->count = BU_UNLISTED;
        sparse_negate(column, m);
    }
    sparse_list(column, m);
    return store_set_listed(&s->b, m + CANDIDATE, column);
}

bu_status sparse_serve_update(bu_basis *basis, bu_exchange pivot, bool on_host)
{
    const bu_sparse alpha = {BU_UNLISTED, NULL, basis->sparse.values};
    copy_to_host(basis, alpha.values, pivot.alpha, on_host);
    TRY(basis_result(basis, BU_OK));
    const bu_pivot_size size = sparse_pivot_size(&alpha, basis->m, pivot.k);
    TRY(basis_admit(basis, size, pivot.k));
    if (!find_candidate(basis, pivot, on_host))
        return OUT_OF_MEMORY(&basis->error);
    if (basis->factors)
        TRY(adopt_candidate(basis));
    TRY(basis->factors ? factored_update(basis, pivot.k)
                       : inverse_update(basis, pivot, size, on_host));
    return after_update(basis, pivot.k);
}
