/* bu_residual: how well the scheme solves with B as the caller knows it. */
#include <math.h>

#include "base/residuals.h"
#include "bu/basis.h"

typedef struct known_basis {
    bu_basis *basis;
    column_source b;
    bu_status status;
} known_basis;

/* Outside the statistics. A failure of the device sticks to it. */
static void solve(void *user, double *x)
{
    known_basis *known = user;
    bu_basis *basis = known->basis;
    if (basis->factors) {
        bu_sparse listed = {BU_UNLISTED, basis->sparse.work.index, x};
        sparse_list(&listed, basis->m);
        known->status = factored_solve(basis, &listed, BU_FTRAN);
        return;
    }
    bu_upload(basis->device, basis->in, x, basis->m);
    basis->storage->ftran(basis->state, basis->in, basis->out);
    bu_download(basis->device, x, basis->out, basis->m);
}

static double subtract(void *user, const double *x, double *r)
{
    const known_basis *known = user;
    const column_source b = known->b;
    for (int64_t k = 0; k < known->basis->m; k++)
        for (int64_t t = 0, count = b.column(b.user, k, b.rows, b.values); t < count; t++)
            r[b.rows[t]] -= b.values[t] * x[k];
    return 0;
}

bu_status bu_residual(bu_basis *basis, bu_column_fn *column, void *user, double *residual)
{
    if (!basis)
        return BU_INVALID;
    if (!column || !residual)
        return FAIL(&basis->error, BU_INVALID, "an argument is NULL");
    const int64_t m = basis->m;
    arena memory = {0};
    known_basis known = {
        basis,
        {column, user, ARENA_NEW(&memory, int64_t, m), ARENA_NEW(&memory, double, m)},
        BU_OK};
    double *work = ARENA_NEW(&memory, double, 2 * m);
    const uncounted_work visit = basis_begin_uncounted(basis);
    known.status = memory.failed ? OUT_OF_MEMORY(&basis->error) : factored_restore(basis);
    if (known.status == BU_OK) {
        const probe_result found =
            probe_system((linear_system){m, &known, solve, subtract}, 1, work);
        *residual = known.status == BU_OK ? found.residual / found.rhs : NAN;
    }
    basis_end_uncounted(visit);
    arena_free(&memory);
    return basis_result(basis, known.status);
}
