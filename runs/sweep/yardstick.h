/* The two limits of a device, measured: how fast it copies, and how fast it multiplies.
 * Each is NaN if it cannot be measured: on the emulator, or for want of memory. */
#ifndef RUNS_SWEEP_YARDSTICK_H
#define RUNS_SWEEP_YARDSTICK_H

#include "bu/device/table.h"

/* The median seconds of the device's best copy of an m by m matrix. Beyond `most_bytes`, where no
 * cache should matter, that much is copied and the time scaled up. */
double measure_copy(bu_device *device, int64_t m, double most_bytes);

/* The median GFLOP/s of the BLAS's gemm or of our own rank-K product, whichever is the faster, at
 * orders up to m. */
double measure_gemm(bu_device *device, int64_t m);

/* The same for floats. */
double measure_copy_single(bu_device *device, int64_t m, double most_bytes);
double measure_gemm_single(bu_device *device, int64_t m);

#endif
