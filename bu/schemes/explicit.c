#include "bu/schemes/explicit.h"

#include <stdlib.h>

#include "bu/basis.h"
#include "bu/device/trial.h"

double explicit_bytes(const bu_scheme *scheme, int64_t m)
{
    return bu_matrix_bytes((1 + scheme->work_matrices) * m + scheme->work_vectors, m);
}

bu_status explicit_create(bu_basis *basis, int64_t m, void **state)
{
    bu_explicit *s = *state = calloc(1, sizeof *s);
    if (!s)
        return OUT_OF_MEMORY(&basis->error);
    *s = (bu_explicit){.basis = basis, .device = basis->device, .m = m};
    s->inverse = bu_scheme_alloc(basis, m, m);
    for (int i = 0; i < basis->scheme->work_matrices; i++)
        s->matrix[i] = bu_scheme_alloc(basis, m, m);
    for (int i = 0; i < basis->scheme->work_vectors; i++)
        s->vector[i] = bu_scheme_alloc(basis, 1, m).data;
    return basis->held.error.status;
}

bu_status explicit_choose_copy(void *state)
{
    bu_explicit *s = state;
    bu_choose_copy(s->device, s->matrix[0], s->inverse);
    return BU_OK;
}

static bool is_identity(const bu_inverse *inverse)
{
    for (int64_t j = 0; j < inverse->m; j++)
        if (inverse->unit_position[j] != j)
            return false;
    return true;
}

bu_status upload_inverse(bu_basis *basis, bu_matrix to, const bu_inverse *inverse)
{
    bu_device *device = basis->device;
    if (is_identity(inverse)) {
        device->ops->identity(device, to);
        return BU_OK;
    }
    double *row = malloc((size_t)to.cols * sizeof *row);
    if (!row)
        return OUT_OF_MEMORY(&basis->error);
    for (int64_t k = 0; k < to.rows; k++) {
        bu_inverse_row(inverse, k, row);
        bu_upload(device, bu_row(to, k).data, row, to.cols);
    }
    free(row);
    return BU_OK;
}

static bu_status load(void *state, const bu_inverse *inverse)
{
    bu_explicit *s = state;
    return upload_inverse(s->basis, s->inverse, inverse);
}

void explicit_ftran(void *state, const double *x, double *y)
{
    bu_explicit *s = state;
    bu_gemv(s->device, s->inverse, x, y);
}

void explicit_btran(void *state, const double *x, double *y)
{
    bu_explicit *s = state;
    bu_gemv_t(s->device, s->inverse, x, y);
}

void explicit_read_row(void *state, int64_t k, double *y)
{
    bu_explicit *s = state;
    bu_copy(s->device, bu_span(y, s->m), bu_row(s->inverse, k));
}

const bu_storage explicit_storage = {
    .create = explicit_create,
    .load = load,
    .ftran = explicit_ftran,
    .btran = explicit_btran,
    .read_row = explicit_read_row,
    .destroy = free,
};
