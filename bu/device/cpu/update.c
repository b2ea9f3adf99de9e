/* The update kernels of Shah et al., with the CPU's threads in the place of the GPU's. */
#include <string.h>

#include "bu/device/cpu/arithmetic.h"

typedef struct job {
    real_matrix a, from;
    const real *omega, *row;
    const real_exchange *pivot;
    int64_t k, strip, part_rows;
    bu_element_order order;
    writing how;
} job;

static void split_rows(bu_device *device, void (*task)(const void *, chunk), const job *j)
{
    cpu_split(device, j->a.rows, (double)j->a.rows * (double)j->a.cols, task, j);
}

void cpu_omega(bu_device *device, real_vector omega, const real_exchange *pivot)
{
    kernels_of(device)->omega(omega, pivot);
}

void cpu_prepare(bu_device *device, real_matrix a, real *row, real *omega,
                 const real_exchange *pivot)
{
    cpu_copy(device, real_span(row, a.cols), real_row(a, pivot->k));
    cpu_fill(device, real_row(a, pivot->k), 0);
    cpu_omega(device, real_span(omega, a.rows), pivot);
}

static void rank1_task(const void *context, chunk part)
{
    const job *j = context;
    part.kernels->rank1(bu_rows(j->a, part.first, part.count), j->omega + part.first, j->row);
}

void cpu_rank1(bu_device *device, real_matrix a, const real *u, const real *v)
{
    split_rows(device, rank1_task, &(job){.a = a, .omega = u, .row = v});
}

static void elements_task(const void *context, chunk part)
{
    const job *j = context;
    real_exchange pivot = {.k = j->pivot->k - part.first,
                           .theta = j->pivot->theta,
                           .alpha = j->pivot->alpha + part.first};
    part.kernels->elements(bu_rows(j->a, part.first, part.count),
                           bu_rows(j->from, part.first, part.count), j->row, &pivot, j->order,
                           j->how);
}

void cpu_by_elements(bu_device *device, real_matrix to, real_matrix from, const real *row,
                     const real_exchange *pivot, bu_element_order order)
{
    const writing how =
        to.data == from.data ? (writing){WRITE_ROWS, false} : cpu_writing(device, to);
    split_rows(
        device, elements_task,
        &(job){.a = to, .from = from, .row = row, .pivot = pivot, .order = order, .how = how});
}

/* A thread takes its columns a strip at a time, with its own copy of omega: the rows above k, the
 * rows below it, and then row k, which all of them read. */
static void columns_task(const void *context, chunk part)
{
    const job *j = context;
    const int64_t k = j->k, below = j->a.rows - k - 1, end = part.first + part.count;
    real *omega = memcpy(part.work, j->omega, (size_t)j->a.rows * sizeof(real));
    for (int64_t first = part.first; first < end; first += j->strip) {
        real_matrix strip = bu_columns(j->a, first, min64(j->strip, end - first));
        real *row = real_row(strip, k).data;
        part.kernels->rank1(bu_rows(strip, 0, k), omega, row);
        if (below)
            part.kernels->rank1(bu_rows(strip, k + 1, below), omega + k + 1, row);
        for (int64_t c = 0; c < strip.cols; c++)
            row[c] *= omega[k];
    }
}

static int64_t strip_width(const bu_device *device, real_matrix a)
{
    return min64(device->block_size ? device->block_size : a.cols, a.cols);
}

void cpu_by_columns(bu_device *device, real_matrix a, const real *omega, int64_t k)
{
    if (!cpu_ensure_work(device, a.rows))
        return;
    job j = {.a = a, .omega = omega, .k = k, .strip = strip_width(device, a)};
    cpu_split(device, a.cols, (double)a.rows * (double)a.cols, columns_task, &j);
}

bu_status cpu_allow_columns(bu_device *device, int64_t m, bu_error *error)
{
    (void)device;
    (void)m;
    (void)error;
    return BU_OK;
}

/* A thread's whole share of the columns, and narrower strips whose row k stays in the L1 cache. */
int cpu_column_blocks(bu_device *device, int64_t m, int64_t *sizes)
{
    int count = 0;
    sizes[count++] = round_up((m + device->threads - 1) / device->threads, LINE);
    for (int64_t lines = 64; lines <= 256 && lines * LINE < sizes[0]; lines *= 2)
        sizes[count++] = lines * LINE;
    return count;
}

/* A thread takes its own rows, a part at a time. It copies that part of omega, and goes down each
 * strip with it. */
static void partial_columns_task(const void *context, chunk own)
{
    const job *j = context;
    for (int64_t top = own.first, end = top + own.count; top < end; top += j->part_rows) {
        const real_matrix part = bu_rows(j->a, top, min64(j->part_rows, end - top));
        const real *omega = memcpy(own.work, j->omega + top, (size_t)part.rows * sizeof(real));
        for (int64_t first = 0; first < part.cols; first += j->strip)
            own.kernels->rank1(bu_columns(part, first, min64(j->strip, part.cols - first)), omega,
                               j->row + first);
    }
}

void cpu_by_partial_columns(bu_device *device, real_matrix a, const real *omega, const real *row,
                            int64_t rows)
{
    enum { USUAL_ROWS = 256 };
    rows = min64(rows ? rows : USUAL_ROWS, a.rows);
    if (cpu_ensure_work(device, rows))
        split_rows(device, partial_columns_task,
                   &(job){.a = a,
                          .omega = omega,
                          .row = row,
                          .strip = strip_width(device, a),
                          .part_rows = rows});
}
