/* Compiled once for each instruction set. */
#include "solve/barrier/sweep.h"

#include "bu/device/cpu/simd.h"

enum { TOGETHER = 4 }; /* lines that share the loads of u and of the sum */

INLINE vec widen(const float *from)
{
#if defined(__AVX512F__)
    return _mm512_cvtps_pd(_mm256_load_ps(from));
#elif defined(__AVX2__)
    return _mm256_cvtps_pd(_mm_load_ps(from));
#else
    return (vec){from[0], from[1]};
#endif
}

INLINE void take_dots(const lines *w, sweep s, const int32_t *listed, const int32_t *next,
                      int count)
{
    vec sum[TOGETHER][2] = {0};
    for (int64_t at = 0; at < w->ld; at += 2 * (int64_t)LANES) {
        UNROLL for (int k = 0; k < count; k++)
        {
            __builtin_prefetch(line_of(w, next[k]) + at);
            UNROLL for (int64_t half = 0; half < 2; half++) sum[k][half] +=
                widen(line_of(w, listed[k]) + at + half * LANES) * load(s.u + at + half * LANES);
        }
    }
    UNROLL for (int k = 0; k < count; k++) s.dots[listed[k]] = sum_lanes(sum[k][0] + sum[k][1]);
}

INLINE double factor_of(sweep s, int32_t l)
{
    return (s.base ? s.base[l] : 0) + (s.u && s.weight ? s.weight[l] * s.dots[l] : 0);
}

static void take_sparse(const lines *w, sweep s, int32_t l)
{
    if (s.u) {
        double dot = 0;
        for (int64_t t = w->start[l]; t < w->start[l + 1]; t++)
            dot += w->entries[t] * s.u[w->index[t]];
        s.dots[l] = dot;
    }
    const double factor = factor_of(s, l);
    for (int64_t t = w->start[l]; s.sum && t < w->start[l + 1]; t++)
        s.sum[w->index[t]] += factor * w->entries[t];
}

INLINE void add_up(const lines *w, sweep s, const int32_t *listed, int count)
{
    double factor[TOGETHER];
    const float *line[TOGETHER];
    UNROLL for (int k = 0; k < count; k++)
    {
        factor[k] = factor_of(s, listed[k]);
        line[k] = line_of(w, listed[k]);
    }
#pragma GCC unroll 2
    for (int64_t at = 0, end = w->ld; at < end; at += LANES) {
        vec sum = load(s.sum + at);
        UNROLL for (int k = 0; k < count; k++) sum += factor[k] * widen(line[k] + at);
        store(s.sum + at, sum);
    }
}

INLINE void take(const lines *w, sweep s, int64_t first, int count)
{
    if (s.u)
        take_dots(w, s, s.lines + first, s.lines + min64(first + count, s.count - count), count);
    if (s.sum)
        add_up(w, s, s.lines + first, count);
}

void SWEEP(const lines *w, sweep s)
{
    int64_t first = 0;
    for (; w->start && first < s.count; first++)
        take_sparse(w, s, s.lines[first]);
    for (; first + TOGETHER <= s.count; first += TOGETHER)
        take(w, s, first, TOGETHER);
    for (; first < s.count; first++)
        take(w, s, first, 1);
}
