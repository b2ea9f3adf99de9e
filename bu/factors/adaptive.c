/* Whichever is cheapest now. While the solves are hypersparse that is `permuted`, and while B is
 * sparse forrest-tomlin, whose LU already holds a filled-in block densely. Once B's own columns are
 * dense, it is `active`: a delayed inverse on the device, which is not opened before. The choice
 * rests on counts of entries, so a run repeats exactly. */
#include <string.h>

#include "base/residuals.h"
#include "bu/factors/lu.h"
#include "bu/schemes/schemes.h"

/* With s columns that are not unit vectors, the inverse has m s entries. It takes over when those
 * columns have the first share of that, and hands back at the second. */
static const double DENSE_FROM = 0.2, SPARSE_FROM = 0.1;
/* A sparse model's few dense columns often enter first. So s must also reach one in this many rows.
 */
enum { FEW_AS_ONE_IN = 200 };

/* An inverse drifts, and is less accurate than factors on an ill-conditioned B. A residual
 * above this share of its terms has B inverted anew; and if that does not help, factorised. It is
 * checked now and then, and after a pivot that is small in its column. */
static const double LARGEST_RESIDUAL = 1e-11;
enum { CHECK_EVERY = 64, LEAST_ORDER = 16, FIRST_PAUSE = 256 };

/* forrest-tomlin has the cheaper solves, and `permuted` needs fewer factorisations. They take about
 * the same time when the solves of a pivot give a non-zero for one row in the first number. An
 * update that is a mere permutation is worth the second number of non-zeros more. The scheme in use
 * gives way once it has lost as much as a factorisation costs, which is the third number for each
 * row. An unlisted result is cheap for its size. */
enum { EVEN_AT_ONE_IN = 50, GAIN_OF_PERMUTING = 100, SWITCH_AT = 10, UNLISTED_AS_ONE_IN = 4 };

/* Below this order a factorisation is so cheap that there is little for `permuted` to save. */
enum { PERMUTES_FROM = 2000 };

typedef struct adaptive {
    bu_basis *basis;
    int64_t m;
    void *factors, *inverse;
    bool is_inverted, permutes;
    bool is_counted;     /* the counts below are those of the B that `factorize` gets next */
    int64_t lost;        /* by the sparse scheme in use to the other, in non-zeros of results */
    int32_t *entries_of; /* each column of B; zero for a unit vector */
    int64_t entries, structural;
    int64_t updates; /* since B was inverted or factorised */
    int64_t paused_for,
        pause; /* updates before the inverse is tried again; and the next such wait */
    double *work;
} adaptive;

/* The state of `permuted` serves both. */
#define FACTORS(s) (((s)->permutes ? scheme_permuted : scheme_forrest_tomlin).factors)
#define INVERSE (scheme_active.storage)

static double bytes(int64_t m)
{
    return scheme_permuted.factors->bytes(m);
}

static bu_status create(bu_basis *basis, int64_t m, void **state)
{
    adaptive *s = NULL;
    if (!RESERVE(basis, s, 1))
        return BU_NO_MEMORY;
    *s = (adaptive){.basis = basis, .m = m, .pause = FIRST_PAUSE, .permutes = m >= PERMUTES_FROM};
    *state = s;
    if (!RESERVE(basis, s->entries_of, m) || !RESERVE(basis, s->work, 2 * m))
        return BU_NO_MEMORY;
    return scheme_permuted.factors->create(basis, m, &s->factors);
}

static void destroy(void *state)
{
    adaptive *s = state;
    if (s->inverse)
        INVERSE->destroy(s->inverse);
}

static void count_column(adaptive *s, int64_t k, bu_packed column)
{
    const int32_t entries = packed_is_unit(column) ? 0 : (int32_t)column.count;
    s->structural += (entries > 0) - (s->entries_of[k] > 0);
    s->entries += entries - s->entries_of[k];
    s->entries_of[k] = entries;
}

