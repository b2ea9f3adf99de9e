/* The two limits of a device, measured: how fast it copies, and how fast it multiplies.
 * Each is NaN if it cannot be measured: on the emulator, or for want of memory. */
#ifndef RUNS_YARDSTICK_H
#define RUNS_YARDSTICK_H

#include "runs/plan.h"

/* The median seconds of one copy of an m by m matrix, on the plan's device with the setting's
 * threads. Beyond 1 GB, where no cache matters, that much is copied and the time scaled up. */
double measure_copy(const plan *p, const setting *s, int64_t m);

/* The best GFLOP/s of the BLAS's gemm and of our own rank-K product, at orders up to m. */
double measure_gemm(const plan *p, const setting *s, int64_t m);

#endif
