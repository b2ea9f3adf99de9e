/* The table of the GPU's operations on vectors and matrices. */
#include "bu/device/cuda/cuda.cuh"

static bu_arithmetic make_table()
{
    bu_arithmetic ops = {};
    add_blas_operations(&ops);
    add_plain_kernels(&ops);
    add_update_kernels(&ops);
    return ops;
}

void REAL_NAME(add_arithmetic)(bu_device_ops *ops)
{
    static const bu_arithmetic table = make_table();
    ops->REAL_NAME(arithmetic) = &table;
}
