/* Iterative refinement. Residuals come from the model, and corrections from the form, whose slack
 * columns are those of B^-1. So the values stay accurate even where T has drifted. */
#include <math.h>
#include <string.h>

#include "base/residuals.h"
#include "solve/simplex/simplex.h"

/* A correction above this was no rounding error, so it leaves one of its own. A form that is fit
 * for use gains at least six digits a step, so three reach full accuracy. */
static const double LARGE_CORRECTION = 1e-6;
enum { MOST_STEPS = 3 };

static void require(simplex *s, bool had_memory)
{
    if (!had_memory && s->form->error.status == BU_OK)
        set_error(&s->form->error, BU_NO_MEMORY, "out of memory");
}

static void multiply(simplex *s, bool transposed, double *x, double *y)
{
    s->form->ops->multiply(s->form, transposed, &(bu_sparse){BU_UNLISTED, NULL, x},
                           &(bu_sparse){BU_UNLISTED, s->list, y});
}

static void ftran_by_tableau(simplex *s)
{
    const int64_t n = s->lp.n;
    for (int64_t j = 0; j < n; j++)
        s->nonbasic.work[j] = s->order.nonbasic[j] < n ? 0 : s->by_row[s->order.nonbasic[j] - n];
    multiply(s, false, s->nonbasic.work, s->basic.work);
    for (int64_t i = 0; i < s->lp.m; i++)
        if (s->order.basic[i] >= n)
            s->basic.work[i] += s->by_row[s->order.basic[i] - n];
}

static void btran_by_tableau(simplex *s)
{
    multiply(s, true, s->by_row, s->nonbasic.work);
    for (int64_t i = 0; i < s->lp.m; i++) {
        const int64_t place = s->order.place[s->lp.n + i];
        s->basic.work[i] = place >= 0 ? s->by_row[place] : s->nonbasic.work[-1 - place];
    }
}

void simplex_solve(simplex *s, bool transposed)
{
    if (!s->form->is_sparse) {
        (transposed ? btran_by_tableau : ftran_by_tableau)(s);
        return;
    }
    memcpy(s->basic.work, s->by_row, (size_t)s->lp.m * sizeof *s->by_row);
    s->form->ops->solve(s->form, transposed, s->basic.work);
}

static void solve_with_basis(void *user, double *x)
{
    simplex *s = user;
    const size_t bytes = (size_t)s->lp.m * sizeof *x;
    memcpy(s->by_row, x, bytes);
    simplex_solve(s, false);
    memcpy(x, s->basic.work, bytes);
}

/* The product is that of [A I] with x, and with the non-basic entries of by_variable. */
static double subtract_product(void *user, const double *x, double *r)
{
    simplex *s = user;
    for (int64_t i = 0; i < s->lp.m; i++)
        s->by_variable[s->order.basic[i]] = x[i];
    require(s, model_multiply(&s->lp, s->by_variable, s->by_row));
    for (int64_t i = 0; i < s->lp.m; i++)
        r[i] -= s->by_row[i];
    return 0;
}

static linear_system system_of(simplex *s)
{
    return (linear_system){s->lp.m, s, solve_with_basis, subtract_product};
}

/* Corrects `basic` so that, with the non-basic entries of by_variable, it solves [A I] x = 0. */
static void refine_basic(simplex *s, double *basic)
{
    const refinement_rule until = {MOST_STEPS, .correction = LARGE_CORRECTION};
    refine_solution(system_of(s), until, NULL, basic, s->probe);
}

void refine_values(simplex *s)
{
    simplex_values(s, s->by_variable);
    refine_basic(s, s->basic.value);
}

void refine_column(simplex *s, int64_t q)
{
    for (int64_t j = 0; j < s->lp.n; j++)
        s->by_variable[s->order.nonbasic[j]] = j == q ? -1 : 0;
    refine_basic(s, s->basic.pivot.values);
    s->basic.pivot.count = BU_UNLISTED;
}

static void read_duals(simplex *s, const double *cost, const double *reduced)
{
    for (int64_t i = 0; i < s->lp.m; i++) {
        const int64_t place = s->order.place[s->lp.n + i];
        s->by_row[i] = cost[s->lp.n + i] - (place < 0 ? reduced[-1 - place] : 0);
    }
}

/* This is no step of refine_solution. The duals are read off the reduced costs, and the one product
 * that corrects them also corrects all other reduced costs. */
void refine_reduced_costs(simplex *s)
{
    const double *cost = s->cost;
    double *reduced = s->reduced, largest = INFINITY;
    for (int step = 0; step < MOST_STEPS && largest > LARGE_CORRECTION; step++) {
        read_duals(s, cost, reduced);
        require(s, model_multiply_t(&s->lp, s->by_row, s->by_variable));
        largest = 0;
        for (int64_t i = 0; i < s->lp.m; i++) {
            s->basic.work[i] = cost[s->order.basic[i]] - s->by_variable[s->order.basic[i]];
            largest = larger(largest, fabs(s->basic.work[i]));
        }
        multiply(s, true, s->basic.work, s->nonbasic.work);
        for (int64_t j = 0; j < s->lp.n; j++)
            reduced[j] = cost[s->order.nonbasic[j]] - s->by_variable[s->order.nonbasic[j]] -
                         s->nonbasic.work[j];
    }
}

double probe_residual(simplex *s)
{
    memset(s->by_variable, 0, (size_t)(s->lp.n + s->lp.m) * sizeof *s->by_variable);
    return probe_system(system_of(s), 1, s->probe).residual;
}
