/* The inside of a basis, for the library's own files. */
#ifndef BU_BASIS_H
#define BU_BASIS_H

#include "bu/pool.h"
#include "bu/timer.h"

typedef struct bu_repair {
    int64_t position, row;
} bu_repair;

struct bu_basis {
    int64_t m;
    const bu_scheme *scheme;
    const bu_storage *storage;
    void *state;
    bu_device *device;
    bu_pool held;    /* the scheme's memory */
    bu_pool staging; /* holds `in` and `out`, through which host vectors pass */
    double *in, *out;
    int64_t asked_delay, asked_block_size;
    bu_stats stats;
    timer timer;
    bu_repair *repairs;
    int64_t repair_count;
    bu_error error;
};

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
};

static inline const double *inverse_stored_row(const bu_inverse *inverse, int64_t k)
{
    return inverse->values.data + inverse->stored_row[k] * inverse->values.ld;
}

/* `status`, unless the device has failed: then that failure, with its message. */
bu_status basis_result(bu_basis *basis, bu_status status);

bu_status basis_load_identity(bu_basis *basis);

#endif
