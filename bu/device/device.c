/* The public face of a device. */
#include "bu/device/table.h"

const char *bu_device_name(const bu_device *device)
{
    return device->name;
}
int bu_device_is_host(const bu_device *device)
{
    return device->traits.uses_host_memory;
}
int bu_device_threads(const bu_device *device)
{
    return device->threads;
}
void *bu_device_stream(const bu_device *device)
{
    return device->stream;
}

bu_status bu_device_require(bu_device *device, double bytes, const char *what, bu_error *error)
{
    return device->ops->require(device, bytes, what, error);
}

double *bu_device_alloc(bu_device *device, int64_t n)
{
    if (n < 0 || bu_device_require(device, (double)n * sizeof(double), "", NULL) != BU_OK)
        return NULL;
    return device->ops->alloc(device, (size_t)max64(n, 1) * sizeof(double));
}

void bu_device_free(bu_device *device, double *data)
{
    if (data)
        device->ops->release(device, data);
}

void bu_upload(bu_device *device, double *to, const double *host, int64_t n)
{
    real_upload(device, to, host, n);
}

bu_status bu_download(bu_device *device, double *host, const double *from, int64_t n)
{
    real_download(device, host, from, n);
    return device->error.status;
}

bu_status bu_synchronize(bu_device *device)
{
    device->ops->synchronize(device);
    return device->error.status;
}

void bu_fill(bu_device *device, bu_vector x, double value)
{
    arithmetic_of(device)->fill(device, x, value);
}
void bu_copy(bu_device *device, bu_vector to, bu_vector from)
{
    arithmetic_of(device)->copy(device, to, from);
}
void bu_axpy(bu_device *device, bu_vector y, double factor, const double *x)
{
    arithmetic_of(device)->axpy(device, y, factor, x);
}
void bu_gemv(bu_device *device, bu_matrix a, const double *x, double *y)
{
    arithmetic_of(device)->gemv(device, a, x, y, BU_SET);
}
void bu_gemv_t(bu_device *device, bu_matrix a, const double *x, double *y)
{
    arithmetic_of(device)->gemv_t(device, a, x, y, BU_SET);
}
void bu_rank1(bu_device *device, bu_matrix a, const double *u, const double *v)
{
    arithmetic_of(device)->rank1(device, a, u, v);
}
void bu_rank_k(bu_device *device, bu_matrix a, bu_matrix u, bu_matrix v)
{
    arithmetic_of(device)->rank_k(device, a, u, v);
}
void bu_omega(bu_device *device, bu_vector omega, const bu_exchange *pivot)
{
    arithmetic_of(device)->omega(device, omega, pivot);
}
