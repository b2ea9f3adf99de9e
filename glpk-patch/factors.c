/* SPDX-License-Identifier: GPL-3.0-or-later
 * GLPK's pivots on factors, which are as accurate as its own and renew themselves. */
#include "glpk-patch/held.h"

static void btran(bu_seam *s, double *x, bu_seam_purpose purpose)
{
    (void)purpose;
    seam_succeeded(s, bu_btran_sparse(s->basis, &(bu_sparse){BU_UNLISTED, s->rows, x}));
}

static bu_status update(bu_seam *s, int64_t k, bu_packed column)
{
    return bu_replace(s->basis, k, column);
}

const seam_ops factor_ops = {.ftran = seam_ftran, .btran = btran, .update = update};
