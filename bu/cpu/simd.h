/* The widest vector of the instruction set that the including file is compiled for. */
#ifndef BU_CPU_SIMD_H
#define BU_CPU_SIMD_H

#include <stdint.h>

#if defined(__AVX512F__)
enum { LANES = 8, REGISTERS = 32 };
#elif defined(__AVX2__)
enum { LANES = 4, REGISTERS = 16 };
#else
enum { LANES = 2, REGISTERS = 16 };
#endif

enum { LINE = 8 }; /* doubles in a cache line */

typedef double vec __attribute__((vector_size(LANES * sizeof(double)), aligned(8), may_alias));

/* For loops over a constant `count`, which must unroll so that their arrays stay in registers. */
#define INLINE static inline __attribute__((always_inline))
#define UNROLL _Pragma("GCC unroll 8")

INLINE vec load(const double *from)
{
    return *(const vec *)from;
}
INLINE void store(double *to, vec value)
{
    *(vec *)to = value;
}

INLINE double sum_lanes(vec value)
{
    double sum = 0;
#pragma omp simd reduction(+ : sum)
    for (int lane = 0; lane < LANES; lane++)
        sum += value[lane];
    return sum;
}

#endif
