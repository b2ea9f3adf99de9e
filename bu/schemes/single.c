/* Rounds each vector that comes in, and widens each result. It is compiled only in single. */
#include "bu/basis.h"

#include <stdlib.h>

#include "bu/schemes/explicit.h"
#include "bu/schemes/schemes.h"
#include "bu/schemes/single.h"

typedef struct rounding {
    bu_device *device;
    int64_t m;
    const real_scheme *scheme;
    const real_storage *storage;
    void *state;
    real *in, *out;
} rounding;

static const real_scheme *single_of(const bu_scheme *scheme)
{
// NOLINTNEXTLINE(bugprone-macro-parentheses): a chain of conditions
#define MATCH(name) scheme == &scheme_##name ? &scheme_##name##_single:
#define PASS_OVER(name)
    return BUILT_IN_SCHEMES(MATCH, PASS_OVER) NULL;
}

bool has_single(const bu_scheme *scheme)
{
    return single_of(scheme) != NULL;
}

double single_bytes(const bu_scheme *scheme, int64_t m, int64_t delay)
{
    const real_scheme *single = single_of(scheme);
    return single->storage ? single->storage->bytes(m, delay) : explicit_bytes(single, m);
}

static bu_status create(bu_basis *basis, int64_t m, void **state)
{
    rounding *s = *state = calloc(1, sizeof *s);
    if (!s)
        return OUT_OF_MEMORY(&basis->error);
    *s = (rounding){.device = basis->device,
                    .m = m,
                    .scheme = lists_devices(basis->options->device) ? &scheme_sliced_single
                                                                    : single_of(basis->scheme),
                    .in = bu_pool_vector(&basis->staging, m),
                    .out = bu_pool_vector(&basis->staging, m)};
    if (!s->scheme)
        return bu_scheme_fail(basis, BU_UNSUPPORTED, "the scheme has no single precision");
    s->storage = s->scheme->storage ? s->scheme->storage : &explicit_storage_single;
    if (!s->in || !s->out)
        return bu_scheme_fail(basis, BU_NO_MEMORY, basis->staging.error.message);
    return s->storage->create(basis, m, &s->state);
}

static bu_status load(void *state, const bu_inverse *inverse)
{
    rounding *s = state;
    return s->storage->load(s->state, inverse);
}

static bu_status setup(void *state)
{
    rounding *s = state;
    return s->scheme->setup ? s->scheme->setup(s->state) : BU_OK;
}

static const real *rounded(rounding *s, const double *x)
{
    s->device->ops->round_to_single(s->device, s->in, x, s->m);
    return s->in;
}

static void deliver(rounding *s, double *y)
{
    s->device->ops->widen_to_double(s->device, y, s->out, s->m);
}

static void ftran(void *state, const double *x, double *y)
{
    rounding *s = state;
    s->storage->ftran(s->state, rounded(s, x), s->out);
    deliver(s, y);
}

static void btran(void *state, const double *x, double *y)
{
    rounding *s = state;
    s->storage->btran(s->state, rounded(s, x), s->out);
    deliver(s, y);
}

static void read_row(void *state, int64_t k, double *y)
{
    rounding *s = state;
    s->storage->read_row(s->state, k, s->out);
    deliver(s, y);
}

static bu_status update(void *state, const bu_exchange *pivot)
{
    rounding *s = state;
    return s->scheme->update(s->state, &(real_exchange){.k = pivot->k,
                                                        .theta = (real)pivot->theta,
                                                        .alpha = rounded(s, pivot->alpha),
                                                        .unit_row = pivot->unit_row});
}

static void flush(void *state)
{
    rounding *s = state;
    if (s->storage->flush)
        s->storage->flush(s->state);
}

static void destroy(void *state)
{
    rounding *s = state;
    if (s->state)
        s->storage->destroy(s->state);
    free(s);
}

static const bu_storage storage = {.create = create,
                                   .load = load,
                                   .ftran = ftran,
                                   .btran = btran,
                                   .read_row = read_row,
                                   .flush = flush,
                                   .destroy = destroy};

const bu_scheme scheme_rounding = {.storage = &storage, .setup = setup, .update = update};
