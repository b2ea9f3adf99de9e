/* The operations that are OpenBLAS's own. */
#include <cblas.h>

#include "bu/device/cpu/arithmetic.h"

#ifdef BU_IN_SINGLE
#define CBLAS(name) cblas_s##name
#else
#define CBLAS(name) cblas_d##name
#endif

static void product(bu_device *device, real_matrix c, real_matrix a, real_matrix b,
                    CBLAS_TRANSPOSE how)
{
    const blas_turn turn = blas_begin(device->threads);
    CBLAS(gemm)
    (CblasRowMajor, CblasNoTrans, how, (int)c.rows, (int)c.cols, (int)a.cols, 1, a.data, (int)a.ld,
     b.data, (int)b.ld, 0, c.data, (int)c.ld);
    blas_end(turn);
}

/* OpenBLAS clears C and then adds to it. For an outer product that would double the work. */
void cpu_gemm(bu_device *device, real_matrix c, real_matrix a, real_matrix b)
{
    if (a.cols == 1)
        cpu_outer_product(device, c, a, b.data);
    else
        product(device, c, a, b, CblasNoTrans);
}

void cpu_gemm_t(bu_device *device, real_matrix c, real_matrix a, real_matrix b)
{
    product(device, c, a, b, CblasTrans);
}

void cpu_ger(bu_device *device, real_matrix a, const real *u, const real *v)
{
    const blas_turn turn = blas_begin(device->threads);
    CBLAS(ger)(CblasRowMajor, (int)a.rows, (int)a.cols, 1, u, 1, v, 1, a.data, (int)a.ld);
    blas_end(turn);
}
