/* NVTX ranges, only counted. */
#ifndef TESTS_EMULATOR_NVTX_H
#define TESTS_EMULATOR_NVTX_H

#pragma GCC visibility push(default)
void nvtxRangePushA(const char *name);
void nvtxRangePop();
#pragma GCC visibility pop

#endif
