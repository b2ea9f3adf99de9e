/* gauss, inv and lu (Ploskas and Samaras, 3.1 to 3.3) keep B itself, and invert it afresh at each
 * pivot. They differ only in how they get from the LU factors to the inverse. */
#include <stdlib.h>

#include "bu/basis.h"
#include "bu/schemes/explicit.h"
#include "bu/schemes/schemes.h"

enum { BASIS, FACTORS, MATRICES };
enum { COLUMN, SWAPS, VECTORS };

static bu_status exchange(bu_explicit *s, const bu_exchange *pivot, bu_inversion how,
                          const char *step, double cubes)
{
    const bu_device_ops *ops = s->device->ops;
    const double m = (double)s->m;
    bu_matrix b = s->matrix[BASIS], factors = s->matrix[FACTORS];
    bu_vector column = bu_span(pivot->column ? pivot->column : s->vector[COLUMN], s->m);
    int *swaps = (void *)s->vector[SWAPS];

    bu_step(s->basis, "new-basis", 2 * m * m, 0);
    if (!pivot->column)
        bu_gemv(s->device, b, pivot->alpha, column.data);
    arithmetic_of(s->device)->copy_matrix(s->device, factors, b);
    bu_copy(s->device, bu_column(factors, pivot->k), column);
    bu_step(s->basis, "factor", 2 * m * m, 2 * m * m * m / 3);
    if (!ops->lu_factor(s->device, factors, swaps))
        return bu_scheme_fail(s->basis, BU_SINGULAR, "the new basis is singular");
    bu_step(s->basis, step, 3 * m * m, cubes * m * m * m);
    ops->lu_invert(s->device, how, s->inverse, factors, swaps);
    bu_copy(s->device, bu_column(b, pivot->k), column);
    return BU_OK;
}

static bu_status by_solving(void *state, const bu_exchange *pivot)
{
    return exchange(state, pivot, BU_BY_SOLVING, "solve", 2);
}
static bu_status by_getri(void *state, const bu_exchange *pivot)
{
    return exchange(state, pivot, BU_BY_GETRI, "getri", 4.0 / 3);
}
static bu_status by_triangles(void *state, const bu_exchange *pivot)
{
    return exchange(state, pivot, BU_BY_TRIANGLES, "invert-and-multiply", 8.0 / 3);
}

static bu_status setup(void *state)
{
    bu_explicit *s = state;
    return s->device->ops->lu_reserve(s->device, s->matrix[FACTORS], &s->basis->error);
}

static bu_status load(void *state, const bu_inverse *inverse)
{
    bu_explicit *s = state;
    arena memory = {0};
    int64_t *rows = ARENA_NEW(&memory, int64_t, s->m);
    double *values = ARENA_NEW(&memory, double, s->m), *dense = ARENA_NEW(&memory, double, s->m);
    const bu_status status = memory.failed ? OUT_OF_MEMORY(&s->basis->error) : BU_OK;
    if (status == BU_OK)
        upload_inverse(s->device, s->inverse, 0, inverse);
    for (int64_t k = 0; status == BU_OK && k < s->m; k++) {
        int64_t count = inverse->column(inverse->user, k, rows, values);
        for (int64_t t = 0; t < count; t++)
            dense[rows[t]] += values[t];
        bu_upload(s->device, s->vector[COLUMN], dense, s->m);
        bu_copy(s->device, bu_column(s->matrix[BASIS], k), bu_span(s->vector[COLUMN], s->m));
        for (int64_t t = 0; t < count; t++)
            dense[rows[t]] = 0;
    }
    arena_free(&memory);
    return status;
}

static double bytes(int64_t m, int64_t delay)
{
    (void)delay;
    return explicit_bytes(&scheme_gauss, m);
}

static const bu_storage storage = {bytes,          explicit_create,   load, explicit_ftran,
                                   explicit_btran, explicit_read_row, NULL, free};

#define AFRESH                                                                                     \
    .version = BU_SCHEME_VERSION, .flags = BU_USES_COLUMN, .storage = &storage,                    \
    .work_matrices = MATRICES, .work_vectors = VECTORS, .setup = setup

const bu_scheme scheme_gauss = {AFRESH, .name = "gauss",
                                .summary = "inverts afresh by solving B X = I (Ploskas 3.1)",
                                .update = by_solving};
const bu_scheme scheme_inv = {AFRESH, .name = "inv",
                              .summary = "inverts afresh by getrf and getri (Ploskas 3.2)",
                              .update = by_getri};
const bu_scheme scheme_lu = {AFRESH, .name = "lu",
                             .summary = "inverts L and U afresh, and multiplies them (Ploskas 3.3)",
                             .update = by_triangles};
