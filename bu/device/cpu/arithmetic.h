/* The CPU's operations on vectors and matrices, and how they share out their work. */
#ifndef BU_DEVICE_CPU_ARITHMETIC_H
#define BU_DEVICE_CPU_ARITHMETIC_H

#include "bu/device/cpu/cpu.h"
#include "bu/device/cpu/kernels.h"

const cpu_kernels *kernels_of(const bu_device *device) REAL_SYMBOL(kernels_of);

static inline real *work_of(const bu_device *device, int thread)
{
    const cpu_device *cpu = (const cpu_device *)device;
    return (void *)(cpu->work + thread * cpu->work_bytes);
}

/* One thread's part of an operation. */
typedef struct chunk {
    int thread, threads;
    int64_t first, count; /* of the rows or columns that were split */
    real *work;
    const cpu_kernels *kernels;
} chunk;

/* Splits `length` rows or columns over the threads, always in the same way, so that a thread
 * finds its rows in its own cache. Runs on the caller alone if `elements` are too few to gain.
 * Returns the number of threads. */
int cpu_split(bu_device *device, int64_t length, double elements,
              void (*task)(const void *job, chunk part), const void *job) REAL_SYMBOL(cpu_split);

enum { COPY_WAYS = 7 };

/* How the device's copy_way writes this matrix. */
writing cpu_writing(const bu_device *device, real_matrix to) REAL_SYMBOL(cpu_writing);

/* The table's entries: see bu/device/arithmetic.h. */
void cpu_fill(bu_device *device, real_vector x, real value) REAL_SYMBOL(cpu_fill);
void cpu_copy(bu_device *device, real_vector to, real_vector from) REAL_SYMBOL(cpu_copy);
void cpu_axpy(bu_device *device, real_vector y, real factor, const real *x) REAL_SYMBOL(cpu_axpy);
void cpu_edit(bu_device *device, const bu_edits *edits) REAL_SYMBOL(cpu_edit);
void cpu_read_line(bu_device *device, const bu_line *line, real *y) REAL_SYMBOL(cpu_read_line);

void cpu_clear(bu_device *device, real_matrix a) REAL_SYMBOL(cpu_clear);
void cpu_identity(bu_device *device, real_matrix a) REAL_SYMBOL(cpu_identity);
void cpu_copy_matrix(bu_device *device, real_matrix to, real_matrix from)
    REAL_SYMBOL(cpu_copy_matrix);
void cpu_gemv(bu_device *device, real_matrix a, const real *x, real *y, bu_write write)
    REAL_SYMBOL(cpu_gemv);
void cpu_gemv_t(bu_device *device, real_matrix a, const real *x, real *y, bu_write write)
    REAL_SYMBOL(cpu_gemv_t);
void cpu_outer_product(bu_device *device, real_matrix c, real_matrix u, const real *v)
    REAL_SYMBOL(cpu_outer_product);
void cpu_geam(bu_device *device, real_matrix c, real_matrix a) REAL_SYMBOL(cpu_geam);
void cpu_rank_k(bu_device *device, real_matrix a, real_matrix u, real_matrix v)
    REAL_SYMBOL(cpu_rank_k);

void cpu_gemm(bu_device *device, real_matrix c, real_matrix a, real_matrix b) REAL_SYMBOL(cpu_gemm);
void cpu_gemm_t(bu_device *device, real_matrix c, real_matrix a, real_matrix b)
    REAL_SYMBOL(cpu_gemm_t);
void cpu_ger(bu_device *device, real_matrix a, const real *u, const real *v) REAL_SYMBOL(cpu_ger);

void cpu_omega(bu_device *device, real_vector omega, const real_exchange *pivot)
    REAL_SYMBOL(cpu_omega);
void cpu_by_columns(bu_device *device, real_matrix a, const real *omega, int64_t k)
    REAL_SYMBOL(cpu_by_columns);
bu_status cpu_allow_columns(bu_device *device, int64_t m, bu_error *error)
    REAL_SYMBOL(cpu_allow_columns);
int cpu_column_blocks(bu_device *device, int64_t m, int64_t *sizes) REAL_SYMBOL(cpu_column_blocks);
void cpu_by_partial_columns(bu_device *device, real_matrix a, const real *omega, const real *row,
                            int64_t rows) REAL_SYMBOL(cpu_by_partial_columns);
void cpu_by_elements(bu_device *device, real_matrix to, real_matrix from, const real *row,
                     const real_exchange *pivot, bu_element_order order)
    REAL_SYMBOL(cpu_by_elements);
void cpu_prepare(bu_device *device, real_matrix a, real *row, real *omega,
                 const real_exchange *pivot) REAL_SYMBOL(cpu_prepare);
void cpu_rank1(bu_device *device, real_matrix a, const real *u, const real *v)
    REAL_SYMBOL(cpu_rank1);

#endif
