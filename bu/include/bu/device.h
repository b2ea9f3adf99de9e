/* Vectors and matrices in a device's own memory, for schemes and for callers that keep their
 * vectors next to the basis.
 *
 * Operations are queued and run in order. A failure sticks to the device, later operations do
 * nothing useful, and the next call that returns a status reports it. Operands must not overlap.
 * The host may dereference device memory only if bu_device_is_host. */
#ifndef BU_DEVICE_H
#define BU_DEVICE_H

#include "bu/bu.h"

#ifdef __cplusplus
extern "C" {
#endif

typedef struct bu_device bu_device;

/* Views, which own nothing. Element (i, j) is data[i * ld + j], and element i is data[i * inc]. */
typedef struct bu_matrix {
    double *data;
    int64_t rows, cols, ld;
} bu_matrix;

typedef struct bu_vector {
    double *data;
    int64_t n, inc;
} bu_vector;

static inline bu_vector bu_span(const double *data, int64_t n)
{
    bu_vector view = {(double *)data, n, 1};
    return view;
}

static inline bu_vector bu_row(bu_matrix a, int64_t i)
{
    return bu_span(a.data + i * a.ld, a.cols);
}

static inline bu_vector bu_column(bu_matrix a, int64_t j)
{
    bu_vector view = {a.data + j, a.rows, a.ld};
    return view;
}

/* The device that a basis lives on. It belongs to the basis. Asking for it makes `adaptive` open
 * its GPU. */
BU_API bu_device *bu_basis_device(bu_basis *basis);
BU_API const char *bu_device_name(const bu_device *device); /* "cpu", "cuda:0" */
BU_API int bu_device_is_host(const bu_device *device);
BU_API int
bu_device_threads(const bu_device *device); /* OpenMP threads that a CPU scheme may use */
BU_API void *bu_device_stream(const bu_device *device); /* the cudaStream_t; NULL on the CPU */

/* n doubles, not initialised; NULL if they do not fit. */
BU_API double *bu_device_alloc(bu_device *device, int64_t n);
BU_API void bu_device_free(bu_device *device, double *data);

/* `host` may be reused as soon as bu_upload returns. The other two wait for the queue. */
BU_API void bu_upload(bu_device *device, double *to, const double *host, int64_t n);
BU_API bu_status bu_download(bu_device *device, double *host, const double *from, int64_t n);
BU_API bu_status bu_synchronize(bu_device *device);

BU_API void bu_fill(bu_device *device, bu_vector x, double value);
BU_API void bu_copy(bu_device *device, bu_vector to, bu_vector from);
/* y += factor x */
BU_API void bu_axpy(bu_device *device, bu_vector y, double factor, const double *x);
/* y = A x, and y = A^T x */
BU_API void bu_gemv(bu_device *device, bu_matrix a, const double *x, double *y);
BU_API void bu_gemv_t(bu_device *device, bu_matrix a, const double *x, double *y);
/* A += u v^T */
BU_API void bu_rank1(bu_device *device, bu_matrix a, const double *u, const double *v);
/* A += U^T V */
BU_API void bu_rank_k(bu_device *device, bu_matrix a, bu_matrix u, bu_matrix v);

/* As in bu.h, with every vector in device memory and y apart from x. No vector reaches the host. */
BU_API bu_status bu_ftran_device(bu_basis *basis, const double *x, double *y);
BU_API bu_status bu_btran_device(bu_basis *basis, const double *x, double *y);
BU_API bu_status bu_update_device(bu_basis *basis, const bu_pivot *pivot);

#ifdef __cplusplus
}
#endif
#endif
