/* The CPU device. Its memory is the host's, and every operation has finished when it returns. */
#ifndef BU_DEVICE_CPU_CPU_H
#define BU_DEVICE_CPU_CPU_H

#include "bu/device/cpu/kernels.h"
#include "bu/device/cpu/openblas.h"

typedef struct cpu_device {
    bu_device device;
    const cpu_kernels *kernels;
    double marks[BU_MARKS];
    bu_choice choice;
    int64_t reserved; /* the longest operand that the work space serves */
    nonzeros listed;  /* work space: the non-zeros of one vector */
    double *work;     /* work space: `work_stride` doubles for each thread */
    int64_t work_stride;
} cpu_device;

int cpu_threads(const bu_options *options);
bu_status cpu_open(const bu_options *options, bu_device **result, bu_error *error);

/* One thread's part of an operation. */
typedef struct chunk {
    int thread, threads;
    int64_t first, count; /* of the rows or columns that were split */
    double *work;
    const cpu_kernels *kernels;
} chunk;

/* Splits `length` rows or columns over the threads, always in the same way, so that a thread
 * finds its rows in its own cache. Runs on the caller alone if `elements` are too few to gain.
 * Returns the number of threads. */
int cpu_split(bu_device *device, int64_t length, double elements,
              void (*task)(const void *job, chunk part), const void *job);

enum { COPY_WAYS = 7 };

/* How the device's copy_way writes this matrix. */
writing cpu_writing(const bu_device *device, bu_matrix to);

/* Reserves work space; a failure is the device's. */
bool cpu_ensure_work(bu_device *device, int64_t length);

/* The table's entries: see bu/device/table.h. */
void cpu_fill(bu_device *device, bu_vector x, double value);
void cpu_copy(bu_device *device, bu_vector to, bu_vector from);
void cpu_axpy(bu_device *device, bu_vector y, double factor, const double *x);
void cpu_edit(bu_device *device, const bu_edits *edits);
void cpu_read_line(bu_device *device, const bu_line *line, double *y);

void cpu_price(bu_device *device, const bu_pricing *p);
void cpu_test_ratios(bu_device *device, const bu_ratio_test *t);
bu_choice cpu_read_choice(bu_device *device);
bu_pivot_size cpu_pivot_size(bu_device *device, bu_vector alpha, int64_t k);

void cpu_clear(bu_device *device, bu_matrix a);
void cpu_identity(bu_device *device, bu_matrix a);
void cpu_copy_matrix(bu_device *device, bu_matrix to, bu_matrix from);
void cpu_gemv(bu_device *device, bu_matrix a, const double *x, double *y, bu_write write);
void cpu_gemv_t(bu_device *device, bu_matrix a, const double *x, double *y, bu_write write);
void cpu_outer_product(bu_device *device, bu_matrix c, bu_matrix u, const double *v);
void cpu_geam(bu_device *device, bu_matrix c, bu_matrix a);
void cpu_rank_k(bu_device *device, bu_matrix a, bu_matrix u, bu_matrix v);

void cpu_gemm(bu_device *device, bu_matrix c, bu_matrix a, bu_matrix b);
void cpu_gemm_t(bu_device *device, bu_matrix c, bu_matrix a, bu_matrix b);
void cpu_ger(bu_device *device, bu_matrix a, const double *u, const double *v);
bu_status cpu_lu_reserve(bu_device *device, bu_matrix a, bu_error *error);
bool cpu_lu_factor(bu_device *device, bu_matrix a, int *swaps);
void cpu_lu_invert(bu_device *device, bu_inversion how, bu_matrix inverse, bu_matrix lu,
                   const int *swaps);

void cpu_omega(bu_device *device, bu_vector omega, const bu_exchange *pivot);
void cpu_by_columns(bu_device *device, bu_matrix a, const double *omega, int64_t k);
int cpu_column_blocks(bu_device *device, int64_t m, int64_t *sizes, bu_error *error);
void cpu_by_elements(bu_device *device, bu_matrix to, bu_matrix from, const double *row,
                     const bu_exchange *pivot);
void cpu_prepare(bu_device *device, bu_matrix a, double *row, double *omega,
                 const bu_exchange *pivot);
void cpu_rank1(bu_device *device, bu_matrix a, const double *u, const double *v);

#endif
