#include "bu/schemes/schemes.h"

/* Eq. (19): with row k saved and zeroed, every element takes b[i][j] += omega[i] row[j]. */
static bu_status update(void *state, const real_exchange *pivot)
{
    real_explicit *s = state;
    const double m = (double)s->m;
    const bu_arithmetic *ops = arithmetic_of(s->device);
    real *row = s->vector[0], *omega = s->vector[1];

    bu_step(s->basis, "prepare", 5 * m, m);
    ops->prepare(s->device, s->inverse, row, omega, pivot);
    bu_step(s->basis, "rank-1", 2 * m * m, 2 * m * m);
    ops->rank1(s->device, s->inverse, omega, row);
    return BU_OK;
}

const real_scheme REAL_NAME(scheme_ele_pro) = {
    .version = BU_SCHEME_VERSION,
    .name = "ele-pro",
    .summary = "element-wise with one multiply-add and no branch (Shah III-F)",
    .flags = BU_IN_PAPER | BU_USES_BLOCKS | BU_SPANS_DEVICES,
    .work_vectors = 2,
    .update = update,
};
