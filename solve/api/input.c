/* A caller's arrays, checked and brought into a problem. */
#include <float.h>
#include <math.h>
#include <string.h>

#include "lp/edit.h"
#include "solve/api/api.h"

double **vector_of(lp_problem *p, bu_lp_vector which)
{
    return (double **[LP_VECTORS]){&p->cost, &p->lower, &p->upper, &p->row_lower,
                                   &p->row_upper}[which];
}

int64_t length_of(const lp_problem *p, bu_lp_vector which)
{
    return which < BU_ROW_LOWER ? p->n : p->m;
}

/* Refuses NaN and whatever is outside the range. */
static bu_status check_range(const char *name, const double *values, int64_t count, double least,
                             double most, bu_error *error)
{
    for (int64_t k = 0; values && k < count; k++)
        if (!(values[k] >= least && values[k] <= most))
            return FAIL(error, BU_INVALID, "%s[%ld] is %g", name, (long)k, values[k]);
    return BU_OK;
}

bu_status check_vector(bu_lp_vector which, const double *values, int64_t count, bu_error *error)
{
    static const char *const names[LP_VECTORS] = {"cost", "lower", "upper", "row_lower",
                                                  "row_upper"};
    return check_range(names[which], values, count,
                       which == BU_LOWER || which == BU_ROW_LOWER ? -INFINITY : -DBL_MAX,
                       which == BU_UPPER || which == BU_ROW_UPPER ? INFINITY : DBL_MAX, error);
}

static bu_status check_compressed(const bu_lp *lp, bu_error *error)
{
    const int64_t lines = lp->by_columns ? lp->n : lp->m, length = lp->by_columns ? lp->m : lp->n;
    for (int64_t k = 0; k <= lines; k++)
        if (k ? lp->start[k] < lp->start[k - 1] : lp->start[0] != 0)
            return FAIL(error, BU_INVALID, "start[%ld] is %ld, but it must rise from 0", (long)k,
                        (long)lp->start[k]);
    if (lp->start[lines] && (!lp->a || !lp->index))
        return FAIL(error, BU_INVALID, "a compressed matrix needs `a` and `index`");
    for (int64_t t = 0; t < lp->start[lines]; t++)
        if (lp->index[t] < 0 || lp->index[t] >= length)
            return FAIL(error, BU_INVALID, "index[%ld] is %ld, outside 0 to %ld", (long)t,
                        (long)lp->index[t], (long)length - 1);
    return check_range("a", lp->a, lp->start[lines], -DBL_MAX, DBL_MAX, error);
}

static void sort_into_columns(const bu_lp *lp, lp_problem *p)
{
    const int64_t lines = lp->by_columns ? lp->n : lp->m;
    for (int64_t k = 0; k < lines; k++)
        for (int64_t t = lp->start[k]; t < lp->start[k + 1]; t++)
            p->start[2 + (lp->by_columns ? k : lp->index[t])]++;
    for (int64_t j = 0; j < p->n; j++)
        p->start[j + 2] += p->start[j + 1];
    for (int64_t k = 0; k < lines; k++) {
        for (int64_t t = lp->start[k]; t < lp->start[k + 1]; t++) {
            const int64_t at = p->start[1 + (lp->by_columns ? k : lp->index[t])]++;
            p->index[at] = (int32_t)(lp->by_columns ? lp->index[t] : k);
            p->value[at] = lp->a[t];
        }
    }
}

/* Adds up repeated entries, and drops zeros. `sums` holds m zeros. */
static bu_status merge_entries(lp_problem *p, double *sums, bu_error *error)
{
    for (int64_t j = 0, first = 0, kept = 0; j < p->n; j++) {
        const int64_t end = p->start[j + 1];
        for (int64_t t = first; t < end; t++)
            sums[p->index[t]] += p->value[t];
        for (; first < end; first++) {
            const int32_t i = p->index[kept] = p->index[first];
            if (isinf(p->value[kept] = sums[i]))
                return FAIL(error, BU_INVALID, "the entries of row %d and column %ld add up to %g",
                            i, (long)j, sums[i]);
            kept += sums[i] != 0;
            sums[i] = 0;
        }
        p->start[j + 1] = kept;
    }
    return BU_OK;
}

static bu_status take_compressed(const bu_lp *lp, lp_problem *p, bu_error *error)
{
    TRY(check_compressed(lp, error));
    TRY(lp_reserve_sparse(p, lp->start[lp->by_columns ? lp->n : lp->m], error));
    double *sums = ARENA_NEW(&p->memory, double, p->m);
    if (!sums)
        return OUT_OF_MEMORY(error);
    sort_into_columns(lp, p);
    TRY(merge_entries(p, sums, error));
    return lp_is_better_dense(p) ? lp_make_dense(p, error) : BU_OK;
}

static bu_status take_dense(const bu_lp *lp, lp_problem *p, bu_error *error)
{
    static double no_entries;
    if (!lp->a && lp->m && lp->n)
        return FAIL(error, BU_INVALID, "the problem needs `a`");
    TRY(check_range("a", lp->a, lp->m * lp->n, -DBL_MAX, DBL_MAX, error));
    if (!lp->by_columns) {
        p->borrows_dense = true;
        p->dense = lp->a ? (double *)lp->a : &no_entries;
        p->ld = lp->a ? lp->n : 0;
        return BU_OK;
    }
    TRY(lp_make_dense(p, error));
    for (int64_t i = 0; lp->a && i < p->m; i++)
        for (int64_t j = 0; j < p->n; j++)
            p->dense[i * p->ld + j] = lp->a[j * p->m + i];
    return BU_OK;
}

bu_status take_problem(const bu_lp *given, lp_part part, lp_problem *p, bu_error *error)
{
    bu_lp lp = {.size = sizeof lp};
    *p = (lp_problem){0};
    if (!given)
        return FAIL(error, BU_INVALID, "there is no problem");
    if (!copy_sized(&lp, given))
        return FAIL(error, BU_INVALID, "set each struct's size to its sizeof");
    TRY(lp_create(p, lp.m, lp.n, error));
    if (!lp.cost && lp.n && part != ROWS_ALONE)
        return FAIL(error, BU_INVALID, "the problem needs `cost`");
    if (!isfinite(lp.offset))
        return FAIL(error, BU_INVALID, "the offset is %g", lp.offset);
    p->maximize = lp.maximize != 0;
    p->offset = lp.offset;
    TRY((lp.start ? take_compressed : take_dense)(&lp, p, error));
    const double *vectors[LP_VECTORS] = {lp.cost, lp.lower, lp.upper, lp.row_lower, lp.row_upper};
    for (bu_lp_vector which = BU_COST; which <= BU_ROW_UPPER; which++) {
        if (!vectors[which] || part == (which < BU_ROW_LOWER ? ROWS_ALONE : COLUMNS_ALONE))
            continue;
        TRY(check_vector(which, vectors[which], length_of(p, which), error));
        memcpy(*vector_of(p, which), vectors[which], (size_t)length_of(p, which) * sizeof(double));
    }
    return BU_OK;
}
