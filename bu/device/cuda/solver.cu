/* Inversion by cuSOLVER. It sees the transpose, P A = L U, and the inverse of the transpose is the
 * transpose of the inverse. It has no getri, so that is put together from LAPACK's own steps. */
#include <algorithm>
#include <cstdlib>

#include "bu/device/cuda/cuda.cuh"

namespace
{

const double ONE = 1;

bool solved(cuda_device *gpu, cusolverStatus_t result, const char *what)
{
    if (result != CUSOLVER_STATUS_SUCCESS && gpu->error.status == BU_OK)
        set_error(&gpu->error, BU_DEVICE_FAILED, "%s: %s failed with cuSOLVER status %d", gpu->name,
                  what, static_cast<int>(result));
    return result == CUSOLVER_STATUS_SUCCESS;
}

bool solver_queued(cuda_device *gpu, cusolverStatus_t result, const char *what)
{
    gpu->counts.launches++;
    return solved(gpu, result, what);
}

/* Before cuSOLVER 11.6.1, of CUDA 12.4.1, trtri's work space is given in elements and not in bytes.
 */
size_t trtri_unit()
{
    int version = 0;
    cusolverGetVersion(&version);
    return version < 11601 ? sizeof(double) : 1;
}

cublasDiagType_t diagonal_of(cublasFillMode_t triangle)
{
    return triangle == CUBLAS_FILL_MODE_LOWER ? CUBLAS_DIAG_UNIT : CUBLAS_DIAG_NON_UNIT;
}

/* U without L. In the row-major view it is the lower triangle. */
__global__ void upper_factor_kernel(bu_matrix to, bu_matrix lu)
{
    const int64_t j = thread_x();
    for (int64_t i = thread_y(); i < to.rows && j < to.cols; i += grid_height())
        to.data[i * to.ld + j] = j <= i ? lu.data[i * lu.ld + j] : 0;
}

/* X <- X P. Each thread undoes the swaps, from the last to the first, in one row of X. */
__global__ void permute_kernel(bu_matrix x, const int *swaps)
{
    const int64_t j = thread_x();
    for (int64_t i = x.rows - 1; i >= 0 && j < x.cols; i--) {
        double *here = x.data + i * x.ld + j, *there = x.data + (swaps[i] - 1) * x.ld + j;
        const double kept = *here;
        *here = *there;
        *there = kept;
    }
}

bu_status lu_reserve(bu_device *device, bu_matrix a, bu_error *error)
{
    const entered gpu(device);
    if (!gpu)
        return BU_DEVICE_FAILED;
    if (a.rows * a.ld > gpu->traits.longest_call)
        return FAIL(
            error, BU_UNSUPPORTED,
            "a matrix of order %ld has more elements than cuSOLVER can index. Use --device cpu",
            static_cast<long>(a.rows));
    close_solver(gpu);
    const cusolverStatus_t created = cusolverDnCreate(&gpu->cusolver);
    if (created == CUSOLVER_STATUS_ALLOC_FAILED)
        return FAIL(error, BU_NO_MEMORY, "%s has no memory to start cuSOLVER", gpu->name);
    const int m = static_cast<int>(a.rows);
    int doubles = 0;
    if (!solved(gpu, created, "cusolverDnCreate") ||
        !solved(gpu, cusolverDnSetStream(gpu->cusolver, gpu->queue), "cusolverDnSetStream") ||
        !solved(gpu,
                cusolverDnDgetrf_bufferSize(gpu->cusolver, m, m, a.data, static_cast<int>(a.ld),
                                            &doubles),
                "sizing getrf"))
        return BU_DEVICE_FAILED;
    size_t on_device = static_cast<size_t>(doubles) * sizeof(double), on_host = 1;
    for (const cublasFillMode_t triangle : {CUBLAS_FILL_MODE_LOWER, CUBLAS_FILL_MODE_UPPER}) {
        size_t device_bytes = 0, host_bytes = 0;
        if (!solved(gpu,
                    cusolverDnXtrtri_bufferSize(gpu->cusolver, triangle, diagonal_of(triangle), m,
                                                CUDA_R_64F, a.data, a.ld, &device_bytes,
                                                &host_bytes),
                    "sizing trtri"))
            return BU_DEVICE_FAILED;
        on_device = std::max(on_device, device_bytes * trtri_unit());
        on_host = std::max(on_host, host_bytes * trtri_unit());
    }
    gpu->solver_work = {static_cast<char *>(gpu->ops->alloc(gpu, on_device)), on_device, 0};
    gpu->solver_host_work = {static_cast<char *>(malloc(on_host)), on_host, 0};
    gpu->solver_info = static_cast<int *>(gpu->ops->alloc(gpu, sizeof(int)));
    if (gpu->solver_work.data && gpu->solver_host_work.data && gpu->solver_info)
        return BU_OK;
    return FAIL(error, BU_NO_MEMORY, "%s could not allocate %s for cuSOLVER", gpu->name,
                format_bytes(static_cast<double>(on_device)).text);
}

bool lu_factor(bu_device *device, bu_matrix a, int *swaps)
{
    const entered gpu(device);
    const int m = static_cast<int>(a.rows);
    if (!gpu || !solver_queued(gpu,
                               cusolverDnDgetrf(gpu->cusolver, m, m, a.data, static_cast<int>(a.ld),
                                                reinterpret_cast<double *>(gpu->solver_work.data),
                                                swaps, gpu->solver_info),
                               "cusolverDnDgetrf"))
        return false;
    int info = 0;
    gpu->ops->download(gpu, &info, gpu->solver_info, sizeof info);
    return info == 0 && gpu->error.status == BU_OK;
}

void invert_triangle(cuda_device *gpu, cublasFillMode_t triangle, bu_matrix lu)
{
    solver_queued(gpu,
                  cusolverDnXtrtri(gpu->cusolver, triangle, diagonal_of(triangle), lu.rows,
                                   CUDA_R_64F, lu.data, lu.ld, gpu->solver_work.data,
                                   gpu->solver_work.size, gpu->solver_host_work.data,
                                   gpu->solver_host_work.size, gpu->solver_info),
                  "cusolverDnXtrtri");
}

void lu_invert(bu_device *device, bu_inversion how, bu_matrix x, bu_matrix lu, const int *swaps)
{
    const entered gpu(device);
    if (!gpu)
        return;
    const int m = static_cast<int>(lu.rows), ld = static_cast<int>(lu.ld),
              x_ld = static_cast<int>(x.ld);
    if (how != BU_BY_GETRI)
        arithmetic_of(gpu)->identity(gpu, x);
    if (how == BU_BY_SOLVING) {
        solver_queued(gpu,
                      cusolverDnDgetrs(gpu->cusolver, CUBLAS_OP_N, m, m, lu.data, ld, swaps, x.data,
                                       x_ld, gpu->solver_info),
                      "cusolverDnDgetrs");
        return;
    }
    if (how == BU_BY_GETRI) { /* solve X L = U^-1 */
        invert_triangle(gpu, CUBLAS_FILL_MODE_UPPER, lu);
        launch(gpu, "copying U", upper_factor_kernel, over_matrix(gpu, x), x, lu);
        queued(gpu,
               cublasDtrsm(gpu->cublas, CUBLAS_SIDE_RIGHT, CUBLAS_FILL_MODE_LOWER, CUBLAS_OP_N,
                           CUBLAS_DIAG_UNIT, m, m, &ONE, lu.data, ld, x.data, x_ld),
               "cublasDtrsm");
    } else { /* X = U^-1 L^-1 */
        for (const cublasFillMode_t triangle : {CUBLAS_FILL_MODE_LOWER, CUBLAS_FILL_MODE_UPPER}) {
            invert_triangle(gpu, triangle, lu);
            queued(gpu,
                   cublasDtrmm(gpu->cublas, CUBLAS_SIDE_LEFT, triangle, CUBLAS_OP_N,
                               diagonal_of(triangle), m, m, &ONE, lu.data, ld, x.data, x_ld, x.data,
                               x_ld),
                   "cublasDtrmm");
        }
    }
    launch(gpu, "permuting", permute_kernel, over_vector(x.cols), x, swaps);
}

} // namespace

void close_solver(cuda_device *gpu)
{
    if (gpu->cusolver)
        cusolverDnDestroy(gpu->cusolver);
    cudaFree(gpu->solver_work.data);
    cudaFree(gpu->solver_info);
    free(gpu->solver_host_work.data);
    gpu->cusolver = nullptr;
    gpu->solver_work = gpu->solver_host_work = {};
    gpu->solver_info = nullptr;
}

void add_solver_operations(bu_device_ops *ops)
{
    ops->lu_reserve = lu_reserve;
    ops->lu_factor = lu_factor;
    ops->lu_invert = lu_invert;
}
