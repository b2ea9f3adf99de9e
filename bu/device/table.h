/* The device table: all that a back end implements. Shared with the engines, but not installed.
 * The rules of bu/device.h hold: operations are queued, and the first failure sticks in `error`.
 * Every operation accepts empty operands. */
#ifndef BU_DEVICE_TABLE_H
#define BU_DEVICE_TABLE_H

#include "base/base.h"
#include "base/cores.h"
#include "bu/scheme.h"

#ifdef __cplusplus
extern "C" {
#endif

enum { BU_MARKS = 256, BU_MOST_BLOCK_SIZES = 8 };

typedef struct bu_pivot_size {
    double theta;   /* alpha[k] */
    double largest; /* max |alpha[i]|, and not finite if any of them is not */
} bu_pivot_size;

/* Ways from LU factors to the inverse (Ploskas and Samaras, 3.1 to 3.3). */
typedef enum bu_inversion { BU_BY_SOLVING, BU_BY_GETRI, BU_BY_TRIANGLES } bu_inversion;

typedef enum bu_write { BU_SET, BU_ADD } bu_write;

typedef enum bu_edit_kind {
    BU_FILL,         /* to[i] = value */
    BU_COPY,         /* to[i] = from[i] */
    BU_ADD_MULTIPLE, /* to[i] += value from[i] */
    BU_OMEGA,        /* to[i] = -from[i] / value */
    /* These three pass over a negative index, and `to.n` counts the indices. None repeats in a
     * scatter. */
    BU_GATHER,      /* to[i] = from[index[i]] */
    BU_SCATTER,     /* to[index[i]] = from[i] */
    BU_SCATTER_ADD, /* to[index[i]] += from[i] */
    BU_SET_INDEX    /* index[0] = k */
} bu_edit_kind;

typedef struct bu_edit {
    bu_edit_kind kind;
    bool has_exception; /* then to[k] = at_k instead. For the first four kinds */
    bu_vector to, from;
    int64_t *index, k;
    double value, at_k;
} bu_edit;

enum { BU_MOST_EDITS = 8 };

/* Small changes that share one launch. None may read what another writes, and two may write one
 * entry only with the same value. */
typedef struct bu_edits {
    int count;
    bu_edit items[BU_MOST_EDITS];
} bu_edits;

/* A row or column of a delayed matrix: stored + others^T weights. */
typedef struct bu_line {
    bu_vector stored, weights;
    bu_matrix others;
    double *room; /* for the weights */
} bu_line;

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

    /* Time. `mark` queues a time stamp; `between` waits for the later of two. */
    void (*mark)(bu_device *, int slot);
    double (*between)(bu_device *, int earlier, int later);
    void (*label)(bu_device *, const char *name); /* opens a profiler range; NULL closes it */
    /* Keeps the queue busy for a moment, so that what is queued next runs with no gaps. */
    void (*hold)(bu_device *);

    /* Vectors. */
    void (*fill)(bu_device *, bu_vector x, double value);
    void (*copy)(bu_device *, bu_vector to, bu_vector from);
    void (*axpy)(bu_device *, bu_vector y, double factor, const double *x);
    void (*edit)(bu_device *, const bu_edits *);

    /* The choices of a pivot. The last two wait. */
    void (*price)(bu_device *, const bu_pricing *);
    void (*test_ratios)(bu_device *, const bu_ratio_test *);
    bu_choice (*read_choice)(bu_device *);
    bu_pivot_size (*pivot_size)(bu_device *, bu_vector alpha, int64_t k);

    /* Matrices. The first three start at column 0 of an allocation, and may write up to ld. */
    void (*clear)(bu_device *, bu_matrix a);
    void (*identity)(bu_device *, bu_matrix a);
    void (*copy_matrix)(bu_device *, bu_matrix to, bu_matrix from);
    int copy_ways; /* among which bu_device.copy_way chooses */
    void (*gemv)(bu_device *, bu_matrix a, const double *x, double *y, bu_write);
    void (*gemv_t)(bu_device *, bu_matrix a, const double *x, double *y, bu_write);
    /* gemv_t that reads no row of A whose x[i] is zero */
    void (*combine_rows)(bu_device *, bu_matrix a, const double *x, double *y, bu_write);
    void (*read_line)(bu_device *, const bu_line *, double *y);
    void (*gemm)(bu_device *, bu_matrix c, bu_matrix a, bu_matrix b);        /* C = A B */
    void (*gemm_t)(bu_device *, bu_matrix c, bu_matrix a, bu_matrix b);      /* C = A B^T */
    void (*geam)(bu_device *, bu_matrix c, bu_matrix a);                     /* C += A */
    void (*ger)(bu_device *, bu_matrix a, const double *u, const double *v); /* by the BLAS */
    void (*rank_k)(bu_device *, bu_matrix a, bu_matrix u, bu_matrix v);      /* A += U^T V */

    /* Inversion, after lu_reserve. `swaps` holds m ints. lu_factor waits, and is false on a zero
     * pivot. lu_invert overwrites the factors. */
    bu_status (*lu_reserve)(bu_device *, bu_matrix a, bu_error *);
    bool (*lu_factor)(bu_device *, bu_matrix a, int *swaps);
    void (*lu_invert)(bu_device *, bu_inversion, bu_matrix inverse, bu_matrix lu, const int *swaps);

    /* The update kernels of Shah et al., section III. */
    void (*omega)(bu_device *, bu_vector omega, const bu_exchange *); /* a thread an entry */
    void (*omega_fixed)(bu_device *, bu_vector omega,
                        const bu_exchange *); /* a fixed number of threads */
    /* Eq. (14). `column_blocks` lists the block sizes worth trying, or names the limit passed. */
    void (*by_columns)(bu_device *, bu_matrix a, const double *omega, int64_t k);
    int (*column_blocks)(bu_device *, int64_t m, int64_t *sizes, bu_error *);
    /* Eq. (15) and (16), with the old row k in `row`. `to` may be `from`. */
    void (*by_elements)(bu_device *, bu_matrix to, bu_matrix from, const double *row,
                        const bu_exchange *);
    /* Moves row k to `row`, leaving zeros, and forms omega. A is square. */
    void (*prepare)(bu_device *, bu_matrix a, double *row, double *omega, const bu_exchange *);
    void (*rank1)(bu_device *, bu_matrix a, const double *u, const double *v); /* eq. (19) */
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
} bu_counts;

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

