/* Theoretical occupancy, by the toolkit's own calculator, which needs no GPU. */
#include <math.h>

#include "nvprof/kernels.h"

#ifdef BU_HAS_OCCUPANCY
#include <cuda_occupancy.h>

/* Threads and KiB of shared memory a multiprocessor, and the KiB that one block may opt in to. */
static const struct {
    int architecture, threads, shared, opt_in;
} cards[] = {
    {50, 2048, 64, 48},    {52, 2048, 96, 48},    {60, 2048, 64, 48},   {61, 2048, 96, 48},
    {70, 2048, 96, 96},    {75, 1024, 64, 64},    {80, 2048, 164, 163}, {86, 1536, 100, 99},
    {87, 1536, 164, 163},  {89, 1536, 100, 99},   {90, 2048, 228, 227}, {100, 2048, 228, 227},
    {103, 2048, 228, 227}, {110, 1536, 228, 227}, {120, 1536, 100, 99}, {121, 1536, 100, 99}};

double theoretical_occupancy(int architecture, kernel_facts facts, int block,
                             int64_t dynamic_shared_bytes)
{
    int c = 0;
    while (c < COUNT(cards) && cards[c].architecture != architecture)
        c++;
    if (c == COUNT(cards))
        return NAN;
    const cudaOccDeviceProp card = {.computeMajor = architecture / 10,
                                    .computeMinor = architecture % 10,
                                    .maxThreadsPerBlock = 1024,
                                    .maxThreadsPerMultiprocessor = cards[c].threads,
                                    .regsPerBlock = 1 << 16,
                                    .regsPerMultiprocessor = 1 << 16,
                                    .warpSize = 32,
                                    .sharedMemPerBlock = 48 << 10,
                                    .sharedMemPerMultiprocessor = (size_t)cards[c].shared << 10,
                                    .numSms = 1,
                                    .sharedMemPerBlockOptin = (size_t)cards[c].opt_in << 10,
                                    .reservedSharedMemPerBlock = architecture >= 80 ? 1024 : 0};
    const cudaOccFuncAttributes kernel = {.maxThreadsPerBlock = 1024,
                                          .numRegs = facts.registers,
                                          .sharedSizeBytes = (size_t)facts.shared_bytes,
                                          .shmemLimitConfig = FUNC_SHMEM_LIMIT_OPTIN,
                                          .maxDynamicSharedSizeBytes = card.sharedMemPerBlockOptin,
                                          .numBlockBarriers = 1};
    const cudaOccDeviceState state = {CACHE_PREFER_NONE, SHAREDMEM_CARVEOUT_DEFAULT};
    cudaOccResult result;
    if ((size_t)dynamic_shared_bytes > card.sharedMemPerBlockOptin)
        return 0;
    if (cudaOccMaxActiveBlocksPerMultiprocessor(&result, &card, &kernel, &state, block,
                                                (size_t)dynamic_shared_bytes) != CUDA_OCC_SUCCESS)
        return NAN;
    return (double)(result.activeBlocksPerMultiprocessor * round_up(block, card.warpSize)) /
           cards[c].threads;
}
#else
double theoretical_occupancy(int architecture, kernel_facts facts, int block,
                             int64_t dynamic_shared_bytes)
{
    (void)architecture;
    (void)facts;
    (void)block;
    (void)dynamic_shared_bytes;
    return NAN;
}
#endif
