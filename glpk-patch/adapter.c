/* SPDX-License-Identifier: GPL-3.0-or-later
 * The seam's calls on a libbu basis. docs/glpk.md explains when the basis is inverted anew. */
#include "glpk-patch/adapter.h"

#include <float.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/vectors.h"
#include "bfd.h"
#include "glpk-patch/columns.h"
#include "glpk-patch/seam.h"

/* Where sparse LU factors give an exact zero, an inverse gives rounding noise. Entries this far
 * below a result's largest are dropped, which keeps later right-hand sides sparse. */
static const double NOISE = 1e-14;
/* Evidence for a reinversion: |a - B alpha| against the largest term of B alpha ... */
static const double LARGEST_RESIDUAL = 1e-9;
/* ... or the change that one step of refinement would make to the pivot, relative to it. */
static const double LARGEST_PIVOT_ERROR = 1e-6;

/* Unlike a solve with LU factors, a product with an inverse leaves a residual that grows with B's
 * condition. GLPK's verdicts rest on absolute tolerances of 1e-7, so a solve is refined while its
 * residual is above the first of these, and above rounding: the second, times its largest term. */
static const double HARMLESS_RESIDUAL = 1e-9, ROUNDING = 4e-15;
enum { MOST_REFINEMENTS = 2 };

/* GLPK tries up to five entering columns before it names the pivot. */
enum { REMEMBERED = 8 };

typedef struct remembered_ftran {
    int64_t nonzeros; /* of the right-hand side; 0 if the entry is void */
    double *rhs, *result, *residual;
    double size; /* of the largest term of B result */
} remembered_ftran;

struct bu_seam {
    glpk_binding *binding;
    int64_t m;
    bu_basis *basis;
    sparse_basis b;
    bool current;                 /* the basis is the inverse of `b` */
    bool suspect;                 /* there is evidence against it */
    bool was_refused;             /* its last pivot was sound, but too small for the scheme */
    int64_t updates, refinements; /* since it was inverted */
    remembered_ftran ftrans[REMEMBERED];
    int next_ftran;
    int64_t row_of; /* the row of B^-1 that `row` holds, or -1 */
    arena memory;
    double *row, *column, *alpha, *work;
    int *indices;
};

static _Thread_local glpk_binding *bound;
static _Thread_local bool next_is_for_weights;

void glpk_bind(glpk_binding *binding)
{
    bound = binding;
    next_is_for_weights = false;
}

void bu_seam_next_is_for_weights(void)
{
    next_is_for_weights = true;
}

static bool this_is_for_weights(void)
{
    const bool is = next_is_for_weights;
    next_is_for_weights = false;
    return is;
}

static bool fail(glpk_binding *binding, const bu_error *error)
{
    if (binding->error.status == BU_OK)
        binding->error = *error;
    lp_run_end(&binding->run, LP_FAILED, error->message);
    if (binding->on_failure)
        binding->on_failure(error);
    return false;
}

static bool out_of_memory(glpk_binding *binding)
{
    return fail(binding, &(bu_error){BU_NO_MEMORY, "out of memory"});
}

static bool succeeded(bu_seam *s, bu_status status)
{
    return status == BU_OK || fail(s->binding, bu_last_error(s->basis));
}

bu_seam *bu_seam_create(void)
{
    if (!bound || !bound->run.options->basis.scheme)
        return NULL;
    bu_seam *s = bound->seam = calloc(1, sizeof *s);
    if (s)
        s->binding = bound;
    else
        out_of_memory(bound);
    return s;
}

static void add_stats(bu_stats *total, const bu_stats *part)
{
    total->updates += part->updates;
    total->ftrans += part->ftrans;
    total->btrans += part->btrans;
    total->loads += part->loads;
    total->update_s += part->update_s;
    total->ftran_s += part->ftran_s;
    total->btran_s += part->btran_s;
    total->load_s += part->load_s;
    total->bytes = max64(total->bytes, part->bytes);
    total->block_size = part->block_size;
    total->delay = part->delay;
}

