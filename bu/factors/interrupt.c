#include "bu/factors/interrupt.h"

#include <cblas.h>
#include <lapacke.h>
#include <string.h>

enum {
    LONGEST_WHOLE = 1500, /* the order up to which LAPACK takes a tenth of a second or so */
    PANEL = 192,          /* columns that are eliminated at a time */
    STRIP = 2048          /* and that are updated between two questions */
};

void bu_set_interrupt(bu_basis *basis, bool (*is_interrupted)(void *user), void *user)
{
    basis->is_interrupted = is_interrupted;
    basis->interrupt_user = user;
}

bool basis_is_interrupted(bu_basis *basis)
{
    if (!basis->is_interrupted || !basis->is_interrupted(basis->interrupt_user))
        return false;
    set_error(&basis->error, BU_FAILED, "the factorisation was interrupted");
    return true;
}

bool is_interrupted_in_turn(bu_basis *basis, blas_turn *turn)
{
    if (!basis->is_interrupted)
        return false;
    blas_end(*turn);
    const bool is_interrupted = basis_is_interrupted(basis);
    *turn = blas_begin(basis->device->host_threads);
    return is_interrupted;
}

static double *entry(bu_matrix a, int row, int column)
{
    return a.data + column * a.ld + row;
}

bool interruptible_getrf(bu_basis *basis, blas_turn *turn, bu_matrix a, int *swaps)
{
    const int rows = (int)a.cols, columns = (int)a.rows, ld = (int)a.ld,
              panel = basis->is_interrupted && rows > LONGEST_WHOLE ? PANEL : columns;
    for (int k = 0; k < columns; k += panel) {
        const int width = (int)min64(panel, columns - k), end = k + width;
        LAPACKE_dgetrf_work(LAPACK_COL_MAJOR, rows - k, width, entry(a, k, k), ld, swaps + k);
        for (int c = k; c < end; c++)
            swaps[c] += k;
        if (k)
            LAPACKE_dlaswp_work(LAPACK_COL_MAJOR, k, a.data, ld, k + 1, end, swaps, 1);
        for (int j = end; j < columns; j += STRIP) {
            const int strip = (int)min64(STRIP, columns - j);
            if (is_interrupted_in_turn(basis, turn))
                return false;
            LAPACKE_dlaswp_work(LAPACK_COL_MAJOR, strip, entry(a, 0, j), ld, k + 1, end, swaps, 1);
            cblas_dtrsm(CblasColMajor, CblasLeft, CblasLower, CblasNoTrans, CblasUnit, width, strip,
                        1, entry(a, k, k), ld, entry(a, k, j), ld);
            cblas_dgemm(CblasColMajor, CblasNoTrans, CblasNoTrans, rows - end, strip, width, -1,
                        entry(a, end, k), ld, entry(a, k, j), ld, 1, entry(a, end, j), ld);
        }
    }
    return true;
}

/* Columns k on of U^-1, from the earlier ones. */
static void invert_panel_of_u(bu_matrix a, int k, int width)
{
    const int ld = (int)a.ld;
    cblas_dtrmm(CblasColMajor, CblasLeft, CblasUpper, CblasNoTrans, CblasNonUnit, k, width, 1,
                a.data, ld, entry(a, 0, k), ld);
    cblas_dtrsm(CblasColMajor, CblasRight, CblasUpper, CblasNoTrans, CblasNonUnit, k, width, -1,
                entry(a, k, k), ld, entry(a, 0, k), ld);
    LAPACKE_dtrtri_work(LAPACK_COL_MAJOR, 'U', 'N', width, entry(a, k, k), ld);
}

/* Columns k on of the X with X L = U^-1, from the later ones. L's move to `work`. */
static void divide_panel_by_l(bu_matrix a, int k, int width, double *work)
{
    const int n = (int)a.rows, ld = (int)a.ld, end = k + width;
    for (int c = k; c < end; c++) {
        const size_t bytes = (size_t)(n - c - 1) * sizeof *work;
        memcpy(work + (c - k) * a.ld + c + 1, entry(a, c + 1, c), bytes);
        memset(entry(a, c + 1, c), 0, bytes);
    }
    if (end < n)
        cblas_dgemm(CblasColMajor, CblasNoTrans, CblasNoTrans, n, width, n - end, -1,
                    entry(a, 0, end), ld, work + end, ld, 1, entry(a, 0, k), ld);
    cblas_dtrsm(CblasColMajor, CblasRight, CblasLower, CblasNoTrans, CblasUnit, n, width, 1,
                work + k, ld, entry(a, 0, k), ld);
}

bool interruptible_getri(bu_basis *basis, blas_turn *turn, bu_matrix a, const int *swaps,
                         double *work, int panel)
{
    const int n = (int)a.rows;
    if (!basis->is_interrupted || n <= LONGEST_WHOLE) {
        LAPACKE_dgetri_work(LAPACK_COL_MAJOR, n, a.data, (int)a.ld, swaps, work, panel * (int)a.ld);
        return true;
    }
    for (int k = 0; k < n; k += panel) {
        if (is_interrupted_in_turn(basis, turn))
            return false;
        invert_panel_of_u(a, k, (int)min64(panel, n - k));
    }
    for (int k = (n - 1) / panel * panel; k >= 0; k -= panel) {
        if (is_interrupted_in_turn(basis, turn))
            return false;
        divide_panel_by_l(a, k, (int)min64(panel, n - k), work);
    }
    for (int c = n - 1; c >= 0; c--)
        if (swaps[c] - 1 != c)
            cblas_dswap(n, entry(a, 0, c), 1, entry(a, 0, swaps[c] - 1), 1);
    return true;
}
