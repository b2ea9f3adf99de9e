/* Both kinds of solve have m unknowns and m equations. For values those are the basic variables and
 * the rows; for reduced costs, the slacks and the basic columns. */
#include "solve/certify/refine.h"

#include <string.h>

#include "base/vectors.h"
#include "lp/product.h"

/* A step gains at least three digits if the solves are of any use, and 27 are wanted. With four
 * more samples, a sensitivity is hardly ever ten times too low. */
enum { MOST_STEPS = 12, THOROUGH_SAMPLES = 4 };

/* The error that may be left, as a share of what passes for noise. */
static const double CONVERGED = 0x1p-4;

typedef struct task {
    lp_basis *b;
    const dd *cost; /* NULL for values */
    lp_vector *v;
    int64_t m, n;
} task;

lp_basis lp_basis_create(const lp_problem *problem, const int64_t *basic, arena *memory)
{
    return (lp_basis){.problem = problem,
                      .basic = basic,
                      .thorough_samples = THOROUGH_SAMPLES,
                      .correction = ARENA_NEW(memory, dd, problem->m),
                      .sample = ARENA_NEW(memory, dd, problem->m),
                      .multipliers = ARENA_NEW(memory, dd, problem->m),
                      .work = ARENA_NEW(memory, double, problem->n + problem->m)};
}

void lp_basis_discard_work_space(const lp_basis *b)
{
    DISCARD(b->correction, b->problem->m);
    DISCARD(b->sample, b->problem->m);
    DISCARD(b->multipliers, b->problem->m);
    DISCARD(b->work, b->problem->n + b->problem->m);
}

lp_vector lp_vector_create(const lp_problem *problem, arena *memory)
{
    const int64_t count = problem->n + problem->m;
    return (lp_vector){ARENA_NEW(memory, dd, count), ARENA_NEW(memory, double, count),
                       ARENA_NEW(memory, double, count), ARENA_NEW(memory, double, count),
                       ARENA_NEW(memory, double, count)};
}

static int64_t unknown(const task *t, int64_t k)
{
    return t->cost ? t->n + k : t->b->basic[k];
}

static int64_t equation(const task *t, int64_t k)
{
    return t->cost ? t->b->basic[k] : t->n + k;
}

static bool residual_of_values(const task *t, dd *residual)
{
    if (!lp_multiply_dd(t->b->problem, t->v->value, residual, t->v->terms + t->n))
        return false;
    for (int64_t i = 0; i < t->m; i++)
        residual[i] = dd_add(residual[i], t->v->value[t->n + i]);
    return true;
}

/* A basic variable's reduced cost is the residual of its equation. */
static bool residual_of_reduced_costs(const task *t, dd *residual)
{
    dd *d = t->v->value, *y = t->b->multipliers;
    for (int64_t i = 0; i < t->m; i++)
        y[i] = dd_subtract(t->cost[t->n + i], d[t->n + i]);
    if (!lp_multiply_t_dd(t->b->problem, y, d, t->v->terms))
        return false;
    for (int64_t j = 0; j < t->n; j++) {
        d[j] = dd_subtract(t->cost[j], d[j]);
        t->v->terms[j] += fabs(t->cost[j].hi);
    }
    for (int64_t k = 0; k < t->m; k++) {
        residual[k] = d[t->b->basic[k]];
        d[t->b->basic[k]] = dd_of(0);
    }
    return true;
}

static void solve(const task *t, dd *x)
{
    if (t->m)
        t->b->solve(t->b->user, t->cost != NULL, x);
    for (int64_t k = 0; t->cost && k < t->m; k++)
        if (t->b->basic[k] >= t->n)
            x[t->b->basic[k] - t->n] = dd_of(0); /* a basic slack's is known */
}

static void raise_to(double *sensitivity, double sample)
{
    *sensitivity = larger(*sensitivity, fabs(sample));
}

