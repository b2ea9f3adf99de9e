#include "bu/schemes/explicit.h"

#include <stdlib.h>

#include "bu/basis.h"
#include "bu/device/trial.h"

double explicit_bytes(const real_scheme *scheme, int64_t m)
{
    return bu_matrix_bytes((1 + scheme->work_matrices) * m + scheme->work_vectors, m);
}

bu_status explicit_create(bu_basis *basis, int64_t m, void **state)
{
    real_explicit *s = *state = calloc(1, sizeof *s);
    if (!s)
        return OUT_OF_MEMORY(&basis->error);
    *s = (real_explicit){.basis = basis, .device = basis->device, .m = m};
    s->inverse = bu_pool_matrix(&basis->held, m, m);
    for (int i = 0; i < basis->scheme->work_matrices; i++)
        s->matrix[i] = bu_pool_matrix(&basis->held, m, m);
    for (int i = 0; i < basis->scheme->work_vectors; i++)
        s->vector[i] = bu_pool_vector(&basis->held, m);
    return basis_allocated(basis);
}

bu_status explicit_choose_copy(void *state)
{
    real_explicit *s = state;
    bu_choose_copy(s->device, s->matrix[0], s->inverse);
    return BU_OK;
}

typedef struct block_trial {
    real_explicit *s;
    void (*pass)(real_explicit *);
    int64_t sizes[BU_MOST_BLOCK_SIZES];
} block_trial;

static void pass_with(const void *context, int candidate)
{
    const block_trial *trial = context;
    trial->s->device->block_size = trial->sizes[candidate];
    trial->pass(trial->s);
}

void explicit_choose_block(real_explicit *s, void (*pass)(real_explicit *))
{
    block_trial trial = {s, pass};
    const int count = arithmetic_of(s->device)->column_blocks(s->device, s->m, trial.sizes);
    if (!s->basis->asked_block_size)
        s->device->block_size = trial.sizes[fastest_candidate(s->device, count, pass_with, &trial)];
}

static bool is_identity(const bu_inverse *inverse)
{
    for (int64_t j = 0; j < inverse->m; j++)
        if (inverse->unit_position[j] != j)
            return false;
    return true;
}

void upload_loaded(bu_device *device, real_vector to, const double *host, const bu_inverse *inverse)
{
    real *rounded = inverse->rounded_row;
    for (int64_t j = 0; j < to.n; j++)
        rounded[j] = (real)host[j];
    real_upload(device, to.data, rounded, to.n);
}

void upload_inverse(bu_device *device, real_matrix to, int64_t first, const bu_inverse *inverse)
{
    const bu_arithmetic *ops = arithmetic_of(device);
    if (is_identity(inverse)) {
        ops->clear(device, to);
        ops->fill(device, (real_vector){to.data + first, to.rows, to.ld + 1}, 1);
        return;
    }
    for (int64_t i = 0; i < to.rows; i++) {
        bu_inverse_row(inverse, first + i, inverse->row);
        upload_loaded(device, real_row(to, i), inverse->row, inverse);
    }
}

static bu_status load(void *state, const bu_inverse *inverse)
{
    real_explicit *s = state;
    upload_inverse(s->device, s->inverse, 0, inverse);
    return BU_OK;
}

void explicit_ftran(void *state, const real *x, real *y)
{
    real_explicit *s = state;
    arithmetic_of(s->device)->gemv(s->device, s->inverse, x, y, BU_SET);
}

void explicit_btran(void *state, const real *x, real *y)
{
    real_explicit *s = state;
    arithmetic_of(s->device)->gemv_t(s->device, s->inverse, x, y, BU_SET);
}

void explicit_read_row(void *state, int64_t k, real *y)
{
    real_explicit *s = state;
    arithmetic_of(s->device)->copy(s->device, real_span(y, s->m), real_row(s->inverse, k));
}

const real_storage REAL_NAME(explicit_storage) = {
    .create = explicit_create,
    .load = load,
    .ftran = explicit_ftran,
    .btran = explicit_btran,
    .read_row = explicit_read_row,
    .destroy = free,
};
