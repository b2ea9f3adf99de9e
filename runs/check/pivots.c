#include <math.h>
#include <string.h>

#include "bu/scheme.h"
#include "runs/check/check.h"

/* A basis, and B itself beside it. */
typedef struct walk {
    int64_t m, pivots;
    bu_basis *basis;
    bool has_factors;
    uint64_t random;
    arena memory;
    double *b, *inverse, *kept; /* m by m, by rows */
    double *column, *alpha, *x, *y;
    int32_t *index; /* for a sparse solve */
    check_job *job;
    bu_error *error;
} walk;

static bu_status call(walk *w, bu_status status)
{
    return status == BU_OK ? BU_OK
                           : FAIL(w->error, status == BU_NO_MEMORY ? status : BU_FAILED,
                                  "m = %ld: %s", (long)w->m, bu_last_error(w->basis)->message);
}

static bu_status judge(walk *w, const char *what, double deviation)
{
    w->job->worst = worse(w->job->worst, deviation);
    if (deviation <= check_bound(precision_named(w->job->options.precision)))
        return BU_OK;
    return FAIL(w->error, BU_FAILED, "m = %ld: %s is off by %.1e after %ld pivots", (long)w->m,
                what, deviation, (long)w->pivots);
}

/* Dense, or with as few as one entry in 32, which takes the kernels' sparse paths. */
static void randomize(walk *w, double *x)
{
    const uint64_t one_in = next_random(&w->random) & 1 ? 1 : 32;
    for (int64_t i = 0; i < w->m; i++)
        x[i] = next_random(&w->random) % one_in ? 0 : 2 * next_uniform(&w->random) - 1;
    x[next_random(&w->random) % (uint64_t)w->m] = 1;
}

static bu_status read_inverse(walk *w, double *to)
{
    for (int64_t k = 0; k < w->m; k++)
        TRY(call(w, bu_read_row(w->basis, k, to + k * w->m)));
    return BU_OK;
}

static bu_status verify_solve(walk *w, bool transposed)
{
    const int64_t m = w->m, down = transposed ? 1 : m, across = transposed ? m : 1;
    double deviation = 0;
    randomize(w, w->x);
    TRY(call(w, (transposed ? bu_btran : bu_ftran)(w->basis, w->x, w->y)));
    for (int64_t i = 0; i < m; i++) {
        double sum = -w->x[i];
        for (int64_t k = 0; k < m; k++)
            sum += w->b[i * down + k * across] * w->y[k];
        deviation = worse(deviation, fabs(sum));
    }
    return judge(w, transposed ? "BTRAN" : "FTRAN", deviation);
}

static bu_status verify_inverse(walk *w)
{
    const int64_t m = w->m;
    double deviation = 0;
    TRY(read_inverse(w, w->inverse));
    for (int64_t i = 0; i < m; i++) {
        memset(w->y, 0, (size_t)m * sizeof *w->y);
        for (int64_t k = 0; k < m; k++)
            for (int64_t j = 0; w->b[i * m + k] != 0 && j < m; j++)
                w->y[j] += w->b[i * m + k] * w->inverse[k * m + j];
        for (int64_t j = 0; j < m; j++)
            deviation = worse(deviation, fabs(w->y[j] - (i == j)));
    }
    return judge(w, "B B^-1 - I", deviation);
}

static int64_t largest_at(const walk *w, const double *x)
{
    int64_t best = 0;
    for (int64_t i = 1; i < w->m; i++)
        if (fabs(x[i]) > fabs(x[best]))
            best = i;
    return best;
}

/* As in a simplex, other solves come between the FTRAN and its update: a weight's FTRAN, and the
 * pivot's row, or another one, or none. */
static bu_status solve_before_update(walk *w, int64_t leaving)
{
    const uint64_t kind = next_random(&w->random) % 6;
    if (kind < 4)
        TRY(call(w, bu_read_row(w->basis, kind < 2 ? leaving : (leaving + 1) % w->m, w->y)));
    randomize(w, w->x);
    return kind % 2 ? call(w, bu_ftran_sparse(w->basis, &(bu_sparse){BU_UNLISTED, w->index, w->x}))
                    : BU_OK;
}

/* One pivot, with B kept well conditioned. `forced` is the leaving row, or -1 for the best one.
 * A third of the free ones bring in a unit vector, mostly with the hint. */
static bu_status step(walk *w, int64_t forced)
{
    const int64_t m = w->m, unit_row = (int64_t)(next_random(&w->random) % (uint64_t)m);
    const uint64_t kind = next_random(&w->random) % 12;
    const bool is_unit = forced < 0 && kind < 4;
    randomize(w, w->column);
    for (int64_t i = 0; is_unit && i < m; i++)
        w->column[i] = i == unit_row;
    TRY(call(w, bu_ftran(w->basis, w->column, w->alpha)));
    if (forced >= 0) {
        const double scale = 0.3 / fabs(w->alpha[largest_at(w, w->alpha)]);
        for (int64_t i = 0; i < m; i++)
            w->column[i] = scale * w->column[i] - 1.1 * w->b[i * m + forced];
        TRY(call(w, bu_ftran(w->basis, w->column, w->alpha)));
    }
    bu_pivot pivot = {.size = sizeof pivot,
                      .leaving = forced >= 0 ? forced : largest_at(w, w->alpha),
                      .alpha = w->alpha,
                      .column = kind % 2 ? w->column : NULL,
                      .is_unit = is_unit && kind,
                      .unit_row = unit_row};
    if (w->has_factors)
        TRY(solve_before_update(w, pivot.leaving));
    TRY(call(w, bu_update(w->basis, &pivot)));
    for (int64_t i = 0; i < m; i++)
        w->b[i * m + pivot.leaving] = w->column[i];
    w->pivots++;
    TRY(verify_solve(w, false));
    return verify_solve(w, true);
}

