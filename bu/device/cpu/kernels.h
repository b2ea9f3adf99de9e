/* The CPU's inner loops, each on one thread. kernels.c is compiled once for each instruction set
 * and precision.
 */
#ifndef BU_DEVICE_CPU_KERNELS_H
#define BU_DEVICE_CPU_KERNELS_H

#include "bu/device/table.h"

/* The non-zeros of a vector, in ascending order. */
typedef struct nonzeros {
    int64_t count;
    int64_t *index;
    real *value;
} nonzeros;

enum { WRITE_ROWS = 8 }; /* that an update in place rewrites side by side */

/* Of the work space, aligned to a cache line, that rank_k needs. */
enum { RANK_K_BYTES = 576 * 1024 };

/* How a matrix is written whose old entries do not matter. */
typedef struct writing {
    int rows;     /* side by side: 1, 4 or 8 */
    bool streams; /* past the cache; the rows must start on cache lines */
} writing;

typedef struct cpu_kernels {
    /* y += A x, from the last row to the first. Updates run the other way, so that each pass
     * starts on the rows that the one before left in the cache. */
    void (*dots)(real_matrix a, const real *x, real *y);
    void (*sparse_dots)(real_matrix a, nonzeros x, real *y);
    void (*combine)(real_matrix a, nonzeros x, real *y); /* y += A^T x */
    void (*copy)(real_matrix to, real_matrix from, writing how);
    void (*outer)(real_matrix c, real_vector u, const real *v, writing how); /* C = u v^T */
    void (*add)(real_matrix c, real_matrix a);
    void (*rank1)(real_matrix a, const real *u, const real *v);
    /* Eq. (15) or (17) on some rows; pivot->k and pivot->alpha count from the first of them. */
    void (*elements)(real_matrix to, real_matrix from, const real *row, const real_exchange *pivot,
                     bu_element_order order, writing how);
    void (*omega)(real_vector omega, const real_exchange *pivot);
    real (*largest)(const real *x, int64_t n); /* max |x[i]|, or NaN if any is not finite */
    void (*rank_k)(real_matrix a, real_matrix u, real_matrix v, real *work);
} cpu_kernels;

extern const cpu_kernels REAL_NAME(kernels_portable), REAL_NAME(kernels_avx2),
    REAL_NAME(kernels_avx512);

#endif
