/* A strict stand-in for the CUDA runtime, cuBLAS and cuSOLVER, for tests only. It runs the
 * module's own sources on the host, and punishes what a GPU would, or might. */
#ifndef TESTS_EMULATOR_EMULATOR_H
#define TESTS_EMULATOR_EMULATOR_H

#include <stdbool.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif
#pragma GCC visibility push(default)

typedef struct emulated_card {
    const char *name;
    int major, minor;
    int shared_bytes, shared_bytes_with_opt_in;
    int64_t memory_bytes; /* also from $BU_EMULATOR_MEMORY */
    int multiprocessors, threads_a_multiprocessor;
} emulated_card;

extern const emulated_card emulated_gtx_960, emulated_rtx_3090;

/* The order of blocks, and of threads within a block. MIXED takes the three in turn. */
typedef enum emulated_order {
    ORDER_MIXED,
    ORDER_FORWARD,
    ORDER_REVERSE,
    ORDER_SHUFFLED
} emulated_order;

enum { MOST_EMULATED_DEVICES = 4, EMULATOR_HOST_ACCESS_EXIT = 70 };

typedef struct emulator_settings {
    emulated_card card;
    int devices;          /* also from $BU_EMULATOR_DEVICES */
    emulated_order order; /* also from $BU_EMULATOR_ORDER: forward, reverse or shuffled */
    bool lacks_driver;
    bool has_old_solver;        /* that of CUDA 12.0, which asks too little work space for trtri */
    int oldest_major;           /* that the module is taken to hold code for */
    int64_t failing_allocation; /* the one that brings `allocations` to this count fails */
    int64_t failing_launch;     /* the same for `launches`, as a fault on the device */
    int64_t longest_call;       /* the elements that an operand of a library may span */
    bool is_taken[MOST_EMULATED_DEVICES]; /* by another job, so that no context can be made */
} emulator_settings;

typedef struct emulator_counters {
    int64_t allocations, live;             /* of memory, streams, events and handles */
    int64_t queued;                        /* kernels, library calls and copies */
    int64_t events, events_on_idle_stream; /* as recorded */
    int64_t streams, selections;           /* calls of cudaStreamCreate and of cudaSetDevice */
    bool has_context[MOST_EMULATED_DEVICES];
    /* In kernels: of __fma_rn, of __dadd_rn, and the most of the second that one thread makes. */
    int64_t multiply_adds, additions, longest_sum;
    int64_t last_threads; /* of the latest kernel */
    int64_t launches, synchronisations, bytes_up, bytes_down, ranges, open_ranges;
} emulator_counters;

extern emulator_settings emulator;
extern emulator_counters emulator_count; /* $BU_EMULATOR_COUNTS names a file for some, at exit */

/* Three GTX 960s, no faults, and zero counters but for `live`. */
void emulator_reset(void);

/* The calling thread's. To select one is to use it, and makes its context. */
int emulator_current_device(void);
void emulator_select(int device);

#pragma GCC visibility pop
#ifdef __cplusplus
}
#endif
#endif
