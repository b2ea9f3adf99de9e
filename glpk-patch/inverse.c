/* SPDX-License-Identifier: GPL-3.0-or-later
 * GLPK's pivots on an explicit inverse, which needs refinement, and evidence for a reinversion. */
#include <string.h>

#include "base/residuals.h"
#include "base/vectors.h"
#include "glpk-patch/held.h"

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

typedef struct inverse_state {
    int64_t refinements; /* since the basis was inverted */
    remembered_ftran ftrans[REMEMBERED];
    int next_ftran;
    int64_t row_of; /* the row of B^-1 that `row` holds, or -1 */
    double *row, *column, *alpha;
} inverse_state;

static void create(bu_seam *s)
{
    inverse_state *v = s->inverse = ARENA_NEW(&s->memory, inverse_state, 1);
    if (!v)
        return;
    double **vectors[] = {&v->row, &v->column, &v->alpha};
    for (int i = 0; i < COUNT(vectors); i++)
        *vectors[i] = ARENA_NEW(&s->memory, double, s->m);
    for (int i = 0; i < REMEMBERED; i++)
        v->ftrans[i] = (remembered_ftran){.rhs = ARENA_NEW(&s->memory, double, s->m),
                                          .result = ARENA_NEW(&s->memory, double, s->m),
                                          .residual = ARENA_NEW(&s->memory, double, s->m)};
}

static void forget_solves(bu_seam *s)
{
    for (int i = 0; i < REMEMBERED; i++)
        s->inverse->ftrans[i].nonzeros = 0;
    s->inverse->next_ftran = 0; /* whose vectors are still in the cache */
    s->inverse->row_of = -1;
}

static void forget(bu_seam *s)
{
    forget_solves(s);
    s->inverse->refinements = 0;
}

static void drop_noise(double *x, int64_t m)
{
    double floor = NOISE * fmin(1, largest_magnitude(x, m));
    for (int64_t i = 0; i < m; i++)
        x[i] = fabs(x[i]) < floor ? 0 : x[i];
}

static int64_t count_nonzeros(const double *x, int64_t m)
{
    int64_t count = 0;
    for (int64_t i = 0; i < m; i++)
        count += x[i] != 0;
    return count;
}

static void solve_with_b(void *seam, double *x)
{
    seam_ftran(seam, x, BU_SEAM_ANY);
}

static void solve_with_transpose(void *seam, double *x)
{
    bu_seam *s = seam;
    seam_succeeded(s, bu_btran(s->basis, x, x));
}

static double subtract_b(void *seam, const double *x, double *r)
{
    const bu_seam *s = seam;
    return packed_subtract(s->b.columns, s->m, x, r);
}

static double subtract_transpose(void *seam, const double *x, double *r)
{
    const bu_seam *s = seam;
    return packed_subtract_t(s->b.columns, s->m, x, r);
}

static void refine(bu_seam *s, bool transposed, const double *rhs, double *x)
{
    const linear_system system = {s->m, s, transposed ? solve_with_transpose : solve_with_b,
                                  transposed ? subtract_transpose : subtract_b};
    const refinement_rule until = {MOST_REFINEMENTS, HARMLESS_RESIDUAL, ROUNDING};
    s->inverse->refinements += refine_solution(system, until, rhs, x, s->inverse->alpha);
}

/* The result is remembered as the inverse gave it, since it is the evidence for a reinversion. */
static const remembered_ftran *ftran_and_remember(bu_seam *s, const double *rhs,
                                                  bu_seam_purpose purpose)
{
    remembered_ftran *f = &s->inverse->ftrans[s->inverse->next_ftran];
    s->inverse->next_ftran = (s->inverse->next_ftran + 1) % REMEMBERED;
    f->nonzeros = count_nonzeros(memcpy(f->rhs, rhs, (size_t)s->m * sizeof *rhs), s->m);
    seam_ftran(s, memcpy(f->result, f->rhs, (size_t)s->m * sizeof *rhs), purpose);
    drop_noise(f->result, s->m);
    f->size = subtract_b(s, f->result, memcpy(f->residual, f->rhs, (size_t)s->m * sizeof *rhs));
    return f;
}