static void retire_basis(bu_seam *s)
{
    lp_outcome *outcome = s->binding->run.outcome;
    bu_stats stats = {.size = sizeof stats};
    if (s->basis && succeeded(s, bu_flush(s->basis)) &&
        succeeded(s, bu_get_stats(s->basis, &stats))) {
        add_stats(&outcome->stats, &stats);
        if (s->current)
            bu_residual(s->basis, sparse_basis_column, &s->b, &outcome->residual);
    }
    bu_destroy(s->basis);
    sparse_basis_destroy(&s->b);
    arena_free(&s->memory);
    *s = (bu_seam){.binding = s->binding};
}

void bu_seam_delete(bu_seam *s)
{
    if (!s)
        return;
    retire_basis(s);
    if (s->binding->seam == s)
        s->binding->seam = NULL;
    free(s);
}

int bu_seam_must_stop(int iterations)
{
    if (!bound)
        return false;
    bound->run.outcome->iterations = iterations;
    return bound->run.outcome->verdict != LP_RUNNING ||
           lp_run_must_stop(&bound->run, bound->seam ? bound->seam->basis : NULL);
}

static bool start_basis(bu_seam *s, int64_t m)
{
    retire_basis(s);
    bu_error error;
    if (bu_create(m, &s->binding->run.options->basis, &s->basis, &error) != BU_OK)
        return fail(s->binding, &error);
    double **vectors[] = {&s->row, &s->column, &s->alpha, &s->work};
    for (int i = 0; i < COUNT(vectors); i++)
        *vectors[i] = ARENA_NEW(&s->memory, double, m + 1);
    for (int i = 0; i < REMEMBERED; i++)
        s->ftrans[i] = (remembered_ftran){.nonzeros = 0,
                                          .rhs = ARENA_NEW(&s->memory, double, m),
                                          .result = ARENA_NEW(&s->memory, double, m),
                                          .residual = ARENA_NEW(&s->memory, double, m)};
    s->indices = ARENA_NEW(&s->memory, int, m + 1);
    if (s->memory.failed || !sparse_basis_create(&s->b, m))
        return out_of_memory(s->binding);
    s->m = m;
    return true;
}

static void forget_solves(bu_seam *s)
{
    for (int i = 0; i < REMEMBERED; i++)
        s->ftrans[i].nonzeros = 0;
    s->next_ftran = 0; /* whose vectors are still in the cache */
    s->row_of = -1;
}

int bu_seam_factorize(bu_seam *s, int m, bu_seam_column_fn *column, void *info, int is_recovery)
{
    glpk_binding *binding = s->binding;
    if (binding->error.status != BU_OK || (m != s->m && !start_basis(s, m)))
        return BFD_ESING;
    bool same = s->current;
    for (int k = 0; k < m; k++) {
        glpk_column c = {column(info, k + 1, s->indices, s->work), s->indices, s->work};
        if (sparse_basis_holds(&s->b, k, c))
            continue;
        same = s->current = false;
        if (!sparse_basis_set(&s->b, k, c) && !out_of_memory(binding))
            return BFD_ESING;
    }
    if (same && !s->suspect && !(is_recovery && s->updates > 0))
        return 0;
    binding->first_loads += !same && !s->suspect;
    forget_solves(s);
    bu_status status = bu_load_columns(s->basis, sparse_basis_column, &s->b);
    s->current = status == BU_OK;
    s->suspect = false;
    s->updates = s->refinements = 0;
    format_into(binding->obstacle, sizeof binding->obstacle, "%s",
                status == BU_SINGULAR ? bu_last_error(s->basis)->message : "");
    return status != BU_SINGULAR && succeeded(s, status) ? 0 : BFD_ESING;
}