#define BU_TABLE_SIZE (sizeof(bu_device_ops) + sizeof(bu_device))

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

/* Fails as bu_device_open does if there is no such device, but opens none. */
BU_API bu_status bu_device_find(const char *name, bu_error *error);

/* A flag of our own schemes. The basis stays on the host until the scheme asks for its device. */
enum { BU_OPENS_DEVICE_LATE = 1 << 30 };

/* The GPU that the last basis has left in the cache, or NULL if none has used one. */
BU_API const bu_device *bu_cached_device(const bu_device_cache *cache);

/* BU_NO_MEMORY, with both amounts in the message, unless `bytes` fit the device. */
BU_API bu_status bu_device_require(bu_device *device, double bytes, const char *what,
                                   bu_error *error);

/* A vector of the host's where the device can read it: in place, or else uploaded to `staging`. */
static inline const double *bu_stage_in(bu_device *device, bu_vector host, double *staging)
{
    if (device->traits.uses_host_memory)
        return host.data;
    bu_upload(device, staging, host.data, host.n);
    return staging;
}

/* Where the device is to write a result that is meant for `host`. bu_deliver then gets it there. */
static inline double *bu_stage_out(const bu_device *device, double *host, double *staging)
{
    return device->traits.uses_host_memory ? host : staging;
}

static inline void bu_deliver(bu_device *device, bu_vector host, const double *result)
{
    if (result != host.data)
        bu_download(device, host.data, result, host.n);
}

/* bu_update_device, with no wait, for a caller that has had the pivot measured already. */
BU_API bu_status bu_update_measured(bu_basis *basis, const bu_pivot *pivot, bu_pivot_size size);

/* Device memory that a basis of order m takes at its creation. */
BU_API double bu_basis_bytes(const bu_scheme *scheme, int64_t m, int64_t delay);

static inline double bu_matrix_bytes(int64_t rows, int64_t cols)
{
    return (double)sizeof(double) * (double)rows * (double)padded_length(cols);
}

/* Rows [first, first + count) of A, and the same for columns. */
static inline bu_matrix bu_rows(bu_matrix a, int64_t first, int64_t count)
{
    bu_matrix view = {.data = a.data + first * a.ld, .rows = count, .cols = a.cols, .ld = a.ld};
    return view;
}

static inline bu_matrix bu_columns(bu_matrix a, int64_t first, int64_t count)
{
    bu_matrix view = {.data = a.data + first, .rows = a.rows, .cols = count, .ld = a.ld};
    return view;
}

#ifdef __cplusplus
}
#endif
#endif
