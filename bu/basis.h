/* The inside of a basis, for the library's own files. */
#ifndef BU_BASIS_H
#define BU_BASIS_H

#include "bu/columns.h"
#include "bu/device/cache.h"
#include "bu/device/pool.h"
#include "bu/device/timer.h"
#include "bu/factors/heap.h"

typedef struct bu_repair {
    int64_t position, row;
} bu_repair;

/* What serves factor schemes, sparse calls and traces. It is made on first use. */
typedef struct sparse_side {
    column_store b;       /* B if basis_keeps_b; and the spare columns below */
    column_store loading; /* the next B, during a load */
    bool has_entering;    /* b has the last entering column, and `alpha` its FTRAN */
    bool has_spike;       /* and the scheme was told that it may enter */
    bool is_stale;        /* the factors are not those of b */
    bu_sparse alpha, work;
    int64_t *rows; /* with `values`, room for one column */
    double *values;
    arena memory;
} sparse_side;

/* Added to m, the spare columns of sparse_side.b. */
enum { ENTERING, CANDIDATE, SPARE_COLUMNS };

struct bu_basis {
    int64_t m;
    const bu_scheme *scheme;
    const bu_scheme
        *runner; /* `scheme`, or what stands in for it in single precision or on slices */
    const bu_options *options; /* only while the basis is being made */
    bu_precision precision;
    const bu_storage *storage; /* one of these two is NULL */
    const bu_factors *factors;
    void *state;
    bu_device *device;
    /* Of a scheme that opens its device late: the CPU, which is also `device` until then. */
    bu_device *host;
    device_request request;
    bool awaits_device, checks_pivots;
    bu_pool held;    /* the scheme's memory */
    heap heap;       /* and that on the host */
    bu_pool staging; /* holds `in` and `out`, through which host vectors pass */
    double *in, *out;
    int64_t asked_delay, asked_block_size;
    double parameters[BU_MOST_PARAMETERS], counters[BU_MOST_COUNTERS];
    int64_t held_updates; /* by the factors, since they were formed */
    bu_cause cause;       /* of the update that is being declined; or 0 */
    bu_stats stats;
    timer timer;
    bu_repair *repairs;
    int64_t repair_count, repair_capacity;
    sparse_side sparse;
    struct trace_writer *recorder;
    bool (*is_interrupted)(void *user);
    void *interrupt_user;
    bu_error error;
};

/* B as a caller gives it, and room for one of its columns. */
typedef struct column_source {
    bu_column_fn *column;
    void *user;
    int64_t *rows;
    double *values;
} column_source;

/* The compact form of B^-1. Where column k of B is the unit vector e_j, column j of B^-1 is e_k.
 * Only the s other columns are stored. */
struct bu_inverse {
    int64_t m, s;
    int64_t *unit_position; /* for each column j of B^-1: that k, or -1 */
    int64_t *stored_column; /* the s stored columns */
    int64_t *stored_row;    /* for each row of B^-1, where it lies in `values` */
    bu_matrix values;       /* m by s */
    bu_column_fn *column;   /* B itself */
    void *user;
    double *row;       /* room for a row of B^-1, */
    void *rounded_row; /* and for the same in a scheme's precision */
};

static inline const double *inverse_stored_row(const bu_inverse *inverse, int64_t k)
{
    return inverse->values.data + inverse->stored_row[k] * inverse->values.ld;
}

/* `status`, unless the device has failed: then that failure, with its message. */
bu_status basis_result(bu_basis *basis, bu_status status);

/* BU_NO_MEMORY, with the message, if any allocation from `held` has failed. */
bu_status basis_allocated(bu_basis *basis);

/* Opens the device of a scheme that does so late, unless that has been done. False if memory runs
 * out, or if the device has failed, which basis_result then reports. */
bool basis_open_device(bu_basis *basis);

/* These go around work that is no part of a pivot, such as a load. The basis's GPU is current for
 * it, and its launches and waits are not counted. */
typedef struct uncounted_work {
    bu_device *device;
    int callers_gpu;
    bu_counts counts;
} uncounted_work;
uncounted_work basis_begin_uncounted(bu_basis *basis);
void basis_end_uncounted(uncounted_work work);

static inline bool basis_keeps_b(const bu_basis *basis)
{
    return basis->factors || basis->recorder || basis->checks_pivots;
}

static inline bu_pivot_size sparse_pivot_size(const bu_sparse *alpha, int64_t m, int64_t k)
{
    return (bu_pivot_size){alpha->values[k], sparse_largest(alpha, m)};
}

/* load.c */
bu_status basis_load_identity(bu_basis *basis);
/* Asks the caller for column k, and checks it. */
bu_status basis_fetch(bu_basis *basis, column_source b, int64_t k, int64_t *count);

/* invert.c: inverts B, and hands the result to a storage's `load`. */
bu_status basis_invert(bu_basis *basis, column_source b, const bu_storage *storage, void *state);

/* pivot.c, for the inverse. x and y are on the host, and may be the same. */
void inverse_solve(bu_basis *basis, section which, const double *x, double *y);
void inverse_row(bu_basis *basis, int64_t k, double *y);
bu_status inverse_update(bu_basis *basis, bu_exchange pivot, bu_pivot_size size, bool on_host);
bu_status basis_check_leaving(bu_basis *basis, int64_t leaving);
bu_status basis_admit(bu_basis *basis, bu_pivot_size size, int64_t k);

/* sparse.c. The dense calls come here where basis_keeps_b. */
bu_status sparse_side_create(bu_basis *basis);
void sparse_side_destroy(bu_basis *basis);
bu_status sparse_serve_solve(bu_basis *basis, section which, const double *x, double *y,
                             bool on_host);
bu_status sparse_serve_row(bu_basis *basis, int64_t k, double *y);
bu_status sparse_serve_update(bu_basis *basis, bu_exchange pivot, bool on_host);

/* factored.c */
bu_status factored_load(bu_basis *basis, const column_store *b);
/* Brings back the factors of B, if a failure has lost them. */
bu_status factored_restore(bu_basis *basis);
/* x must be listed. After a failure, factored_restore is due. */
bu_status factored_solve(bu_basis *basis, bu_sparse *x, bu_solve_kind kind);
/* By the entering column that is kept. */
bu_status factored_update(bu_basis *basis, int64_t k);
void factored_note_bytes(bu_basis *basis);

#endif