/* Long enough, where that is cheap, to fold several times and to outgrow any first allocation. */
static bu_status follow_pivots(walk *w)
{
    const int64_t count = w->m > 300 ? 3 : w->m > 100 ? 24 : 12 + 2 * w->m;
    for (int64_t p = 0; p < count; p++) {
        TRY(step(w, p % 9 == 0 ? 0 : p % 9 == 1 ? w->m - 1 : -1));
        if (p == count / 2) {
            TRY(verify_inverse(w));
            TRY(call(w, bu_load(w->basis, w->b)));
        }
    }
    TRY(verify_inverse(w));
    TRY(call(w, bu_flush(w->basis)));
    return verify_inverse(w);
}

static bu_status expect(walk *w, const char *what, bu_status status, bu_status wanted)
{
    if (status != wanted)
        return FAIL(w->error, BU_FAILED, "m = %ld: %s gave status %d, not %d", (long)w->m, what,
                    status, wanted);
    if (wanted == BU_SINGULAR && w->has_factors) /* which are then made anew */
        return verify_inverse(w);
    TRY(read_inverse(w, w->inverse));
    if (memcmp(w->inverse, w->kept, (size_t)(w->m * w->m) * sizeof *w->kept) == 0)
        return BU_OK;
    return FAIL(w->error, BU_FAILED, "m = %ld: %s changed the inverse", (long)w->m, what);
}

static bu_status try_refusals(walk *w)
{
    const int64_t m = w->m;
    const struct {
        const char *what;
        int64_t leaving, entry;
        double value;
    } cases[] = {{.what = "a zero pivot", .leaving = 0, .entry = 0, .value = 0},
                 {.what = "a tiny pivot", .leaving = m - 1, .entry = m - 1, .value = 1e-15},
                 {.what = "a NaN in alpha", .leaving = 0, .entry = m - 1, .value = NAN},
                 {.what = "an infinite pivot", .leaving = 0, .entry = 0, .value = INFINITY},
                 {.what = "a row before the first", .leaving = -1, .entry = 0, .value = 1},
                 {.what = "a row past the last", .leaving = m, .entry = 0, .value = 1}};
    for (int p = 0; p < 5; p++)
        TRY(step(w, -1));
    TRY(read_inverse(w, w->kept));
    for (int c = 0; c < COUNT(cases); c++) {
        for (int64_t i = 0; i < m; i++)
            w->alpha[i] = i == cases[c].entry ? cases[c].value : 1;
        TRY(expect(w, cases[c].what,
                   bu_update(w->basis, &(bu_pivot){sizeof(bu_pivot), cases[c].leaving, w->alpha}),
                   BU_REFUSED));
    }
    memcpy(w->inverse, w->b, (size_t)(m * m) * sizeof *w->b);
    for (int64_t i = 0; i < m; i++)
        w->inverse[i * m + m - 1] = m > 1 ? 2 * w->b[i * m] : 0;
    TRY(expect(w, "loading a singular basis", bu_load(w->basis, w->inverse), BU_SINGULAR));
    TRY(step(w, -1));
    return verify_inverse(w);
}

static bu_status walk_from_identity(check_job *job, int64_t m, bu_status (*run)(walk *),
                                    bu_error *error)
{
    walk w = {.m = m, .random = (uint64_t)m, .job = job, .error = error};
    TRY(bu_create(m, &job->options, &w.basis, error));
    w.has_factors = bu_registry_find(job->options.registry, job->options.scheme, NULL)->factors;
    double **matrices[] = {&w.b, &w.inverse, &w.kept},
           **vectors[] = {&w.column, &w.alpha, &w.x, &w.y};
    for (int i = 0; i < COUNT(matrices); i++)
        *matrices[i] = ARENA_NEW(&w.memory, double, m *m);
    for (int i = 0; i < COUNT(vectors); i++)
        *vectors[i] = ARENA_NEW(&w.memory, double, m);
    w.index = ARENA_NEW(&w.memory, int32_t, m);
    for (int64_t i = 0; !w.memory.failed && i < m; i++)
        w.b[i * m + i] = 1;
    bu_status status = w.memory.failed ? OUT_OF_MEMORY(error) : run(&w);
    arena_free(&w.memory);
    bu_destroy(w.basis);
    return status;
}

/* Around each vector width and a warp; past the size at which threads start; past one block. */
bu_status check_pivots(check_job *job, bu_error *error)
{
    static const int64_t orders[] = {1, 2, 3, 4, 5, 7, 8, 9, 15, 16, 17, 31, 33, 65, 187, 515};
    for (int i = 0; i < COUNT(orders); i++)
        TRY(walk_from_identity(job, orders[i], follow_pivots, error));
    return BU_OK;
}

bu_status check_refusals(check_job *job, bu_error *error)
{
    static const int64_t orders[] = {1, 2, 9, 40};
    for (int i = 0; i < COUNT(orders); i++)
        TRY(walk_from_identity(job, orders[i], try_refusals, error));
    return BU_OK;
}
