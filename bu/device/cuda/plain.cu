/* The small kernels that the engines and the schemes share. */
#include "bu/device/cuda/combine.cuh"

namespace
{

__global__ void fill_kernel(real_vector x, real value)
{
    const int64_t i = thread_x();
    if (i < x.n)
        x.data[i * x.inc] = value;
}

__device__ real edited(const bu_edit &e, int64_t i)
{
    if (e.has_exception && i == e.k)
        return e.at_k;
    if (e.kind == BU_FILL)
        return e.value;
    const real from = e.from.data[i * e.from.inc];
    return e.kind == BU_COPY    ? from
           : e.kind == BU_OMEGA ? -from / e.value
                                : e.to.data[i * e.to.inc] + e.value * from;
}

/* A row of blocks for each edit, and a thread an entry. */
__global__ void edit_kernel(bu_edits edits)
{
    const bu_edit e = edits.items[blockIdx.y];
    const int64_t i = thread_x();
    if (e.kind == BU_SET_INDEX && i == 0)
        *e.index = e.k;
    if (i >= e.to.n)
        return;
    const int64_t at = e.index ? e.index[i] : -1;
    if (!e.index)
        e.to.data[i * e.to.inc] = edited(e, i);
    else if (at >= 0 && e.kind == BU_GATHER)
        e.to.data[i] = e.from.data[at];
    else if (at >= 0)
        e.to.data[at] = e.from.data[i] + (e.kind == BU_SCATTER_ADD ? e.to.data[at] : 0);
}

__global__ void identity_kernel(real_matrix a)
{
    const int64_t j = thread_x();
    for (int64_t i = thread_y(); i < a.rows && j < a.cols; i += grid_height())
        a.data[i * a.ld + j] = i == j ? 1 : 0;
}

/* y = start + A^T x. With no start, y = A^T x. */
__global__ void __launch_bounds__(MATRIX_BLOCK, 2)
    combine_kernel(real_vector start, real_matrix a, real_vector x, real *y)
{
    const int64_t j = thread_x();
    const bool writes = threadIdx.y == 0 && j < a.cols;
    const real first = writes && start.n ? start.data[j * start.inc] : 0;
    const real sum = combine_tile(a, j, static_cast<unsigned>(a.rows), [=](int64_t i) {
        const real weight = x.data[i * x.inc];
        return term{weight, weight == 0 ? NO_ROW : static_cast<unsigned>(i)};
    });
    if (writes)
        y[j] = first + sum;
}

void fill(bu_device *device, real_vector x, real value)
{
    launch(device, "fill", fill_kernel, over_vector(x.n), x, value);
}

void edit(bu_device *device, const bu_edits *edits)
{
    int64_t longest = 0;
    for (const bu_edit *e = edits->items; e < edits->items + edits->count; e++)
        longest = max64(longest, e->kind == BU_SET_INDEX ? 1 : e->to.n);
    launch_shape shape = over_vector(longest);
    shape.grid.y = static_cast<unsigned>(edits->count);
    launch(device, "editing vectors", edit_kernel, shape, *edits);
}

void clear(bu_device *device, real_matrix a)
{
    const entered gpu(device);
    if (gpu && a.rows)
        queued(gpu,
               cudaMemsetAsync(a.data, 0, static_cast<size_t>(a.rows * a.ld) * sizeof(real),
                               gpu->queue),
               "clearing a matrix");
}

void identity(bu_device *device, real_matrix a)
{
    launch(device, "identity", identity_kernel, over_matrix(device, a), a);
}

void combine_rows(bu_device *device, real_matrix a, const real *x, real *y, bu_write write)
{
    launch(device, "combining rows", combine_kernel, over_tiles(a, a.cols),
           real_span(y, write == BU_ADD ? a.cols : 0), a, real_span(x, a.rows), y);
}

void read_line(bu_device *device, const bu_line *line, real *y)
{
    launch(device, "reading a line", combine_kernel, over_tiles(line->others, line->others.cols),
           line->stored, line->others, line->weights, y);
}

} // namespace

void add_plain_kernels(bu_arithmetic *ops)
{
    ops->fill = fill;
    ops->edit = edit;
    ops->clear = clear;
    ops->read_line = read_line;
    ops->identity = identity;
    ops->combine_rows = combine_rows;
}