static void take_sample(const task *t)
{
    dd *sample = t->b->sample;
    for (int64_t k = 0; k < t->m; k++)
        sample[k] = dd_of(lp_random_share(t->b) * t->v->terms[equation(t, k)]);
    solve(t, sample);
    for (int64_t k = 0; k < t->m; k++)
        raise_to(&t->v->sensitivity[unknown(t, k)], sample[k].hi);
}

/* What the last sample of the duals does to the columns' reduced costs. */
static void spread_sample(const task *t)
{
    double *by_column = t->b->work, *by_row = t->b->work + t->n;
    for (int64_t i = 0; i < t->m; i++)
        by_row[i] = t->b->sample[i].hi;
    t->b->out_of_memory |= !lp_multiply_t(t->b->problem, by_row, by_column);
    for (int64_t j = 0; j < t->n; j++)
        raise_to(&t->v->sensitivity[j], by_column[j]);
}

void lp_sample_moves(lp_basis *b, bool of_costs, const double *terms, double *moves)
{
    static const dd ANY_COSTS;
    const task t = {b, of_costs ? &ANY_COSTS : NULL,
                    &(lp_vector){.terms = (double *)terms, .sensitivity = moves}, b->problem->m,
                    b->problem->n};
    take_sample(&t);
    if (of_costs)
        spread_sample(&t);
}

static double noise_of(const task *t, int64_t variable)
{
    return LP_ARITHMETIC_NOISE * t->v->sensitivity[variable];
}

static bool has_converged(const task *t)
{
    for (int64_t k = 0; k < t->m; k++) {
        const int64_t u = unknown(t, k);
        const double allowed = noise_of(t, u) * (t->v->value[u].hi == 0 ? 1 : CONVERGED);
        if (!(fabs(t->b->correction[k].hi) <= allowed))
            return false;
    }
    return true;
}

static void drop_noise(const task *t, int64_t variable)
{
    if (fabs(t->v->value[variable].hi) <= noise_of(t, variable))
        t->v->value[variable] = dd_of(0);
}

static void finish(const task *t, lp_effort effort)
{
    for (int sample = 0; effort == LP_THOROUGH && sample < t->b->thorough_samples; sample++)
        lp_sample_moves(t->b, t->cost, t->v->terms, t->v->sensitivity);
    for (int64_t v = 0; v < t->n + t->m; v++)
        raise_to(&t->v->sensitivity[v], t->v->terms[v]);
    for (int64_t k = 0; k < (t->cost ? t->n : t->m); k++)
        drop_noise(t, t->cost ? k : unknown(t, k));
}

/* Starts from zero. The first two solutions each give a sample, as only they have the terms. */
static bool refine(const task *t, lp_effort effort)
{
    lp_basis *b = t->b;
    clear_sparingly(t->v->terms, (size_t)(t->n + t->m) * sizeof(double));
    memset(t->v->sensitivity, 0, (size_t)(t->n + t->m) * sizeof(double));
    for (int64_t k = 0; k < t->m; k++)
        t->v->value[unknown(t, k)] = dd_of(0);
    for (int step = 0; step < MOST_STEPS; step++) {
        b->out_of_memory |=
            !(t->cost ? residual_of_reduced_costs : residual_of_values)(t, b->correction);
        if (b->out_of_memory)
            return false;
        solve(t, b->correction);
        if (step > 0)
            take_sample(t);
        if (step > 1 && has_converged(t)) {
            finish(t, effort);
            return !b->out_of_memory;
        }
        for (int64_t k = 0; k < t->m; k++) {
            dd *value = &t->v->value[unknown(t, k)];
            *value = dd_subtract(*value, b->correction[k]);
            drop_noise(t, unknown(t, k));
        }
    }
    return false;
}

bool lp_refine_values(lp_basis *b, lp_vector *x, lp_effort effort)
{
    return refine(&(task){.b = b, .v = x, .m = b->problem->m, .n = b->problem->n}, effort);
}

bool lp_refine_reduced_costs(lp_basis *b, const dd *cost, lp_vector *d, lp_effort effort)
{
    return refine(&(task){.b = b, .cost = cost, .v = d, .m = b->problem->m, .n = b->problem->n},
                  effort);
}
