/* A plugin that holds factors: the product form of the inverse, B^-1 = E_t ... E_1 with its columns
 * permuted. It is short, and not fast: each eta vector is dense. See docs/plugins.md. */
#include <bu/scheme.h>
#include <math.h>
#include <string.h>

static const bu_parameter parameters[] = {
    {.name = "period",
     .summary = "the pivots from one factorisation to the next",
     .usual = 50,
     .least = 1,
     .most = 10000,
     .is_whole = 1},
    {0}};

enum { SKIPPED_ETAS };
static const char *const counters[] = {[SKIPPED_ETAS] = "skipped-etas", NULL};

typedef struct product {
    bu_basis *basis;
    int64_t m, count, period;
    double *etas, *work; /* `count` vectors of length m; and one more */
    int64_t *pivot_row;  /* of each eta; the first m also belong to the columns of B */
} product;

static double bytes(int64_t m)
{
    return 8.0 * (double)m * (double)m;
}

static bu_status create(bu_basis *basis, int64_t m, void **state)
{
    product *s = NULL;
    if (!bu_scheme_reserve(basis, &s, 1, sizeof *s))
        return BU_NO_MEMORY;
    *s = (product){.basis = basis, .m = m, .period = (int64_t)bu_scheme_parameter(basis, "period")};
    *state = s;
    return bu_scheme_reserve(basis, &s->etas, m * (m + s->period), sizeof(double)) &&
                   bu_scheme_reserve(basis, &s->work, m, sizeof(double)) &&
                   bu_scheme_reserve(basis, &s->pivot_row, m + s->period, sizeof(int64_t))
               ? BU_OK
               : BU_NO_MEMORY;
}

/* Returns the number of etas that had nothing to do. */
static double apply_etas(const product *s, double *x)
{
    double skipped = 0;
    for (int64_t t = 0; t < s->count; t++) {
        const double *eta = s->etas + t * s->m, step = x[s->pivot_row[t]] / eta[s->pivot_row[t]];
        for (int64_t i = 0; step != 0 && i < s->m; i++)
            x[i] -= step * eta[i];
        x[s->pivot_row[t]] = step;
        skipped += step == 0;
    }
    return skipped;
}

/* Gauss-Jordan elimination, with the largest pivot among the rows that are still free. */
static bu_status factorize(void *state, const bu_packed *columns)
{
    product *s = state;
    double *is_taken = memset(s->work, 0, (size_t)s->m * sizeof(double));
    for (s->count = 0; s->count < s->m; s->count++) {
        const bu_packed column = columns[s->count];
        double *eta = memset(s->etas + s->count * s->m, 0, (size_t)s->m * sizeof(double)), size = 0;
        for (int64_t t = 0; t < column.count; t++)
            size = fmax(size, fabs(eta[column.rows[t]] = column.values[t]));
        apply_etas(s, eta);
        int64_t row = 0;
        for (int64_t i = 1; i < s->m; i++)
            if (is_taken[row] != 0 || (is_taken[i] == 0 && fabs(eta[i]) > fabs(eta[row])))
                row = i;
        if (fabs(eta[row]) <= 1e-13 * size)
            return bu_scheme_repair(s->basis, s->count, row);
        is_taken[s->pivot_row[s->count] = row] = 1;
    }
    return BU_OK;
}

static void ftran(product *s, bu_sparse *x)
{
    memcpy(s->work, x->values, (size_t)s->m * sizeof(double));
    bu_scheme_count(s->basis, SKIPPED_ETAS, apply_etas(s, s->work));
    for (int64_t k = 0; k < s->m; k++)
        x->values[k] = s->work[s->pivot_row[k]];
}

static void btran(product *s, bu_sparse *x)
{
    for (int64_t k = 0; k < s->m; k++)
        s->work[s->pivot_row[k]] = x->values[k];
    for (int64_t t = s->count - 1; t >= 0; t--) {
        const double *eta = s->etas + t * s->m;
        double sum = s->work[s->pivot_row[t]];
        s->work[s->pivot_row[t]] = 0;
        for (int64_t i = 0; i < s->m; i++)
            sum -= eta[i] * s->work[i];
        s->work[s->pivot_row[t]] = sum / eta[s->pivot_row[t]];
    }
    memcpy(x->values, s->work, (size_t)s->m * sizeof(double));
}

/* The update needs only alpha, which the library keeps. So no kind of solve keeps anything here. */
static bu_status solve(void *state, bu_sparse *x, bu_solve_kind kind)
{
    (kind == BU_FTRAN || kind == BU_FTRAN_ENTERING ? ftran : btran)(state, x);
    x->count = BU_UNLISTED;
    return BU_OK;
}

static int update(void *state, const bu_replacement *pivot)
{
    product *s = state;
    if (s->count - s->m + 1 == s->period)
        return bu_scheme_decline(s->basis, BU_FOR_LIMIT);
    bu_step(s->basis, "append", 2.0 * (double)s->m, 0);
    for (int64_t k = 0; k < s->m; k++)
        s->etas[s->count * s->m + s->pivot_row[k]] = pivot->alpha->values[k];
    s->pivot_row[s->count++] = s->pivot_row[pivot->k];
    return 1;
}

static int64_t entries(void *state)
{
    const product *s = state;
    return s->count * s->m;
}

const bu_scheme *bu_plugin(void)
{
    static const bu_factors factors = {.bytes = bytes,
                                       .create = create,
                                       .factorize = factorize,
                                       .solve = solve,
                                       .update = update,
                                       .entries = entries};
    static const bu_scheme scheme = {.version = BU_SCHEME_VERSION,
                                     .name = "my-factors",
                                     .summary = "the product form, with dense eta vectors",
                                     .flags = BU_HOST_ONLY,
                                     .factors = &factors,
                                     .parameters = parameters,
                                     .counters = counters};
    return &scheme;
}
