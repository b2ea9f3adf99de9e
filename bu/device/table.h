/* The device table: all that a back end implements. Shared with the engines, but not installed.
 * The rules of bu/device.h hold: operations are queued, and the first failure sticks in `error`.
 * Every operation accepts empty operands. */
#ifndef BU_DEVICE_TABLE_H
#define BU_DEVICE_TABLE_H

#include "base/base.h"
#include "base/cores.h"
#include "bu/device/arithmetic.h"

#ifdef __cplusplus
extern "C" {
#endif

enum { BU_MARKS = 256 };

typedef struct bu_pivot_size {
    double theta;   /* alpha[k] */
    double largest; /* max |alpha[i]|, and not finite if any of them is not */
} bu_pivot_size;

/* Ways from LU factors to the inverse (Ploskas and Samaras, 3.1 to 3.3). */
typedef enum bu_inversion { BU_BY_SOLVING, BU_BY_GETRI, BU_BY_TRIANGLES } bu_inversion;

/* How a GPU finds a minimum: within the kernel that computes the values, or by Thrust. */
typedef enum bu_search { BU_FUSED, BU_THRUST, BU_SEARCHES } bu_search;

/* For the n columns of A and then the m slacks, with y zeroed where the slack is basic:
 * reduced = (gain + A^T y, y), times `nonbasic`, which is 1 or 0. A is not empty. */
typedef struct bu_pricing {
    bu_matrix a;
    const double *gain, *nonbasic, *y;
    double *reduced, *column; /* the second gets the entering variable's, or zeros */
    double *work;             /* 2 m + 1 */
    bu_search search;
    double tolerance; /* a reduced cost must be below minus this */
    bool takes_first; /* Bland's rule, and not the first minimum */
} bu_pricing;

/* ratios[i] = max(x[i], 0) / alpha[i] where alpha[i] > tolerance, and infinity elsewhere. */
typedef struct bu_ratio_test {
    bu_vector alpha;
    const double *x;
    double *ratios;
    double tolerance;
    bu_search search;
} bu_ratio_test;

/* What the last pricing and the last ratio test have chosen. */
typedef struct bu_choice {
    int64_t entering, leaving; /* -1 if none may enter; the first minimum of the ratios */
    double step;               /* that ratio */
    bu_pivot_size size;
} bu_choice;

enum { BU_OWN_DEVICE = -1 };

typedef struct bu_device_ops {
    void (*close)(bu_device *);
    /* Makes a GPU the thread's current one, as a scheme's own kernels need, and returns the one
     * that was. `which` is BU_OWN_DEVICE, or such a result. Every other operation leaves that as it
     * is. */
    int (*make_current)(bu_device *, int which);

    /* Memory. A failed alloc or reserve is no device failure. */
    bu_status (*require)(bu_device *, double bytes, const char *what, bu_error *);
    void *(*alloc)(bu_device *, size_t bytes);
    void (*release)(bu_device *, void *data);
    bool (*reserve)(bu_device *, int64_t length); /* work space for operands up to this long */
    void (*upload)(bu_device *, void *to, const void *host, size_t bytes);
    void (*download)(bu_device *, void *host, const void *from, size_t bytes); /* waits */
    void (*synchronize)(bu_device *);
    /* Between the precisions, within the device's memory. */
    void (*round_to_single)(bu_device *, float *to, const double *from, int64_t n);
    void (*widen_to_double)(bu_device *, double *to, const float *from, int64_t n);

    /* Time. `mark` queues a time stamp; `between` waits for the later of two. */
    void (*mark)(bu_device *, int slot);
    double (*between)(bu_device *, int earlier, int later);
    void (*label)(bu_device *, const char *name); /* opens a profiler range; NULL closes it */
    /* Keeps the queue busy for a moment, so that what is queued next runs with no gaps. */
    void (*hold)(bu_device *);

    /* The choices of a pivot. The last two wait. */
    void (*price)(bu_device *, const bu_pricing *);
    void (*test_ratios)(bu_device *, const bu_ratio_test *);
    bu_choice (*read_choice)(bu_device *);
    bu_pivot_size (*pivot_size)(bu_device *, bu_vector alpha, int64_t k);

    /* Inversion, after lu_reserve. `swaps` holds m ints. lu_factor waits, and is false on a zero
     * pivot. lu_invert overwrites the factors. */
    bu_status (*lu_reserve)(bu_device *, bu_matrix a, bu_error *);
    bool (*lu_factor)(bu_device *, bu_matrix a, int *swaps);
    void (*lu_invert)(bu_device *, bu_inversion, bu_matrix inverse, bu_matrix lu, const int *swaps);

    /* The rest of the table, for each precision: see arithmetic.h. */
    const struct arithmetic_table *arithmetic;
    const struct arithmetic_table_single *arithmetic_single;
} bu_device_ops;

/* What a device is good at and heeds. Code asks these, and never which device it has. */
typedef struct bu_device_traits {
    bool uses_host_memory;    /* so the host may dereference its memory */
    bool uses_threads;        /* heeds bu_options.threads */
    bool is_accelerator;      /* hardware of its own, beside the CPU */
    bool launches_kernels;    /* in blocks, where a GPU's profiler can count them */
    bool dislikes_columns;    /* a walk down a column misses the cache in every row */
    unsigned block_size_flag; /* by which a scheme says that it heeds block_size here */
    int64_t usual_block_size;
    int64_t least_delay;  /* below it, a fold does not pay for its start */
    int64_t gemm_order;   /* from which a product runs at its full rate */
    int64_t longest_call; /* the elements that an operand of its BLAS may span; 0: any */
} bu_device_traits;

/* The largest least_delay of any device. */
enum { BU_LEAST_DELAY_BOUND = 32 };

typedef struct bu_counts {
    int64_t launches, waits;
    int64_t transfer_bytes; /* to and from the host */
} bu_counts;

static inline void add_counts(bu_counts *total, bu_counts more)
{
    total->launches += more.launches;
    total->waits += more.waits;
    total->transfer_bytes += more.transfer_bytes;
}

/* A back end's own struct starts with this. */
struct bu_device {
    const bu_device_ops *ops;
    bu_error error;
    char name[32];         /* "cpu", "cuda:0" */
    char hardware[128];    /* the model */
    char kernels[32];      /* "avx512", "sm_90" */
    char blas[160];        /* the BLAS's version, and the kernel that it really runs */
    char blas_file[256];   /* from which it was loaded, or "" */
    char warning[320];     /* what makes figures from this device misleading, or "" */
    char passed_over[320]; /* why "auto" did not take a GPU, or "" */
    bu_device_traits traits;
    bool is_emulated;
    int threads;
    int host_threads;   /* for work that is the host's on any device, such as a reinversion */
    int64_t block_size; /* for matrix kernels; 0 on the CPU means a strip a thread */
    /* How to write a matrix whose old entries do not matter: in a copy, and likewise in an outer
     * product and an update out of place. */
    int copy_way;
    void *stream;
    /* Of a device that launches kernels. A kernel, a library call and a copy are each a launch. */
    bu_counts counts;
};

static inline const bu_arithmetic *arithmetic_of(const bu_device *device)
{
    return device->ops->REAL_NAME(arithmetic);
}

static inline void real_upload(bu_device *device, real *to, const real *host, int64_t n)
{
    device->ops->upload(device, to, host, (size_t)n * sizeof(real));
}

static inline void real_download(bu_device *device, real *host, const real *from, int64_t n)
{
    device->ops->download(device, host, from, (size_t)n * sizeof(real));
}

#define BU_TABLE_SIZE (sizeof(bu_device_ops) + sizeof(bu_arithmetic) + sizeof(bu_device))

/* What the CUDA module exports under the name bu_cuda_module. */
typedef struct bu_module {
    const char *version; /* must be the library's */
    size_t table_size;   /* BU_TABLE_SIZE */
    bool is_emulated;
    bu_status (*find)(int index, bu_error *); /* makes no context on it */
    bu_status (*open)(int index, const bu_options *, bu_device **, bu_error *); /* once found */
} bu_module;

/* Opens the device that options->device names. Close it with ops->close. */
BU_API bu_status bu_device_open(const bu_options *options, bu_device **device, bu_error *error);

enum { BU_MOST_DEVICES = 32 }; /* in a list */

static inline bool lists_devices(const char *names)
{
    return names && strchr(names, ',');
}

/* Takes the first name off a list such as "cpu,cuda". After the last one, the list is NULL. */
static inline short_text next_device_name(const char **list)
{
    const char *name = *list, *comma = strchr(name, ',');
    *list = comma ? comma + 1 : NULL;
    return format_short("%.*s", (int)strcspn(name, ","), name);
}

/* Fails as bu_device_open does if a device of the list is not there, but opens none. */
BU_API bu_status bu_device_find(const char *names, bu_error *error);

/* Flags of our own schemes. */
enum {
    BU_OPENS_DEVICE_LATE = 1 << 30, /* the basis stays on the host until the scheme asks */
    BU_SPANS_DEVICES = 1 << 29,     /* its inverse can be cut into slices */
    BU_IS_RECENT = 1 << 28          /* a plugin of version 2 may have its name */
};

/* The GPU that the last basis has left in the cache, or NULL if none has used one. */
BU_API const bu_device *bu_cached_device(const bu_device_cache *cache);

/* BU_NO_MEMORY, with both amounts in the message, unless `bytes` fit the device. */
BU_API bu_status bu_device_require(bu_device *device, double bytes, const char *what,
                                   bu_error *error);

/* A vector of the host's where the device can read it: in place, or else uploaded to `staging`. */
static inline const real *bu_stage_in(bu_device *device, real_vector host, real *staging)
{
    if (device->traits.uses_host_memory)
        return host.data;
    real_upload(device, staging, host.data, host.n);
    return staging;
}

/* Where the device is to write a result that is meant for `host`. bu_deliver then gets it there. */
static inline real *bu_stage_out(const bu_device *device, real *host, real *staging)
{
    return device->traits.uses_host_memory ? host : staging;
}

static inline void bu_deliver(bu_device *device, real_vector host, const real *result)
{
    if (result != host.data)
        real_download(device, host.data, result, host.n);
}

/* A long factorisation or inversion asks this now and then. Once it says true, that call fails, and
 * the basis is only fit to be destroyed. NULL takes it away. */
BU_API void bu_set_interrupt(bu_basis *basis, bool (*is_interrupted)(void *user), void *user);

/* Gives back the memory that a large basis only needs while it is factorised or updated. */
BU_API void bu_discard_work_space(bu_basis *basis);

/* bu_update_device, with no wait, for a caller that has had the pivot measured already. */
BU_API bu_status bu_update_measured(bu_basis *basis, const bu_pivot *pivot, bu_pivot_size size);

/* BU_UNSUPPORTED, with the reason, unless the scheme can take the options' precision and devices.
 */
BU_API bu_status bu_scheme_accepts(const bu_scheme *scheme, const bu_options *options,
                                   bu_error *error);

/* Device memory that a basis of order m takes at its creation, with the options' delay and
 * precision. */
BU_API double bu_basis_bytes(const bu_scheme *scheme, int64_t m, const bu_options *options);

#ifdef __cplusplus
}
#endif
#endif
