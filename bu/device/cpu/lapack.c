/* Inversion by LAPACK. It sees a row-major matrix as its transpose, and the inverse of the
 * transpose is the transpose of the inverse. */
#include <cblas.h>
#include <lapacke.h>

#include "bu/device/cpu/arithmetic.h"

bu_status cpu_lu_reserve(bu_device *device, bu_matrix a, bu_error *error)
{
    (void)device;
    (void)a;
    (void)error;
    return BU_OK;
}

bool cpu_lu_factor(bu_device *device, bu_matrix a, int *swaps)
{
    const blas_turn turn = blas_begin(device->threads);
    int info =
        LAPACKE_dgetrf_work(LAPACK_COL_MAJOR, (int)a.rows, (int)a.rows, a.data, (int)a.ld, swaps);
    blas_end(turn);
    return info == 0;
}

/* X <- U^-1 L^-1 P X */
static void multiply_by_inverted_triangles(bu_matrix x, bu_matrix lu, const int *swaps)
{
    const int m = (int)lu.rows, ld = (int)lu.ld;
    LAPACKE_dtrtri_work(LAPACK_COL_MAJOR, 'L', 'U', m, lu.data, ld);
    LAPACKE_dtrtri_work(LAPACK_COL_MAJOR, 'U', 'N', m, lu.data, ld);
    LAPACKE_dlaswp_work(LAPACK_COL_MAJOR, m, x.data, (int)x.ld, 1, m, swaps, 1);
    cblas_dtrmm(CblasColMajor, CblasLeft, CblasLower, CblasNoTrans, CblasUnit, m, m, 1, lu.data, ld,
                x.data, (int)x.ld);
    cblas_dtrmm(CblasColMajor, CblasLeft, CblasUpper, CblasNoTrans, CblasNonUnit, m, m, 1, lu.data,
                ld, x.data, (int)x.ld);
}

void cpu_lu_invert(bu_device *device, bu_inversion how, bu_matrix inverse, bu_matrix lu,
                   const int *swaps)
{
    const int m = (int)lu.rows, ld = (int)lu.ld;
    const blas_turn turn = blas_begin(device->threads);
    if (how == BU_BY_GETRI) { /* the old inverse serves as work space */
        int work = (int)(inverse.ld * min64(m, 256));
        LAPACKE_dgetri_work(LAPACK_COL_MAJOR, m, lu.data, ld, swaps, inverse.data, work);
        cpu_copy_matrix(device, inverse, lu);
    } else {
        cpu_identity(device, inverse);
        if (how == BU_BY_SOLVING)
            LAPACKE_dgetrs_work(LAPACK_COL_MAJOR, 'N', m, m, lu.data, ld, swaps, inverse.data,
                                (int)inverse.ld);
        else
            multiply_by_inverted_triangles(inverse, lu, swaps);
    }
    blas_end(turn);
}