static bool wants_inverse(const adaptive *s)
{
    const double share = s->is_inverted ? SPARSE_FROM : DENSE_FROM;
    return s->m >= LEAST_ORDER && s->paused_for <= 0 &&
           (s->is_inverted || s->structural >= s->m / FEW_AS_ONE_IN) &&
           (double)s->entries > share * (double)s->m * (double)s->structural;
}

static void count_result(adaptive *s, const bu_sparse *x)
{
    const int64_t entries = x->count == BU_UNLISTED ? s->m / UNLISTED_AS_ONE_IN : x->count;
    s->lost += s->permutes ? entries : -entries;
}

static bool wants_other_factors(const adaptive *s)
{
    return s->m >= PERMUTES_FROM && s->lost > SWITCH_AT * s->m;
}

static void pause_inverse(adaptive *s)
{
    s->paused_for = s->pause;
    s->pause *= 2;
}

/* Whatever the inverse cannot do is left to the factors, which also report a singular B. */
static bool try_inverting(adaptive *s, const bu_packed *columns)
{
    bu_basis *basis = s->basis;
    if (!basis_open_device(basis)) {
        pause_inverse(s);
        return false;
    }
    const int64_t repairs = basis->repair_count;
    const uncounted_work began = basis_begin_uncounted(basis);
    bu_status status = s->inverse ? BU_OK : INVERSE->create(basis, s->m, &s->inverse);
    if (status == BU_OK) {
        status =
            basis_invert(basis, (column_source){.column = packed_column, .user = (void *)columns},
                         INVERSE, s->inverse);
    } else {
        destroy(s);
        s->inverse = NULL;
    }
    basis->repair_count = repairs;
    basis_end_uncounted(began);
    if (status != BU_OK)
        pause_inverse(s);
    return status == BU_OK;
}

static bu_status factorize(void *state, const bu_packed *columns)
{
    adaptive *s = state;
    for (int64_t k = 0; !s->is_counted && k < s->m; k++)
        count_column(s, k, columns[k]);
    s->is_counted = false;
    s->updates = 0;
    if (wants_other_factors(s)) {
        s->permutes = !s->permutes;
        s->lost = 0;
    }
    s->is_inverted = wants_inverse(s) && try_inverting(s, columns);
    s->basis->timer.next_device = s->is_inverted ? s->basis->device : s->basis->host;
    return s->is_inverted ? BU_OK : FACTORS(s)->factorize(s->factors, columns);
}

static void multiply(adaptive *s, bu_sparse *x, bool transposed)
{
    bu_basis *basis = s->basis;
    if (transposed && sparse_is_unit(x)) {
        INVERSE->read_row(s->inverse, x->index[0], basis->out);
    } else {
        const double *in = bu_stage_in(basis->device, bu_span(x->values, s->m), basis->in);
        (transposed ? INVERSE->btran : INVERSE->ftran)(s->inverse, in, basis->out);
    }
    bu_download(basis->device, x->values, basis->out, s->m);
    x->count = BU_UNLISTED;
}

static void ftran(void *state, bu_sparse *x, int is_entering)
{
    adaptive *s = state;
    if (s->is_inverted)
        multiply(s, x, false);
    else
        FACTORS(s)->ftran(s->factors, x, is_entering);
    count_result(s, x);
}

static void btran(void *state, bu_sparse *x)
{
    adaptive *s = state;
    if (x->count == 1) /* whose column is likely to leave */
        __builtin_prefetch(s->entries_of + x->index[0]);
    if (s->is_inverted)
        multiply(s, x, true);
    else
        FACTORS(s)->btran(s->factors, x);
    count_result(s, x);
}

typedef struct inverted_basis {
    adaptive *s;
    const bu_packed *b;
} inverted_basis;

static void solve_by_inverse(void *user, double *x)
{
    multiply(((inverted_basis *)user)->s, &(bu_sparse){BU_UNLISTED, NULL, x}, false);
}