static void ftran(bu_seam *s, double *x, bu_seam_purpose purpose)
{
    if (purpose == BU_SEAM_WEIGHTS) {
        seam_ftran(s, x, purpose);
        drop_noise(x, s->m);
        return;
    }
    const remembered_ftran *f = ftran_and_remember(s, x, purpose);
    memcpy(x, f->result, (size_t)s->m * sizeof *x);
    if (!(largest_magnitude(f->residual, s->m) <= fmax(HARMLESS_RESIDUAL, ROUNDING * f->size)))
        refine(s, false, f->rhs, x);
}

static void btran(bu_seam *s, double *x, bu_seam_purpose purpose)
{
    const size_t bytes = (size_t)s->m * sizeof *x;
    int64_t k = 0;
    while (k < s->m - 1 && x[k] == 0)
        k++;
    memcpy(s->work, x, bytes);
    if (x[k] == 1 && count_nonzeros(x, s->m) == 1) {
        if (s->inverse->row_of != k)
            seam_succeeded(s, bu_read_row(s->basis, k, s->inverse->row));
        s->inverse->row_of = k;
        memcpy(x, s->inverse->row, bytes);
    } else {
        seam_succeeded(s, bu_btran(s->basis, s->work, x));
    }
    if (purpose != BU_SEAM_WEIGHTS)
        refine(s, true, s->work, x);
    drop_noise(x, s->m);
}

/* The FTRAN of minus the entering column. The simplex has nearly always just asked for it. */
static const remembered_ftran *find_entering(bu_seam *s, bu_packed a)
{
    for (int i = 0; i < REMEMBERED; i++) {
        const remembered_ftran *f = &s->inverse->ftrans[i];
        bool same = a.count > 0 && f->nonzeros == a.count;
        for (int64_t t = 0; same && t < a.count; t++)
            same = f->rhs[a.rows[t]] == -a.values[t];
        if (same)
            return f;
    }
    for (int64_t i = 0; i < s->m; i++)
        s->work[i] = -s->inverse->column[i];
    return ftran_and_remember(s, s->work, BU_SEAM_ENTERING);
}

/* With an explicit inverse, the pivot seen from its row and from its column is one and the same
 * dot product. So the row is applied to the column's residual, which gives the pivot's error. */
static bool is_accurate(bu_seam *s, const remembered_ftran *entering, int64_t k)
{
    const double *r = entering->residual;
    double error = 0;
    if (s->inverse->row_of != k)
        seam_succeeded(s, bu_read_row(s->basis, k, s->inverse->row));
#pragma omp simd reduction(+ : error)
    for (int64_t i = 0; i < s->m; i++)
        error += s->inverse->row[i] * r[i];
    return largest_magnitude(r, s->m) <= LARGEST_RESIDUAL * entering->size &&
           fabs(error) <= LARGEST_PIVOT_ERROR * fabs(entering->result[k]);
}

static bool wants_reinversion(bu_seam *s, const remembered_ftran *entering, int64_t k)
{
    /* A refinement is a pass over the whole inverse, so this many cost about one inversion. */
    const int64_t affordable = 16 + s->m / 32;
    return s->binding->run.options->reinvert != LP_REINVERT_NEVER &&
           (s->inverse->refinements > affordable || !is_accurate(s, entering, k));
}

static bu_status update(bu_seam *s, int64_t k, bu_packed a)
{
    memset(s->inverse->column, 0, (size_t)s->m * sizeof *s->inverse->column);
    for (int64_t t = 0; t < a.count; t++)
        s->inverse->column[a.rows[t]] = a.values[t];
    const int64_t unit_row = packed_is_unit(a) ? a.rows[0] : -1;
    const remembered_ftran *entering = find_entering(s, a);
    for (int64_t i = 0; i < s->m; i++)
        s->inverse->alpha[i] = -entering->result[i];
    s->suspect = wants_reinversion(s, entering, k);
    forget_solves(s);
    return s->suspect ? BU_OK
                      : bu_update(s->basis, &(bu_pivot){.size = sizeof(bu_pivot),
                                                        .leaving = k,
                                                        .alpha = s->inverse->alpha,
                                                        .column = s->inverse->column,
                                                        .is_unit = unit_row >= 0,
                                                        .unit_row = unit_row});
}

const seam_ops inverse_ops = {
    .create = create, .forget = forget, .ftran = ftran, .btran = btran, .update = update};
