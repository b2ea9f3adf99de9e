/* The widest vector of the instruction set that the including file is compiled for. */
#ifndef BU_DEVICE_CPU_SIMD_H
#define BU_DEVICE_CPU_SIMD_H

#include <stdbool.h>
#include <stdint.h>
#ifdef __x86_64__
#include <immintrin.h>
#endif

#include "bu/device/real.h"

#if defined(__AVX512F__)
enum { LANES = 64 / sizeof(real), REGISTERS = 32 };
#elif defined(__AVX2__)
enum { LANES = 32 / sizeof(real), REGISTERS = 16 };
#else
enum { LANES = 16 / sizeof(real), REGISTERS = 16 };
#endif

typedef real vec
    __attribute__((vector_size(LANES * sizeof(real)), aligned(sizeof(real)), may_alias));

/* For loops over a constant `count`, which must unroll so that their arrays stay in registers. */
#define INLINE static inline __attribute__((always_inline))
#define UNROLL _Pragma("GCC unroll 8")

INLINE vec load(const real *from)
{
    return *(const vec *)from;
}
INLINE void store(real *to, vec value)
{
    *(vec *)to = value;
}

/* A streaming store goes past the cache, and so spares reading the line that it replaces. It needs
 * an aligned address, and end_streaming before another thread reads the result. */
INLINE void write_out(real *to, vec value, bool streams)
{
    if (!streams) {
        store(to, value);
        return;
    }
#if defined(__AVX512F__)
    _mm512_stream_si512((void *)to, (__m512i)value);
#elif defined(__AVX2__)
    _mm256_stream_si256((void *)to, (__m256i)value);
#elif defined(__x86_64__)
    _mm_stream_si128((void *)to, (__m128i)value);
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

INLINE real sum_lanes(vec value)
{
    real sum = 0;
#pragma omp simd reduction(+ : sum)
    for (int lane = 0; lane < LANES; lane++)
        sum += value[lane];
    return sum;
}

#endif
