/* Matrix operations, split over the threads. */
#include <string.h>

#include "bu/device/cpu/arithmetic.h"

typedef struct job {
    real_matrix a, b, c;
    const real *x;
    nonzeros listed;
    real *y;
    writing how;
} job;

static double size_of(real_matrix a)
{
    return (double)a.rows * (double)a.cols;
}
static real_matrix own(real_matrix a, chunk part)
{
    return bu_rows(a, part.first, part.count);
}

static void clear_task(const void *context, chunk part)
{
    real_matrix a = own(((const job *)context)->a, part);
    memset(a.data, 0, (size_t)(a.rows * a.ld) * sizeof(real));
}

void cpu_clear(bu_device *device, real_matrix a)
{
    cpu_split(device, a.rows, size_of(a), clear_task, &(job){.a = a});
}

void cpu_identity(bu_device *device, real_matrix a)
{
    cpu_clear(device, a);
    cpu_fill(device, (real_vector){a.data, min64(a.rows, a.cols), a.ld + 1}, 1);
}

static bool is_whole_lines(real_matrix a)
{
    return a.ld % LINE == 0 && (uintptr_t)a.data % 64 == 0;
}

/* Which is the fastest depends on the CPU, and on whether the matrices fit its caches. Way 0 is
 * the C library's copy. */
writing cpu_writing(const bu_device *device, real_matrix to)
{
    static const writing ways[COPY_WAYS] = {{4, false}, {1, false}, {4, false}, {8, false},
                                            {1, true},  {4, true},  {8, true}};
    return ways[is_whole_lines(to) ? device->copy_way : 0];
}

static void library_copy_task(const void *context, chunk part)
{
    const job *j = context;
    real_matrix to = own(j->a, part), from = own(j->b, part);
    if (to.ld == from.ld)
        memcpy(to.data, from.data, (size_t)(to.rows * to.ld) * sizeof(real));
    else
        for (int64_t i = 0; i < to.rows; i++)
            cpu_copy(NULL, real_row(to, i), real_row(from, i));
}

static void copy_task(const void *context, chunk part)
{
    const job *j = context;
    part.kernels->copy(own(j->a, part), own(j->b, part), j->how);
}

void cpu_copy_matrix(bu_device *device, real_matrix to, real_matrix from)
{
    const bool by_kernel = device->copy_way && is_whole_lines(to) && is_whole_lines(from);
    cpu_split(device, to.rows, size_of(to), by_kernel ? copy_task : library_copy_task,
              &(job){.a = to, .b = from, .how = cpu_writing(device, to)});
}

static void outer_task(const void *context, chunk part)
{
    const job *j = context;
    part.kernels->outer(own(j->c, part), real_column(own(j->a, part), 0), j->x, j->how);
}

void cpu_outer_product(bu_device *device, real_matrix c, real_matrix u, const real *v)
{
    cpu_split(device, c.rows, size_of(c), outer_task,
              &(job){.a = u, .c = c, .x = v, .how = cpu_writing(device, c)});
}

static void geam_task(const void *context, chunk part)
{
    const job *j = context;
    part.kernels->add(own(j->c, part), own(j->a, part));
}

void cpu_geam(bu_device *device, real_matrix c, real_matrix a)
{
    cpu_split(device, c.rows, size_of(c), geam_task, &(job){.a = a, .c = c});
}

static void rank_k_task(const void *context, chunk part)
{
    const job *j = context;
    if (part.count)
        part.kernels->rank_k(own(j->a, part), bu_columns(j->b, part.first, part.count), j->c,
                             part.work);
}

void cpu_rank_k(bu_device *device, real_matrix a, real_matrix u, real_matrix v)
{
    cpu_split(device, a.rows, size_of(a) * (1 + (double)u.rows / 4), rank_k_task,
              &(job){.a = a, .b = u, .c = v});
}

/* Lists the non-zeros of x, and gives up once there are more than `most`. */
static nonzeros list_nonzeros(bu_device *device, real_vector x, int64_t most)
{
    const cpu_device *cpu = (cpu_device *)device;
    nonzeros listed = {0, cpu->listed_index, cpu->listed_value};
    for (int64_t i = 0; i < x.n && listed.count <= most; i++) {
        listed.index[listed.count] = i;
        listed.value[listed.count] = x.data[i];
        listed.count += x.data[i] != 0;
    }
    return listed;
}

static void dots_task(const void *context, chunk part)
{
    const job *j = context;
    if (j->x)
        part.kernels->dots(own(j->a, part), j->x, j->y + part.first);
    else
        part.kernels->sparse_dots(own(j->a, part), j->listed, j->y + part.first);
}

/* A gathered element costs a cache line and gets no prefetch: as much as this many streamed. */
enum { GATHER_COST = 2 * LINE };

void cpu_gemv(bu_device *device, real_matrix a, const real *x, real *y, bu_write write)
{
    if (write == BU_SET)
        cpu_fill(device, real_span(y, a.rows), 0);
    if (!cpu_ensure_work(device, a.cols))
        return;
    job j = {.a = a,
             .y = y,
             .listed = list_nonzeros(device, real_span(x, a.cols), a.cols / GATHER_COST)};
    if (j.listed.count == 0)
        return;
    if (j.listed.count > a.cols / GATHER_COST)
        j.x = x;
    double elements = j.x ? size_of(a) : (double)a.rows * (double)j.listed.count * GATHER_COST;
    cpu_split(device, a.rows, elements, dots_task, &j);
}

static void combine_columns_task(const void *context, chunk part)
{
    const job *j = context;
    part.kernels->combine(bu_columns(j->a, part.first, part.count), j->listed, j->y + part.first);
}

/* The first thread adds into y, and each other one into its own work space. */
static void combine_own_rows_task(const void *context, chunk part)
{
    const job *j = context;
    int64_t first = 0, end = j->listed.count;
    while (first < end && j->listed.index[first] < part.first)
        first++;
    while (first < end && j->listed.index[end - 1] >= part.first + part.count)
        end--;
    nonzeros mine = {end - first, j->listed.index + first, j->listed.value + first};
    if (part.thread > 0)
        cpu_fill(NULL, real_span(part.work, j->a.cols), 0);
    part.kernels->combine(j->a, mine, part.thread > 0 ? part.work : j->y);
}

/* Threads keep their own rows when the non-zeros are many. A few long rows are split by columns
 * instead, which balances the work and needs no partial sums. */
void cpu_gemv_t(bu_device *device, real_matrix a, const real *x, real *y, bu_write write)
{
    if (write == BU_SET)
        cpu_fill(device, real_span(y, a.cols), 0);
    if (!cpu_ensure_work(device, max64(a.rows, a.cols)))
        return;
    job j = {.a = a, .y = y, .listed = list_nonzeros(device, real_span(x, a.rows), a.rows)};
    double elements = (double)j.listed.count * (double)a.cols;
    if (j.listed.count * 4 < a.cols) {
        cpu_split(device, a.cols, elements, combine_columns_task, &j);
        return;
    }
    int threads = cpu_split(device, a.rows, elements, combine_own_rows_task, &j);
    for (int thread = 1; thread < threads; thread++)
        cpu_axpy(device, real_span(y, a.cols), 1, work_of(device, thread));
}