static void drop_noise(double *x, int64_t m)
{
    double floor = NOISE * fmin(1, largest_magnitude(x, m));
    for (int64_t i = 0; i < m; i++)
        x[i] = fabs(x[i]) < floor ? 0 : x[i];
}

/* |B|_1 times a lower bound on |B^-1|_1, which is |B^-T x|_inf for any x of signs.
 *
 * GLPK gives up at a factorisation whose condition is past 1 / epsilon. A graded basis reaches that
 * and is solved well, and LU factors take its pivots without coming here. So a factorisation that
 * only a refusal has caused is not judged. */
double bu_seam_condest(bu_seam *s)
{
    if (s->was_refused) {
        s->was_refused = false;
        return 1;
    }
    uint64_t state = 1;
    for (int64_t i = 0; i < s->m; i++)
        s->work[i] = next_random(&state) & 1 ? 1 : -1;
    succeeded(s, bu_btran(s->basis, s->work, s->alpha));
    const double condition = fmax(1, sparse_basis_norm(&s->b) * largest_magnitude(s->alpha, s->m));
    if (condition > 1 / DBL_EPSILON)
        format_into(s->binding->obstacle, sizeof s->binding->obstacle,
                    "the basis has a condition number of %.1e or more", condition);
    return condition;
}

static int64_t count_nonzeros(const double *x, int64_t m)
{
    int64_t count = 0;
    for (int64_t i = 0; i < m; i++)
        count += x[i] != 0;
    return count;
}

/* r = rhs - B x, or with B transposed. Returns the largest term of the product. */
static double find_residual(bu_seam *s, bool transposed, const double *rhs, const double *x,
                            double *r)
{
    memcpy(r, rhs, (size_t)s->m * sizeof *r);
    return (transposed ? sparse_basis_subtract_t : sparse_basis_subtract)(&s->b, x, r);
}

static bool is_harmless(const bu_seam *s, const double *residual, double size)
{
    return largest_magnitude(residual, s->m) <= fmax(HARMLESS_RESIDUAL, ROUNDING * size);
}

static void refine(bu_seam *s, bool transposed, const double *rhs, double *x)
{
    double *r = s->alpha;
    for (int step = 0; step < MOST_REFINEMENTS; step++) {
        if (is_harmless(s, r, find_residual(s, transposed, rhs, x, r)) ||
            !succeeded(s, (transposed ? bu_btran : bu_ftran)(s->basis, r, r)))
            return;
        for (int64_t i = 0; i < s->m; i++)
            x[i] += r[i];
        s->refinements++;
    }
}

/* The result is remembered as the inverse gave it, since it is the evidence for a reinversion. */
static const remembered_ftran *ftran_and_remember(bu_seam *s, const double *rhs)
{
    remembered_ftran *f = &s->ftrans[s->next_ftran];
    s->next_ftran = (s->next_ftran + 1) % REMEMBERED;
    f->nonzeros = count_nonzeros(memcpy(f->rhs, rhs, (size_t)s->m * sizeof *rhs), s->m);
    succeeded(s, bu_ftran(s->basis, f->rhs, f->result));
    drop_noise(f->result, s->m);
    f->size = find_residual(s, false, f->rhs, f->result, f->residual);
    return f;
}

void bu_seam_ftran(bu_seam *s, double x[])
{
    if (this_is_for_weights()) {
        succeeded(s, bu_ftran(s->basis, x + 1, x + 1));
        drop_noise(x + 1, s->m);
        return;
    }
    const remembered_ftran *f = ftran_and_remember(s, x + 1);
    memcpy(x + 1, f->result, (size_t)s->m * sizeof *x);
    if (!is_harmless(s, f->residual, f->size))
        refine(s, false, f->rhs, x + 1);
}

