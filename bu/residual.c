#include <math.h>
#include <string.h>

#include "bu/basis.h"

static bu_status solve_uncounted(bu_basis *basis, const double *v, double *x)
{
    if (basis->factors) {
        bu_sparse listed = {BU_UNLISTED, basis->sparse.work.index,
                            memcpy(x, v, (size_t)basis->m * sizeof *x)};
        TRY(factored_restore(basis));
        sparse_list(&listed, basis->m);
        basis->factors->ftran(basis->state, &listed, false);
        return BU_OK;
    }
    bu_upload(basis->device, basis->in, v, basis->m);
    basis->storage->ftran(basis->state, basis->in, basis->out);
    return bu_download(basis->device, x, basis->out, basis->m);
}

bu_status bu_residual(bu_basis *basis, bu_column_fn *column, void *user, double *residual)
{
    if (!basis)
        return BU_INVALID;
    if (!column || !residual)
        return FAIL(&basis->error, BU_INVALID, "an argument is NULL");
    const int64_t m = basis->m;
    arena memory = {0};
    double *v = ARENA_NEW(&memory, double, m), *x = ARENA_NEW(&memory, double, m);
    double *values = ARENA_NEW(&memory, double, m);
    int64_t *rows = ARENA_NEW(&memory, int64_t, m);
    if (memory.failed) {
        arena_free(&memory);
        return OUT_OF_MEMORY(&basis->error);
    }
    uint64_t state = 1;
    double largest = 0;
    for (int64_t i = 0; i < m; i++) {
        v[i] = (0.5 + 0.5 * next_uniform(&state)) * (next_random(&state) & 1 ? 1 : -1);
        largest = fmax(largest, fabs(v[i]));
    }
    bu_device *device = basis->device;
    const bu_counts of_pivots = device->counts;
    const int callers_gpu = device->ops->make_current(device, BU_OWN_DEVICE);
    const bu_status status = solve_uncounted(basis, v, x);
    device->ops->make_current(device, callers_gpu);
    device->counts = of_pivots;
    for (int64_t k = 0; k < m; k++) {
        int64_t count = column(user, k, rows, values);
        for (int64_t t = 0; t < count; t++)
            v[rows[t]] -= values[t] * x[k];
    }
    *residual = 0;
    for (int64_t i = 0; i < m; i++)
        *residual = worse(*residual, fabs(v[i]) / largest);
    arena_free(&memory);
    return basis_result(basis, status);
}
