/* The calls of a pivot: FTRAN, BTRAN, reading a row and the update, checked and timed. */
#include <float.h>
#include <math.h>

#include "base/vectors.h"
#include "bu/basis.h"

/* A pivot this small against its column is rounding noise, and its inverse would be all error. */
static const double SMALLEST_PIVOT[BU_PRECISIONS] = {1e-13, 1e-6};

static void multiply(bu_basis *basis, section which, const double *x, double *y, bool on_host)
{
    bu_timer_begin(&basis->timer, which);
    const double *in = on_host ? bu_stage_in(basis->device, bu_span(x, basis->m), basis->in) : x;
    double *out = !on_host ? y : in == y ? basis->out : bu_stage_out(basis->device, y, basis->out);
    (which == FTRAN ? basis->storage->ftran : basis->storage->btran)(basis->state, in, out);
    bu_deliver(basis->device, bu_span(y, basis->m), out);
    bu_timer_end(&basis->timer);
    ++*(which == FTRAN ? &basis->stats.ftrans : &basis->stats.btrans);
}

void inverse_solve(bu_basis *basis, section which, const double *x, double *y)
{
    multiply(basis, which, x, y, true);
}

static bu_status transform(bu_basis *basis, section which, const double *x, double *y, bool on_host)
{
    if (!basis)
        return BU_INVALID;
    if (!x || !y)
        return FAIL(&basis->error, BU_INVALID, "a vector is NULL");
    if (x == y && !on_host)
        return FAIL(&basis->error, BU_INVALID, "on the device, y must be apart from x");
    if (basis->precision == BU_SINGLE && on_host && largest_magnitude(x, basis->m) > FLT_MAX)
        return FAIL(&basis->error, BU_INVALID,
                    "the vector has an entry beyond the range of a float");
    if (basis_keeps_b(basis))
        return sparse_serve_solve(basis, which, x, y, on_host);
    multiply(basis, which, x, y, on_host);
    return basis_result(basis, BU_OK);
}

bu_status bu_ftran(bu_basis *basis, const double *x, double *y)
{
    return transform(basis, FTRAN, x, y, true);
}
bu_status bu_btran(bu_basis *basis, const double *x, double *y)
{
    return transform(basis, BTRAN, x, y, true);
}
bu_status bu_ftran_device(bu_basis *basis, const double *x, double *y)
{
    return transform(basis, FTRAN, x, y, false);
}
bu_status bu_btran_device(bu_basis *basis, const double *x, double *y)
{
    return transform(basis, BTRAN, x, y, false);
}

/* Row k is the BTRAN of a unit vector, and counts as one. */
void inverse_row(bu_basis *basis, int64_t k, double *y)
{
    double *out = bu_stage_out(basis->device, y, basis->out);
    bu_timer_begin(&basis->timer, BTRAN);
    basis->storage->read_row(basis->state, k, out);
    bu_deliver(basis->device, bu_span(y, basis->m), out);
    bu_timer_end(&basis->timer);
    basis->stats.btrans++;
}

bu_status bu_read_row(bu_basis *basis, int64_t k, double *y)
{
    if (!basis)
        return BU_INVALID;
    if (!y)
        return FAIL(&basis->error, BU_INVALID, "a vector is NULL");
    if (k < 0 || k >= basis->m)
        return FAIL(&basis->error, BU_INVALID, "row %ld is outside 0 to %ld", (long)k,
                    (long)basis->m - 1);
    if (basis_keeps_b(basis))
        return sparse_serve_row(basis, k, y);
    inverse_row(basis, k, y);
    return basis_result(basis, BU_OK);
}

bu_status basis_check_leaving(bu_basis *basis, int64_t leaving)
{
    if (leaving < 0 || leaving >= basis->m)
        return FAIL(&basis->error, BU_REFUSED, "leaving row %ld is outside 0 to %ld", (long)leaving,
                    (long)basis->m - 1);
    return BU_OK;
}

static bu_status read_pivot(bu_basis *basis, const bu_pivot *given, bu_exchange *exchange)
{
    bu_pivot pivot = {.size = sizeof pivot};
    bu_error *error = &basis->error;
    if (!given || !copy_sized(&pivot, given))
        return FAIL(error, BU_INVALID, "set bu_pivot.size to sizeof(bu_pivot)");
    if (!pivot.alpha)
        return FAIL(error, BU_INVALID, "the pivot has no alpha");
    TRY(basis_check_leaving(basis, pivot.leaving));
    if (pivot.is_unit && (pivot.unit_row < 0 || pivot.unit_row >= basis->m))
        return FAIL(error, BU_REFUSED, "unit row %ld is outside 0 to %ld", (long)pivot.unit_row,
                    (long)basis->m - 1);
    *exchange = (bu_exchange){.k = pivot.leaving,
                              .alpha = pivot.alpha,
                              .column = pivot.column,
                              .unit_row = pivot.is_unit ? pivot.unit_row : -1};
    return BU_OK;
}

