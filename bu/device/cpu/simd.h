/* The widest vector of the instruction set that the including file is compiled for. */
#ifndef BU_DEVICE_CPU_SIMD_H
#define BU_DEVICE_CPU_SIMD_H

#include <stdbool.h>
#include <stdint.h>
#ifdef __x86_64__
#include <immintrin.h>
#endif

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

/* A streaming store goes past the cache, and so spares reading the line that it replaces. It needs
 * an aligned address, and end_streaming before another thread reads the result. */
INLINE void write_out(double *to, vec value, bool streams)
{
    if (!streams) {
        store(to, value);
        return;
    }
#if defined(__AVX512F__)
    _mm512_stream_pd(to, value);
#elif defined(__AVX2__)
    _mm256_stream_pd(to, value);
#elif defined(__x86_64__)
    _mm_stream_pd(to, value);
#else
    store(to, value);
#endif
}

INLINE void end_streaming(void)
{
#ifdef __x86_64__
    _mm_sfence();
#endif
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
