/* The calls that replace the whole basis. */
#include <math.h>

#include "bu/basis.h"
#include "bu/factors/interrupt.h"
#include "bu/trace/writer.h"

enum { LONG_COLUMN = 500 }; /* beside which a look at the clock costs nothing */

bu_status basis_fetch(bu_basis *basis, column_source b, int64_t k, int64_t *count)
{
    bu_error *error = &basis->error;
    *count = b.column(b.user, k, b.rows, b.values);
    if (*count < 0 || *count > basis->m)
        return FAIL(error, BU_INVALID, "column %ld of the basis has %ld entries", (long)k,
                    (long)*count);
    if (*count > LONG_COLUMN && basis_is_interrupted(basis))
        return BU_FAILED;
    for (int64_t t = 0; t < *count; t++) {
        if (b.rows[t] < 0 || b.rows[t] >= basis->m)
            return FAIL(error, BU_INVALID, "column %ld of the basis names row %ld", (long)k,
                        (long)b.rows[t]);
        if (!isfinite(b.values[t]))
            return FAIL(error, BU_INVALID, "entry (%ld, %ld) of the basis is not finite",
                        (long)b.rows[t], (long)k);
    }
    return BU_OK;
}

static bu_status take_columns(bu_basis *basis, column_source b)
{
    TRY(sparse_side_create(basis));
    sparse_side *s = &basis->sparse;
    b.rows = s->rows;
    b.values = s->values;
    for (int64_t k = 0, count; k < basis->m; k++) {
        TRY(basis_fetch(basis, b, k, &count));
        for (int64_t t = 0; t < count; t++)
            s->work.index[t] = (int32_t)b.rows[t];
        if (!store_set(&s->loading, k, (bu_packed){count, s->work.index, b.values}))
            return OUT_OF_MEMORY(&basis->error);
    }
    return BU_OK;
}

static bu_status load(bu_basis *basis, bu_column_fn *column, void *user)
{
    const column_source b = {.column = column, .user = user};
    sparse_side *s = &basis->sparse;
    basis->repair_count = 0;
    s->has_entering = false;
    if (basis_keeps_b(basis))
        TRY(take_columns(basis, b));
    TRY(basis_result(basis, basis->factors ? factored_load(basis, &s->loading)
                                           : basis_invert(basis, b, basis->storage, basis->state)));
    if (basis_keeps_b(basis)) {
        store_trade(&s->b, &s->loading);
        store_trim(&s->loading);
    }
    if (basis->recorder)
        trace_write_load(basis->recorder, s->b.columns);
    return BU_OK;
}

bu_status bu_load_columns(bu_basis *basis, bu_column_fn *column, void *user)
{
    if (!basis)
        return BU_INVALID;
    if (!column)
        return FAIL(&basis->error, BU_INVALID, "the column function is NULL");
    double start = now_seconds();
    const uncounted_work work = basis_begin_uncounted(basis);
    const bu_status status = load(basis, column, user);
    basis_end_uncounted(work);
    basis->stats.loads++;
    basis->stats.load_s += now_seconds() - start;
    return status;
}

static int64_t dense_column(void *user, int64_t k, int64_t *rows, double *values)
{
    const bu_matrix *b = user;
    int64_t count = 0;
    for (int64_t i = 0; i < b->rows; i++) {
        values[count] = b->data[i * b->ld + k];
        rows[count] = i;
        count += values[count] != 0;
    }
    return count;
}

bu_status bu_load(bu_basis *basis, const double *matrix)
{
    if (!basis)
        return BU_INVALID;
    if (!matrix)
        return FAIL(&basis->error, BU_INVALID, "the matrix is NULL");
    bu_matrix b = {.data = (double *)matrix, .rows = basis->m, .cols = basis->m, .ld = basis->m};
    return bu_load_columns(basis, dense_column, &b);
}

static int64_t unit_column(void *user, int64_t k, int64_t *rows, double *values)
{
    (void)user;
    rows[0] = k;
    values[0] = 1;
    return 1;
}

bu_status basis_load_identity(bu_basis *basis)
{
    return load(basis, unit_column, NULL);
}

int bu_get_repair(const bu_basis *basis, int64_t i, int64_t *position, int64_t *row)
{
    if (!basis || !position || !row || i < 0 || i >= basis->repair_count)
        return 0;
    *position = basis->repairs[i].position;
    *row = basis->repairs[i].row;
    return 1;
}
