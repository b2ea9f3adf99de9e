/* For loops that the compiler is to vectorise. */
#ifndef BASE_VECTORS_H
#define BASE_VECTORS_H

#include <math.h>
#include <stdint.h>

/* Compiles a function for each instruction set. No sum in it may run across the lanes, since ranks
 * on different CPUs must get the same bits. The second is for functions that call fma(). */
#if defined(__x86_64__) && !defined(__SANITIZE_ADDRESS__)
#define WIDEST_VECTORS __attribute__((target_clones("avx512f", "avx2", "default")))
#if __GNUC__ >= 12 /* These levels also have the faster instructions for bits. */
#define WIDEST_FUSED_VECTORS                                                                       \
    __attribute__((target_clones("arch=x86-64-v4", "arch=x86-64-v3", "default")))
#else
#define WIDEST_FUSED_VECTORS __attribute__((target_clones("avx512f", "fma", "default")))
#endif
#else
#define WIDEST_VECTORS
#define WIDEST_FUSED_VECTORS
#endif

/* For a function that is to be compiled anew for each caller's constants and instruction set. */
#define ALWAYS_INLINE __attribute__((always_inline)) static inline

/* These compile to one instruction, which fmax and fmin do not. */
static inline double larger(double a, double b)
{
    return a > b ? a : b;
}
static inline double smaller(double a, double b)
{
    return a < b ? a : b;
}

static inline double largest_magnitude(const double *x, int64_t count)
{
    double largest = 0;
#pragma omp simd reduction(max : largest)
    for (int64_t i = 0; i < count; i++)
        largest = larger(fabs(x[i]), largest);
    return largest;
}

#endif