void bu_seam_btran(bu_seam *s, double x[])
{
    const bool for_weights = this_is_for_weights();
    const size_t bytes = (size_t)s->m * sizeof *x;
    int64_t k = 0;
    while (k < s->m - 1 && x[k + 1] == 0)
        k++;
    memcpy(s->work, x + 1, bytes);
    if (x[k + 1] == 1 && count_nonzeros(x + 1, s->m) == 1) {
        if (s->row_of != k)
            succeeded(s, bu_read_row(s->basis, k, s->row));
        s->row_of = k;
        memcpy(x + 1, s->row, bytes);
    } else {
        succeeded(s, bu_btran(s->basis, s->work, x + 1));
    }
    if (!for_weights)
        refine(s, true, s->work, x + 1);
    drop_noise(x + 1, s->m);
}

/* The FTRAN of minus the entering column. The simplex has nearly always just asked for it. */
static const remembered_ftran *find_entering(bu_seam *s, glpk_column a)
{
    for (int i = 0; i < REMEMBERED; i++) {
        const remembered_ftran *f = &s->ftrans[i];
        bool same = a.count > 0 && f->nonzeros == a.count;
        for (int t = 1; same && t <= a.count; t++)
            same = f->rhs[a.rows[t] - 1] == -a.values[t];
        if (same)
            return f;
    }
    for (int64_t i = 0; i < s->m; i++)
        s->work[i] = -s->column[i];
    return ftran_and_remember(s, s->work);
}

/* With an explicit inverse, the pivot seen from its row and from its column is one and the same
 * dot product. So the row is applied to the column's residual, which gives the pivot's error. */
static bool is_accurate(bu_seam *s, const remembered_ftran *entering, int64_t k)
{
    const double *r = entering->residual;
    double error = 0;
    if (s->row_of != k)
        succeeded(s, bu_read_row(s->basis, k, s->row));
#pragma omp simd reduction(+ : error)
    for (int64_t i = 0; i < s->m; i++)
        error += s->row[i] * r[i];
    return largest_magnitude(r, s->m) <= LARGEST_RESIDUAL * entering->size &&
           fabs(error) <= LARGEST_PIVOT_ERROR * fabs(entering->result[k]);
}

static bool wants_reinversion(bu_seam *s, const remembered_ftran *entering, int64_t k)
{
    const int64_t period = s->binding->run.options->reinvert;
    if (period == LP_REINVERT_NEVER)
        return false;
    /* A refinement is a pass over the whole inverse, so this many cost about one inversion. */
    const int64_t affordable = 16 + s->m / 32;
    return (period > 0 && s->updates >= period) || s->refinements > affordable ||
           !is_accurate(s, entering, k);
}

int bu_seam_update(bu_seam *s, int j, int len, const int ind[], const double val[])
{
    const glpk_column a = {len, ind, val};
    const int64_t k = j - 1;
    memset(s->column, 0, (size_t)s->m * sizeof *s->column);
    for (int t = 1; t <= len; t++)
        s->column[ind[t] - 1] = val[t];
    const remembered_ftran *entering = find_entering(s, a);
    for (int64_t i = 0; i < s->m; i++)
        s->alpha[i] = -entering->result[i];
    s->suspect = wants_reinversion(s, entering, k);
    forget_solves(s);
    if (s->suspect)
        return BFD_ECHECK;

    bool is_unit = len == 1 && val[1] == 1;
    bu_pivot pivot = {.size = sizeof pivot,
                      .leaving = k,
                      .alpha = s->alpha,
                      .column = s->column,
                      .is_unit = is_unit,
                      .unit_row = is_unit ? ind[1] - 1 : 0};
    bu_status status = bu_update(s->basis, &pivot);
    s->suspect = status != BU_OK;
    s->was_refused = status == BU_REFUSED;
    if (status == BU_REFUSED)
        return BFD_ECOND;
    if (status == BU_SINGULAR || !succeeded(s, status))
        return BFD_ESING;
    if (!sparse_basis_set(&s->b, k, a))
        s->current = out_of_memory(s->binding);
    s->updates++;
    return 0;
}
