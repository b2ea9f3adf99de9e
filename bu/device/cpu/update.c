/* The update kernels of Shah et al., with the CPU's threads in the place of the GPU's. */
#include <string.h>

#include "bu/device/cpu/cpu.h"

typedef struct job {
    bu_matrix a, from;
    const double *omega, *row;
    const bu_exchange *pivot;
    int64_t k, strip;
    writing how;
} job;

static void split_rows(bu_device *device, void (*task)(const void *, chunk), const job *j)
{
    cpu_split(device, j->a.rows, (double)j->a.rows * (double)j->a.cols, task, j);
}

void cpu_omega(bu_device *device, bu_vector omega, const bu_exchange *pivot)
{
    ((cpu_device *)device)->kernels->omega(omega, pivot);
}

void cpu_prepare(bu_device *device, bu_matrix a, double *row, double *omega,
                 const bu_exchange *pivot)
{
    cpu_copy(device, bu_span(row, a.cols), bu_row(a, pivot->k));
    cpu_fill(device, bu_row(a, pivot->k), 0);
    cpu_omega(device, bu_span(omega, a.rows), pivot);
}

static void rank1_task(const void *context, chunk part)
{
    const job *j = context;
    part.kernels->rank1(bu_rows(j->a, part.first, part.count), j->omega + part.first, j->row);
}

void cpu_rank1(bu_device *device, bu_matrix a, const double *u, const double *v)
{
    split_rows(device, rank1_task, &(job){.a = a, .omega = u, .row = v});
}

static void elements_task(const void *context, chunk part)
{
    const job *j = context;
    bu_exchange pivot = {.k = j->pivot->k - part.first,
                         .theta = j->pivot->theta,
                         .alpha = j->pivot->alpha + part.first};
    part.kernels->elements(bu_rows(j->a, part.first, part.count),
                           bu_rows(j->from, part.first, part.count), j->row, &pivot, j->how);
}

void cpu_by_elements(bu_device *device, bu_matrix to, bu_matrix from, const double *row,
                     const bu_exchange *pivot)
{
    const writing how =
        to.data == from.data ? (writing){WRITE_ROWS, false} : cpu_writing(device, to);
    split_rows(device, elements_task,
               &(job){.a = to, .from = from, .row = row, .pivot = pivot, .how = how});
}

/* A thread takes its columns a strip at a time, with its own copy of omega: the rows above k, the
 * rows below it, and then row k, which all of them read. */
static void columns_task(const void *context, chunk part)
{
    const job *j = context;
    const int64_t k = j->k, below = j->a.rows - k - 1, end = part.first + part.count;
    double *omega = memcpy(part.work, j->omega, (size_t)j->a.rows * sizeof(double));
    for (int64_t first = part.first; first < end; first += j->strip) {
        bu_matrix strip = bu_columns(j->a, first, min64(j->strip, end - first));
        double *row = bu_row(strip, k).data;
        part.kernels->rank1(bu_rows(strip, 0, k), omega, row);
        if (below)
            part.kernels->rank1(bu_rows(strip, k + 1, below), omega + k + 1, row);
        for (int64_t c = 0; c < strip.cols; c++)
            row[c] *= omega[k];
    }
}

void cpu_by_columns(bu_device *device, bu_matrix a, const double *omega, int64_t k)
{
    if (!cpu_ensure_work(device, a.rows))
        return;
    job j = {.a = a,
             .omega = omega,
             .k = k,
             .strip = min64(device->block_size ? device->block_size : a.cols, a.cols)};
    cpu_split(device, a.cols, (double)a.rows * (double)a.cols, columns_task, &j);
}

/* A thread's whole share of the columns, and narrower strips whose row k stays in the L1 cache. */
int cpu_column_blocks(bu_device *device, int64_t m, int64_t *sizes, bu_error *error)
{
    (void)error;
    int count = 0;
    sizes[count++] = round_up((m + device->threads - 1) / device->threads, 8);
    for (int64_t width = 512; width <= 2048 && width < sizes[0]; width *= 2)
        sizes[count++] = width;
    return count;
}
