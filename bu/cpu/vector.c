/* Vector operations. They are too short to gain from threads. */
#include <math.h>
#include <string.h>

#include "bu/cpu/cpu.h"

/* Each entry of a matrix's column is in a page of its own, where no hardware prefetcher follows. */
static inline void fetch_ahead(bu_vector x, int64_t i)
{
    enum { AHEAD = 24 };
    if (i + AHEAD < x.n)
        __builtin_prefetch(x.data + (i + AHEAD) * x.inc, 0, 2);
}

void cpu_fill(bu_device *device, bu_vector x, double value)
{
    (void)device;
    for (int64_t i = 0; x.inc == 1 && i < x.n; i++)
        x.data[i] = value;
    for (int64_t i = 0; x.inc != 1 && i < x.n; i++) {
        fetch_ahead(x, i);
        x.data[i * x.inc] = value;
    }
}

void cpu_copy(bu_device *device, bu_vector to, bu_vector from)
{
    (void)device;
    if (to.inc == 1 && from.inc == 1 && to.n > 0)
        memcpy(to.data, from.data, (size_t)to.n * sizeof(double));
    else
        for (int64_t i = 0; i < to.n; i++) {
            fetch_ahead(from.inc == 1 ? to : from, i);
            to.data[i * to.inc] = from.data[i * from.inc];
        }
}

void cpu_axpy(bu_device *device, bu_vector y, double factor, const double *x)
{
    (void)device;
    for (int64_t i = 0; i < y.n; i++)
        y.data[i * y.inc] += factor * x[i];
}

void cpu_multiply(bu_device *device, bu_vector y, const double *x)
{
    (void)device;
    for (int64_t i = 0; i < y.n; i++)
        y.data[i * y.inc] *= x[i];
}

void cpu_gather(bu_device *device, bu_vector y, const double *x, const int64_t *index)
{
    (void)device;
    for (int64_t i = 0; i < y.n; i++)
        y.data[i * y.inc] = index[i] < 0 ? 0 : x[index[i]];
}

void cpu_scatter(bu_device *device, double *y, bu_vector x, const int64_t *index)
{
    (void)device;
    for (int64_t i = 0; i < x.n; i++)
        if (index[i] >= 0)
            y[index[i]] += x.data[i * x.inc];
}

void cpu_set_index(bu_device *device, int64_t *at, int64_t value)
{
    (void)device;
    *at = value;
}

void cpu_ratios(bu_device *device, bu_vector t, const double *x, const double *alpha,
                double tolerance)
{
    (void)device;
    for (int64_t i = 0; i < t.n; i++)
        t.data[i * t.inc] = alpha[i] > tolerance ? (x[i] > 0 ? x[i] : 0) / alpha[i] : INFINITY;
}

bu_minimum cpu_first_minimum(bu_device *device, bu_vector x)
{
    (void)device;
    bu_minimum least = {0, x.n ? x.data[0] : INFINITY};
    for (int64_t i = 1; i < x.n; i++)
        if (x.data[i] < least.value)
            least = (bu_minimum){i, x.data[i]};
    return least;
}

bu_pivot_size cpu_pivot_size(bu_device *device, bu_vector alpha, int64_t k)
{
    return (bu_pivot_size){alpha.data[k],
                           ((cpu_device *)device)->kernels->largest(alpha.data, alpha.n)};
}
