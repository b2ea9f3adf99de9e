#include "bu/schemes/explicit.h"
#include "bu/schemes/schemes.h"

/* Eq. (15): b[i][j] - (b[k][j] / theta) alpha[i], and b[k][j] / theta in row k. Every element
 * reads the old row k, so the results go to a second matrix. */
static bu_status update(void *state, const real_exchange *pivot)
{
    real_explicit *s = state;
    const double m = (double)s->m;
    const bu_arithmetic *ops = arithmetic_of(s->device);

    bu_step(s->basis, "elements", 2 * m * m, 3 * m * m);
    ops->by_elements(s->device, s->matrix[0], s->inverse, real_row(s->inverse, pivot->k).data,
                     pivot, BU_DIVIDE_FIRST);
    bu_step(s->basis, "copy-back", 2 * m * m, 0);
    ops->copy_matrix(s->device, s->inverse, s->matrix[0]);
    return BU_OK;
}

const real_scheme REAL_NAME(scheme_ele_orig) = {
    .version = BU_SCHEME_VERSION,
    .name = "ele-orig",
    .summary = "element-wise, out of place, then a copy back (Shah III-D)",
    .flags = BU_IN_PAPER | BU_USES_BLOCKS,
    .work_matrices = 1,
    .setup = explicit_choose_copy,
    .update = update,
};
