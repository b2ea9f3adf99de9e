/* The CPU device. Its memory is the host's, and every operation has finished when it returns. */
#ifndef BU_DEVICE_CPU_CPU_H
#define BU_DEVICE_CPU_CPU_H

#include "bu/device/cpu/openblas.h"
#include "bu/device/table.h"

typedef enum kernel_set { KERNELS_AUTO, AVX512, AVX2, PORTABLE, KERNEL_SETS } kernel_set;

typedef struct cpu_device {
    bu_device device;
    kernel_set kernels;
    double marks[BU_MARKS];
    bu_choice choice;
    /* Work space, in either precision: */
    int64_t reserved;      /* the longest operand that it serves */
    int64_t *listed_index; /* the non-zeros of one vector */
    void *listed_value;
    char *work; /* `work_bytes` for each thread */
    int64_t work_bytes;
} cpu_device;

int cpu_threads(const bu_options *options);
bu_status cpu_open(const bu_options *options, bu_device **result, bu_error *error);

/* Reserves work space; a failure is the device's. */
bool cpu_ensure_work(bu_device *device, int64_t length);

/* The table's entries: see bu/device/table.h. */
void cpu_price(bu_device *device, const bu_pricing *p);
void cpu_test_ratios(bu_device *device, const bu_ratio_test *t);
bu_choice cpu_read_choice(bu_device *device);
bu_pivot_size cpu_pivot_size(bu_device *device, bu_vector alpha, int64_t k);

bu_status cpu_lu_reserve(bu_device *device, bu_matrix a, bu_error *error);
bool cpu_lu_factor(bu_device *device, bu_matrix a, int *swaps);
void cpu_lu_invert(bu_device *device, bu_inversion how, bu_matrix inverse, bu_matrix lu,
                   const int *swaps);

extern const struct arithmetic_table cpu_arithmetic;
extern const struct arithmetic_table_single cpu_arithmetic_single;

#endif