static double subtract_product(void *user, const double *x, double *r)
{
    const inverted_basis *of = user;
    return packed_subtract(of->b, of->s->m, x, r);
}

static bool is_accurate(adaptive *s, const bu_packed *b)
{
    const linear_system system = {s->m, &(inverted_basis){s, b}, solve_by_inverse,
                                  subtract_product};
    bu_step(s->basis, "check", 2.5 * (double)s->entries, 4 * (double)s->entries);
    const probe_result found = probe_system(system, (uint64_t)s->updates, s->work);
    return found.residual <= LARGEST_RESIDUAL * found.terms;
}

static bool update_inverse(adaptive *s, const bu_replacement *pivot)
{
    bu_basis *basis = s->basis;
    if (((const sparse_lu *)s->factors)->period && lu_is_due(s->factors, 0))
        return false;
    const bu_exchange exchange = {
        .k = pivot->k,
        .theta = pivot->theta,
        .alpha = bu_stage_in(basis->device, bu_span(pivot->alpha->values, s->m), basis->in),
        .unit_row = packed_is_unit(pivot->column) ? pivot->column.rows[0] : -1};
    if (scheme_active.update(s->inverse, &exchange) != BU_OK) {
        pause_inverse(s);
        return false;
    }
    if ((s->updates++ % CHECK_EVERY != 0 && !is_small_pivot(pivot)) || is_accurate(s, pivot->basis))
        return true;
    if (s->updates <= CHECK_EVERY + 1)
        pause_inverse(s);
    return bu_scheme_decline(basis, BU_FOR_DRIFT);
}

static bool update_factors(adaptive *s, const bu_replacement *pivot)
{
    const sparse_lu *lu = s->factors;
    const int32_t slots = lu->slots;
    const bool is_done = FACTORS(s)->update(s->factors, pivot);
    const bool has_permuted = is_done && lu->slots == slots;
    const int64_t even = s->m / EVEN_AT_ONE_IN + (has_permuted ? GAIN_OF_PERMUTING : 0);
    s->lost = max64(s->lost + (s->permutes ? -even : even), 0);
    return is_done;
}

static bool try_update(adaptive *s, const bu_replacement *pivot)
{
    if (wants_inverse(s) != s->is_inverted || (!s->is_inverted && wants_other_factors(s)))
        return bu_scheme_decline(s->basis, BU_FOR_SWITCH);
    return s->is_inverted ? update_inverse(s, pivot) : update_factors(s, pivot);
}

/* A declined update is followed at once by `factorize`, with the new B. */
static int update(void *state, const bu_replacement *pivot)
{
    adaptive *s = state;
    count_column(s, pivot->k, pivot->column);
    s->paused_for--;
    s->is_counted = !try_update(s, pivot);
    return !s->is_counted;
}

static int64_t entries_held(void *state)
{
    const adaptive *s = state;
    return s->is_inverted ? s->m * s->structural + s->m - s->structural
                          : FACTORS(s)->entries(s->factors);
}

static int64_t nucleus(void *state)
{
    const adaptive *s = state;
    return s->is_inverted ? -1 : lu_nucleus(s->factors);
}

static double no_other_bytes(void *state)
{
    (void)state;
    return 0;
}

const bu_scheme scheme_adaptive = {
    .version = BU_SCHEME_VERSION,
    .name = "adaptive",
    .summary = "permuted, forrest-tomlin or active, as the basis is hypersparse, sparse or dense",
    .flags = BU_USES_DELAY | BU_OPENS_DEVICE_LATE,
    .factors = &(const bu_factors){.bytes = bytes,
                                   .create = create,
                                   .factorize = factorize,
                                   .ftran = ftran,
                                   .btran = btran,
                                   .update = update,
                                   .other_bytes = no_other_bytes,
                                   .destroy = destroy,
                                   .entries = entries_held,
                                   .nucleus = nucleus},
    .parameters = lu_parameters,
    .counters = permuted_counters,
};
