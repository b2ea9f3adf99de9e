/* libbu: the inverse or the factors of a simplex basis B, kept current by an interchangeable
 * scheme.
 *
 * Call bu_create, which gives B = I; optionally bu_load; then, for each pivot, bu_ftran on the
 * entering column and bu_update with its result; and last bu_destroy. A sparse solver uses
 * bu_ftran_entering and bu_replace instead. Every scheme takes both sets of calls.
 *
 * Indices start at 0 and vectors hold m doubles. Different bases may work in different threads,
 * each with its own number of threads. The library never prints and never exits. After a failed
 * call on a basis, bu_last_error says why. Any call on a basis may return BU_INVALID or
 * BU_DEVICE_FAILED.
 *
 * A struct that starts with `size` may grow. Set `size` to its sizeof, and leave zero what you do
 * not use: zero always means the default. */
#ifndef BU_BU_H
#define BU_BU_H

#include <stddef.h>
#include <stdint.h>

#include "bu/status.h"

#ifdef __cplusplus
extern "C" {
#endif

typedef struct bu_basis bu_basis;
typedef struct bu_registry bu_registry;
typedef struct bu_device_cache bu_device_cache;

typedef struct bu_options {
    size_t size;
    const char *scheme; /* default "ele-pro" */
    /* "auto" (default), "cpu", "cuda" or "cuda:N". ele-pro and delayed also take a list, such as
     * "cuda:0,cuda:1". The basis's own device, as bu/device.h has it, is then the CPU. */
    const char *device;
    const char *kernels; /* CPU: "auto" (default, or $BU_KERNELS), "avx512", "avx2", "portable" */
    int64_t threads;     /* CPU; default: OpenMP's, within a container's quota */
    int64_t block_size;  /* GPU: threads a block in matrix kernels. CPU: col-wise's strip width */
    int64_t delay;       /* most pivots that a delaying scheme holds back */
    int64_t time_steps;  /* non-zero: time each step of an update, for bu_get_step */
    const bu_registry *registry; /* where to look `scheme` up; must outlive the basis */
    const char *record;          /* a file for a trace of the calls; see bu_end_recording */
    int64_t untimed;             /* non-zero: time no call, which on a GPU spares its events */
    bu_device_cache
        *device_cache; /* keeps the GPU open for the next basis; must outlive this one */
    /* Non-zero: keep a copy of B, against which bu_replace checks a small pivot. Otherwise rounding
     * noise may pass for one, as when B already has the column. */
    int64_t checks_pivots;
    const char *parameters; /* the scheme's own, between spaces: "threshold=0.5 period=100" */
    int64_t time_solves;    /* non-zero: with time_steps, time the steps of the solves too */
    /* Of the inverse and its arithmetic: "double" (default) or "single". Vectors stay double. */
    const char *precision;
    /* The GPUs' share of the inverse, if a list of devices has the CPU too: up to 1, or negative
     * for none. By default, a short measurement of the devices sets it. */
    double gpu_share;
} bu_options;

/* Column `leaving` of B gives way to the entering column a. */
typedef struct bu_pivot {
    size_t size;
    int64_t leaving;
    const double *alpha;  /* B^-1 a */
    const double *column; /* a. Optional: schemes that need it otherwise form B alpha */
    int64_t is_unit;      /* an optional hint, taken on trust: a is the unit vector ... */
    int64_t unit_row;     /* ... with its 1 in this row */
} bu_pivot;

/* A vector of m values, and a list of the places at which they may be other than zero. All other
 * values must be zero. A solve works on it in place, and lists the result in any order, or not at
 * all. */
typedef struct bu_sparse {
    int64_t count;  /* of the list, or BU_UNLISTED */
    int32_t *index; /* has room for m, whatever `count` is */
    double *values;
} bu_sparse;

enum { BU_UNLISTED = -1 };

/* A column as its non-zeros alone, in any order. The values of a row that comes twice are added. */
typedef struct bu_packed {
    int64_t count;
    const int32_t *rows;
    const double *values;
} bu_packed;

/* Totals since bu_create or bu_clear_stats. Seconds are NaN if the basis is untimed, or on an
 * emulated device. The loads include the refactorisations that a scheme has chosen. */
typedef struct bu_stats {
    size_t size;
    int64_t updates, ftrans, btrans, loads;
    double update_s, ftran_s, btran_s, load_s;
    int64_t bytes;             /* the most memory that the scheme has held */
    int64_t block_size, delay; /* as used; 0 where the scheme has none on this device */
    /* Of a GPU, outside loads: kernels, library calls and copies; and the host's waits for it. */
    int64_t launches, waits;
    /* The loads that the scheme has chosen, for each bu_cause of bu/scheme.h. */
    int64_t pivot_error_loads, drift_loads, cost_loads, small_pivot_loads, limit_loads,
        switch_loads;
    int64_t bytes_are_partial; /* non-zero: a plugin may hold more memory than `bytes` counts */
    int64_t transfer_bytes;    /* between the host and the GPUs, outside loads */
    double gpu_share;          /* as used; NaN unless the CPU and GPUs share the inverse */
} bu_stats;

/* Totals for one named step of the scheme. */
typedef struct bu_step_stats {
    size_t size;
    const char *name;
    int64_t calls;
    double seconds, bytes, flops; /* bytes and flops are counted from the step's definition */
    const char *solve;            /* "ftran" or "btran" for a step of a solve, and else NULL */
} bu_step_stats;

/* Writes the non-zeros of column k of B (at most m, each row once) and returns their number. */
typedef int64_t bu_column_fn(void *user, int64_t k, int64_t *rows, double *values);

BU_API const char *bu_version(void);

/* Makes the identity basis of order m. `options` may be NULL. Fails with BU_INVALID,
 * BU_NO_MEMORY (before allocating), BU_UNSUPPORTED, or the reason why the device cannot be had.
 * `adaptive` only looks for its GPU now, and opens it when an inverse first goes there. */
BU_API bu_status bu_create(int64_t m, const bu_options *options, bu_basis **basis, bu_error *error);
BU_API void bu_destroy(bu_basis *basis);
BU_API const bu_error *bu_last_error(const bu_basis *basis);

/* For a caller that makes many bases, one after the other, since opening a GPU takes milliseconds.
 * A cache serves one thread at a time. It is NULL if memory runs out. */
BU_API bu_device_cache *bu_device_cache_create(void);
BU_API void bu_device_cache_destroy(bu_device_cache *cache);

/* Replace the basis by B, given as a row-major m by m array or column by column, and invert or
 * factorise it. On BU_SINGULAR, BU_NO_MEMORY and BU_INVALID the previous basis stays. */
BU_API bu_status bu_load(bu_basis *basis, const double *matrix);
BU_API bu_status bu_load_columns(bu_basis *basis, bu_column_fn *column, void *user);

/* After BU_SINGULAR: the i-th suggested repair, which is to put the unit vector of `row` in column
 * `position` and load again. Returns 0 when there is no i-th. The repaired basis may be badly
 * conditioned, which bu_residual shows. */
BU_API int bu_get_repair(const bu_basis *basis, int64_t i, int64_t *position, int64_t *row);

/* y = B^-1 x; y = B^-T x; y = row k of B^-1. In host memory; y may be x. */
BU_API bu_status bu_ftran(bu_basis *basis, const double *x, double *y);
BU_API bu_status bu_btran(bu_basis *basis, const double *x, double *y);
BU_API bu_status bu_read_row(bu_basis *basis, int64_t k, double *y);

/* Applies a pivot whose vectors are in host memory. The basis stays as it was on BU_REFUSED
 * (`leaving` out of range, alpha not finite, or |alpha[leaving]| <= 1e-13 max(1, |alpha|); in
 * single precision also if it is at most 1e-6 |alpha|, or |alpha| is past the range of a float), on
 * BU_SINGULAR, and on BU_NO_MEMORY, which only a scheme that grows can give. Factors of the old
 * basis may then have to be formed anew. If it is nearly singular too, that can fail, and solves
 * return BU_SINGULAR until a load succeeds. */
BU_API bu_status bu_update(bu_basis *basis, const bu_pivot *pivot);

/* x <- B^-1 x, and x <- B^-T x, in host memory. */
BU_API bu_status bu_ftran_sparse(bu_basis *basis, bu_sparse *x);
BU_API bu_status bu_btran_sparse(bu_basis *basis, bu_sparse *x);

/* bu_ftran_sparse for a column that may enter next. What an update by it needs is kept. */
BU_API bu_status bu_ftran_entering(bu_basis *basis, bu_sparse *x);

/* Puts a column in place of column `leaving` of B, and fails as bu_update does. It takes an FTRAN
 * of its own unless the column is that of the last bu_ftran_entering. */
BU_API bu_status bu_replace(bu_basis *basis, int64_t leaving, bu_packed column);

/* Completes the trace, whose file appears only then; BU_FAILED if any write has failed. Later calls
 * are not recorded. bu_destroy does the same in silence. Without a recording it does nothing. */
BU_API bu_status bu_end_recording(bu_basis *basis);

/* Finishes deferred work and counts it as update time. Results never depend on this call. */
BU_API bu_status bu_flush(bu_basis *basis);

/* The relative error max|B (B^-1 v) - v| / max|v| for a fixed dense v, with B as the caller knows
 * it. Counts in no statistic. May fail with BU_NO_MEMORY. */
BU_API bu_status bu_residual(bu_basis *basis, bu_column_fn *column, void *user, double *residual);

/* These wait for the device. bu_get_step returns 0 when there is no i-th step. */
BU_API bu_status bu_get_stats(bu_basis *basis, bu_stats *stats);
BU_API int bu_get_step(bu_basis *basis, int64_t i, bu_step_stats *step);
BU_API void bu_clear_stats(bu_basis *basis);

/* The scheme's own i-th counter, which bu_clear_stats clears too. Returns 0 if there is none. */
BU_API int bu_get_counter(const bu_basis *basis, int64_t i, const char **name, double *value);

/* The entries that the factors and their updates have now, diagonal included; and the order of the
 * nucleus, which the singletons left in the last factorisation. Each is -1 if the scheme does not
 * say. This may take time in proportion to m. */
BU_API void bu_get_factor_size(const bu_basis *basis, int64_t *entries, int64_t *nucleus);

#ifdef __cplusplus
}
#endif
#endif
