/* Theoretical occupancy, by the toolkit's own calculator, which needs no GPU. */
#include <math.h>

#include "nvprof/kernels.h"

#ifdef BU_HAS_OCCUPANCY
#include <cuda_occupancy.h>

/* Threads and KiB of shared memory a multiprocessor, and the KiB that one block may opt in to. */
static const struct {
    int architecture, threads, shared, opt_in;
} cards[] = {{.architecture = 50, .threads = 2048, .shared = 64, .opt_in = 48},
             {.architecture = 52, .threads = 2048, .shared = 96, .opt_in = 48},
             {.architecture = 60, .threads = 2048, .shared = 64, .opt_in = 48},
             {.architecture = 61, .threads = 2048, .shared = 96, .opt_in = 48},
             {.architecture = 70, .threads = 2048, .shared = 96, .opt_in = 96},
             {.architecture = 75, .threads = 1024, .shared = 64, .opt_in = 64},
             {.architecture = 80, .threads = 2048, .shared = 164, .opt_in = 163},
             {.architecture = 86, .threads = 1536, .shared = 100, .opt_in = 99},
             {.architecture = 87, .threads = 1536, .shared = 164, .opt_in = 163},
             {.architecture = 89, .threads = 1536, .shared = 100, .opt_in = 99},
             {.architecture = 90, .threads = 2048, .shared = 228, .opt_in = 227},
             {.architecture = 100, .threads = 2048, .shared = 228, .opt_in = 227},
             {.architecture = 103, .threads = 2048, .shared = 228, .opt_in = 227},
             {.architecture = 110, .threads = 1536, .shared = 228, .opt_in = 227},
             {.architecture = 120, .threads = 1536, .shared = 100, .opt_in = 99},
             {.architecture = 121, .threads = 1536, .shared = 100, .opt_in = 99}};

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
