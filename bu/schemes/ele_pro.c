#include "bu/schemes/schemes.h"

/* Eq. (19): with row k saved and zeroed, every element takes b[i][j] += omega[i] row[j]. */
static bu_status update(void *state, const bu_exchange *pivot)
{
    bu_explicit *s = state;
    const double m = (double)s->m;
    double *row = s->vector[0], *omega = s->vector[1];

    bu_step(s->basis, "prepare", 5 * m, m);
    s->device->ops->prepare(s->device, s->inverse, row, omega, pivot);
    bu_step(s->basis, "rank-1", 2 * m * m, 2 * m * m);
    bu_rank1(s->device, s->inverse, omega, row);
    return BU_OK;
}

const bu_scheme scheme_ele_pro = {
    .version = BU_SCHEME_VERSION,
    .name = "ele-pro",
    .summary = "element-wise with one multiply-add and no branch (Shah III-F)",
    .flags = BU_IN_PAPER | BU_USES_BLOCKS,
    .work_vectors = 2,
    .update = update,
};
