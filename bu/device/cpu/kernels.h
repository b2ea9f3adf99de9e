/* The CPU's inner loops, each on one thread. kernels.c is compiled once for each instruction set.
 */
#ifndef BU_DEVICE_CPU_KERNELS_H
#define BU_DEVICE_CPU_KERNELS_H

#include "bu/device/table.h"

/* The non-zeros of a vector, in ascending order. */
typedef struct nonzeros {
    int64_t count;
    int64_t *index;
    double *value;
} nonzeros;

enum { WRITE_ROWS = 8 }; /* that an update in place rewrites side by side */

/* Doubles of work space, aligned to a cache line, that rank_k needs. */
enum { RANK_K_WORK = 72 * 1024 };

/* How a matrix is written whose old entries do not matter. */
typedef struct writing {
    int rows;     /* side by side: 1, 4 or 8 */
    bool streams; /* past the cache; the rows must start on cache lines */
} writing;

typedef struct cpu_kernels {
    const char *name;
    /* y += A x, from the last row to the first. Updates run the other way, so that each pass
     * starts on the rows that the one before left in the cache. */
    void (*dots)(bu_matrix a, const double *x, double *y);
    void (*sparse_dots)(bu_matrix a, nonzeros x, double *y);
    void (*combine)(bu_matrix a, nonzeros x, double *y); /* y += A^T x */
    void (*copy)(bu_matrix to, bu_matrix from, writing how);
    void (*outer)(bu_matrix c, bu_vector u, const double *v, writing how); /* C = u v^T */
    void (*add)(bu_matrix c, bu_matrix a);
    void (*rank1)(bu_matrix a, const double *u, const double *v);
    /* Eq. (15) on some rows; pivot->k and pivot->alpha count from the first of them. */
    void (*elements)(bu_matrix to, bu_matrix from, const double *row, const bu_exchange *pivot,
                     writing how);
    void (*omega)(bu_vector omega, const bu_exchange *pivot);
    double (*largest)(const double *x, int64_t n); /* max |x[i]|, or NaN if any is not finite */
    void (*rank_k)(bu_matrix a, bu_matrix u, bu_matrix v, double *work);
} cpu_kernels;

extern const cpu_kernels kernels_portable, kernels_avx2, kernels_avx512;

#endif
