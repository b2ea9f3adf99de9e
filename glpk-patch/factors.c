/* SPDX-License-Identifier: GPL-3.0-or-later
 * GLPK's pivots on factors, which are as accurate as its own and renew themselves. */
#include "glpk-patch/held.h"

static void create(bu_seam *s)
{
    s->residual = ARENA_NEW(&s->memory, long double, s->m);
}

/* GLPK calls a problem infeasible on an absolute tolerance, which the rounding of large basic
 * values can pass. It solves for those only now and then, so they get a step of refinement, with a
 * residual in extended precision. */
static void ftran(bu_seam *s, double *x, bu_seam_purpose purpose)
{
    for (int64_t i = 0; purpose == BU_SEAM_ANY && i < s->m; i++)
        s->residual[i] = x[i];
    seam_ftran(s, x, purpose);
    if (purpose != BU_SEAM_ANY)
        return;
    for (int64_t k = 0; k < s->m; k++) {
        const bu_packed column = s->b.columns[k];
        for (int64_t t = 0; x[k] != 0 && t < column.count; t++)
            s->residual[column.rows[t]] -= (long double)column.values[t] * x[k];
    }
    for (int64_t i = 0; i < s->m; i++)
        s->work[i] = (double)s->residual[i];
    seam_ftran(s, s->work, purpose);
    for (int64_t i = 0; i < s->m; i++)
        x[i] += s->work[i];
}

static void btran(bu_seam *s, double *x, bu_seam_purpose purpose)
{
    (void)purpose;
    seam_succeeded(s, bu_btran_sparse(s->basis, &(bu_sparse){BU_UNLISTED, s->rows, x}));
}

static bu_status update(bu_seam *s, int64_t k, bu_packed column)
{
    return bu_replace(s->basis, k, column);
}

const seam_ops factor_ops = {.create = create, .ftran = ftran, .btran = btran, .update = update};
