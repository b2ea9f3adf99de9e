#include "bu/schemes/explicit.h"
#include "bu/schemes/schemes.h"

/* Eq. (7) and (8): B^-1 <- E B^-1 as a general product, which cannot write over its operand. */
static bu_status update(void *state, const real_exchange *pivot)
{
    real_explicit *s = state;
    const double m = (double)s->m;
    const bu_arithmetic *ops = arithmetic_of(s->device);
    real_matrix eta = s->matrix[0], product = s->matrix[1];

    bu_step(s->basis, "identity", m * m, 0);
    ops->identity(s->device, eta);
    bu_step(s->basis, "omega", 2 * m, m);
    ops->omega(s->device, real_column(eta, pivot->k), pivot);
    bu_step(s->basis, "gemm", 3 * m * m, 2 * m * m * m);
    ops->gemm(s->device, product, eta, s->inverse);
    bu_step(s->basis, "copy-back", 2 * m * m, 0);
    ops->copy_matrix(s->device, s->inverse, product);
    return BU_OK;
}

const real_scheme REAL_NAME(scheme_pfi) = {
    .version = BU_SCHEME_VERSION,
    .name = "pfi",
    .summary = "product form: multiply by the whole eta matrix (Shah III-A)",
    .flags = BU_IN_PAPER | BU_USES_BLOCKS,
    .work_matrices = 2,
    .setup = explicit_choose_copy,
    .update = update,
};