bu_status basis_admit(bu_basis *basis, bu_pivot_size size, int64_t k)
{
    const bool is_single = basis->precision == BU_SINGLE;
    if (!(size.largest <= (is_single ? FLT_MAX : DBL_MAX)))
        return FAIL(&basis->error, BU_REFUSED, "the pivot column is not finite%s",
                    is_single ? " in single precision" : "");
    const double least = SMALLEST_PIVOT[basis->precision] * size.largest;
    if (fabs(size.theta) > least && fabs(size.theta) <= SMALLEST_PIVOT[BU_DOUBLE])
        return FAIL(&basis->error, BU_REFUSED,
                    "pivot %g in row %ld is too small: any pivot must be above %g", size.theta,
                    (long)k, SMALLEST_PIVOT[BU_DOUBLE]);
    if (fabs(size.theta) <= least)
        return FAIL(&basis->error, BU_REFUSED,
                    "pivot %g in row %ld is too small for a column that reaches %g", size.theta,
                    (long)k, size.largest);
    return BU_OK;
}

/* Update time is the scheme's own steps. The check and the upload are the same for all, and stay
 * outside it. */
bu_status inverse_update(bu_basis *basis, bu_exchange pivot, bu_pivot_size size, bool on_host)
{
    bu_device *device = basis->device;
    TRY(basis_result(basis, BU_OK));
    TRY(basis_admit(basis, size, pivot.k));
    pivot.theta = size.theta;
    if (on_host && !(basis->scheme->flags & BU_USES_COLUMN))
        pivot.column = NULL;
    if (on_host)
        pivot.alpha = bu_stage_in(device, bu_span(pivot.alpha, basis->m), basis->in);
    if (on_host && pivot.column)
        pivot.column = bu_stage_in(device, bu_span(pivot.column, basis->m), basis->out);
    basis->sparse.has_entering = false;
    bu_timer_begin(&basis->timer, UPDATE);
    bu_status status = basis->runner->update(basis->state, &pivot);
    bu_timer_end(&basis->timer);
    basis->stats.updates += status == BU_OK;
    if (status != BU_OK && basis->error.status != status)
        bu_scheme_fail(basis, status, "the update failed");
    return basis_result(basis, status);
}

/* An alpha on the device costs a wait, for two scalars. */
static bu_pivot_size measure(bu_basis *basis, bu_exchange pivot, bool on_host)
{
    const bu_sparse alpha = {BU_UNLISTED, NULL, (double *)pivot.alpha};
    return on_host ? sparse_pivot_size(&alpha, basis->m, pivot.k)
                   : basis->device->ops->pivot_size(basis->device, bu_span(pivot.alpha, basis->m),
                                                    pivot.k);
}

static bu_status update(bu_basis *basis, const bu_pivot *given, const bu_pivot_size *size,
                        bool on_host)
{
    if (!basis)
        return BU_INVALID;
    bu_exchange pivot;
    TRY(read_pivot(basis, given, &pivot));
    if (basis_keeps_b(basis))
        return sparse_serve_update(basis, pivot, on_host);
    return inverse_update(basis, pivot, size ? *size : measure(basis, pivot, on_host), on_host);
}

bu_status bu_update(bu_basis *basis, const bu_pivot *pivot)
{
    return update(basis, pivot, NULL, true);
}
bu_status bu_update_device(bu_basis *basis, const bu_pivot *pivot)
{
    return update(basis, pivot, NULL, false);
}
bu_status bu_update_measured(bu_basis *basis, const bu_pivot *pivot, bu_pivot_size size)
{
    return update(basis, pivot, &size, false);
}

bu_status bu_flush(bu_basis *basis)
{
    if (!basis)
        return BU_INVALID;
    if (basis->storage && basis->storage->flush) {
        bu_timer_begin(&basis->timer, UPDATE);
        basis->storage->flush(basis->state);
        bu_timer_end(&basis->timer);
    }
    return basis_result(basis, BU_OK);
}
