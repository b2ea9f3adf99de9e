/* What the two searches share: the formulas of a pivot's choices. */
#ifndef BU_DEVICE_CUDA_CHOOSE_CUH
#define BU_DEVICE_CUDA_CHOOSE_CUH

#include <cmath>

#include "bu/device/cuda/cuda.cuh"

/* y[i], made exactly zero where the slack is basic. It is also that slack's reduced cost. */
__device__ inline double dual_of(const bu_pricing &p, int64_t i)
{
    return p.y[i] * p.nonbasic[p.a.cols + i];
}

__device__ inline double ratio_of(const bu_ratio_test &t, int64_t i)
{
    const double alpha = t.alpha.data[i], x = t.x[i];
    return alpha > t.tolerance ? (x > 0 ? x : 0) / alpha : HUGE_VAL;
}

/* Entry i of the column of variable q, or zero if q is -1. */
__device__ inline double entry_of(const bu_pricing &p, int64_t i, int64_t q)
{
    return q >= 0 && q < p.a.cols ? p.a.data[i * p.a.ld + q] : p.a.cols + i == q ? 1 : 0;
}

/* thrust_search.cu. The second only fills in the ratios, and returns their first minimum. */
void price_by_thrust(cuda_device *gpu, const bu_pricing &p);
int64_t leaving_by_thrust(cuda_device *gpu, const bu_ratio_test &t);

#endif
