/* For values, the unknowns are the basic columns and the sums are the rows. For reduced costs, the
 * unknowns are the duals of the non-basic slacks, and the sums are the columns. A sum is either one
 * of the basis's equations, or watched, or of no interest. */
#include "solve/certify/exact_refine.h"

#include <float.h>
#include <string.h>

#include "base/expansion.h"
#include "base/vectors.h"

enum {
    HIDDEN_BITS = 200,
    WIDEST_SPREAD = 480, /* in bits. Beyond it, the solves in doubles lose terms to underflow */
    MOST_STEPS = 100,    /* which reach far beyond the range of doubles */
    MOST_STALLS = 4      /* steps that gain under a digit */
};
/* An entry has shown itself once a step's largest correction is below this share of it. */
static const double SHOWN = 0x1p-55;
/* Smaller parts of a correction wait for a later step, which keeps the sums short. */
static const double LEAST_PART = 0x1p-70;

typedef struct tracked {
    int64_t variable;
    bool is_watched;
    expansion off; /* an equation's residual, or a watched entry's distance from its mark */
} tracked;

typedef struct refinement {
    lp_vertex *v;
    const lp_problem *p;
    lp_vector *vector;
    const dd *cost;
    tracked *all, **of_variable; /* NULL for a variable of no interest */
    int64_t count, watched;
    bool *is_basic;
    double *change, *buffer; /* of the columns' values or of the duals; and a row of A */
    int64_t *support;
    int depth;       /* everything is held times 2 to this power */
    int deepest;     /* the exponent of the smallest entry that has shown itself, in scaled units */
    int least_shown; /* the same, of those that were watched */
} refinement;

/* The nearest of the bounds and zero. */
static dd mark_of(const refinement *r, int64_t j)
{
    const lp_vertex *v = r->v;
    if (r->vector != &v->x)
        return dd_of(0);
    const double below = fabs(lp_vertex_room(v, j, -1)), above = fabs(lp_vertex_room(v, j, 1));
    return fabs(v->x.value[j].hi) < smaller(below, above) ? dd_of(0)
           : below < above                                ? v->lower[j]
                                                          : v->upper[j];
}

static double scaled(const refinement *r, int64_t j, double amount)
{
    return fabs(r->cost ? amount * r->v->unit[j] : amount / r->v->unit[j]);
}

static bool is_sum(const refinement *r, int64_t j)
{
    return r->cost ? j < r->p->n : j >= r->p->n;
}

/* The sign of an entry that a variable cannot follow does not matter. */
static bool is_in_doubt(const refinement *r, int64_t j)
{
    const lp_vector *vector = r->vector;
    const double sensitivity = vector->sensitivity[j];
    if (r->is_basic[j] == (r->cost != NULL) || sensitivity == 0 ||
        (LP_DATA_NOISE * vector->rounding[j] > LP_ARITHMETIC_NOISE * sensitivity &&
         !r->v->resolves_all) ||
        (r->cost && lp_vertex_is_fixed(r->v, j)))
        return false;
    return fabs(dd_difference(vector->value[j], mark_of(r, j))) <= LP_IN_DOUBT * sensitivity;
}

static bool is_equation(const refinement *r, int64_t j)
{
    return is_sum(r, j) && r->is_basic[j] == (r->cost != NULL);
}

WIDEST_FUSED_VECTORS static void subtract_sparse_products(refinement *r)
{
    const lp_problem *p = r->p;
    for (int64_t j = 0; j < p->n; j++) {
        if (r->cost ? !r->of_variable[j] : r->change[j] == 0)
            continue;
        for (int64_t t = p->start[j]; t < p->start[j + 1]; t++) {
            tracked *sum = r->of_variable[r->cost ? j : p->n + p->index[t]];
            const double factor = r->change[r->cost ? p->index[t] : j];
            if (sum && factor != 0)
                expansion_add_product(&sum->off, -p->value[t], factor);
        }
    }
}

/* Takes A or its transpose, times the change, from the tracked sums. */
WIDEST_FUSED_VECTORS static void subtract_products(refinement *r)
{
    const lp_problem *p = r->p;
    int64_t count = 0;
    if (p->start) {
        subtract_sparse_products(r);
        return;
    }
    for (int64_t j = 0; j < p->n; j++)
        if (r->cost ? r->of_variable[j] != NULL : r->change[j] != 0)
            r->support[count++] = j;
    for (int64_t i = 0; count && i < p->m; i++) {
        if (r->cost ? r->change[i] == 0 : !r->of_variable[p->n + i])
            continue;
        const double *row = lp_row(p, i, r->buffer);
        for (const int64_t *j = r->support; j < r->support + count; j++)
            expansion_add_product(&r->of_variable[r->cost ? *j : p->n + i]->off, -row[*j],
                                  r->change[r->cost ? i : *j]);
    }
}

static void subtract_both_halves(refinement *r, const dd *numbers, double sign)
{
    for (int half = 0; half < 2; half++) {
        bool any = false;
        for (int64_t k = 0; k < (r->cost ? r->p->m : r->p->n); k++)
            any |= (r->change[k] = sign * (half ? numbers[k].lo : numbers[k].hi)) != 0;
        if (any)
            subtract_products(r);
    }
}

static void add_dd(expansion *e, dd number, double sign)
{
    expansion_add(e, sign * number.hi);
    expansion_add(e, sign * number.lo);
}

static void find_first_residuals(refinement *r)
{
    const dd *value = r->vector->value;
    for (tracked *t = r->all; t < r->all + r->count; t++) {
        const int64_t j = t->variable;
        if (!is_sum(r, j) || r->cost)
            add_dd(&t->off, is_sum(r, j) ? r->cost[j] : value[j], 1);
        if (!r->cost)
            add_dd(&t->off, t->is_watched ? mark_of(r, j) : value[j], -1);
    }
    if (r->cost)
        subtract_both_halves(r, r->cost + r->p->n, 1);
    subtract_both_halves(r, r->cost ? value + r->p->n : value, r->cost ? -1 : 1);
}

static bool is_unknown(const refinement *r, int64_t j)
{
    return !is_sum(r, j) && r->is_basic[j] == (r->cost == NULL);
}

static int64_t unknown_at(const refinement *r, int64_t k)
{
    return r->cost ? r->p->n + k : r->v->basis.basic[k];
}

/* Solves for the residual, or for a random multiple of each of its entries. Returns the size of the
 * result, which is NaN if the solve has lost the residual. */
static double solve_for_residual(refinement *r, dd *x, bool at_random)
{
    lp_basis *b = &r->v->basis;
    bool has_residual = false;
    for (int64_t k = 0; k < r->p->m; k++) {
        const int64_t j = r->cost ? b->basic[k] : r->p->n + k;
        x[k] = dd_of(is_equation(r, j) ? expansion_value(&r->of_variable[j]->off) : 0);
        x[k].hi *= at_random ? lp_random_share(b) : 1;
        has_residual |= x[k].hi != 0;
    }
    if (!has_residual)
        return 0;
    b->solve(b->user, r->cost != NULL, x);
    double size = 0;
    for (int64_t k = 0; k < r->p->m; k++)
        if (is_unknown(r, unknown_at(r, k)))
            size = worse(size, scaled(r, unknown_at(r, k), x[k].hi));
    return size > 0 && isfinite(size) ? size : NAN;
}

static void apply_correction(refinement *r, const dd *correction, double size)
{
    memset(r->change, 0, (size_t)(r->cost ? r->p->m : r->p->n) * sizeof *r->change);
    for (int64_t k = 0; k < r->p->m; k++) {
        const int64_t j = unknown_at(r, k);
        if (is_unknown(r, j) && scaled(r, j, correction[k].hi) >= LEAST_PART * size)
            r->change[r->cost ? k : j] = correction[k].hi;
    }
    subtract_products(r);
    for (tracked *t = r->all; t < r->all + r->count; t++)
        if (t->is_watched && !is_sum(r, t->variable))
            expansion_add(&t->off,
                          r->cost ? -r->change[t->variable - r->p->n] : r->change[t->variable]);
}

/* An entry that was all noise may prove to lie at another bound, or at zero. It is then watched
 * there. */
static bool has_met_other_mark(refinement *r, tracked *t, dd mark)
{
    dd *value = &r->vector->value[t->variable];
    const dd other = mark_of(r, t->variable);
    if (!(fabs(dd_difference(*value, other)) < LP_IN_DOUBT * fabs(dd_difference(mark, other))))
        return false;
    add_dd(&t->off, mark, ldexp(1, r->depth));
    add_dd(&t->off, other, -ldexp(1, r->depth));
    *value = other;
    return true;
}

/* A distance that no double can hold keeps its sign. */
static void settle(refinement *r, tracked *t, double off)
{
    const int64_t j = t->variable;
    const dd mark = mark_of(r, j);
    const double least = larger(DBL_MIN, 2 * DBL_EPSILON * fabs(mark.lo)),
                 distance =
                     off == 0 ? 0 : copysign(larger(ldexp(fabs(off), -r->depth), least), off);
    r->vector->value[j] = dd_add(mark, dd_of(distance));
    if (has_met_other_mark(r, t, mark))
        return;
    if (off != 0)
        r->least_shown = (int)min64(r->least_shown,
                                    (int64_t)ilogb(larger(scaled(r, j, off), DBL_MIN)) - r->depth);
    r->deepest = (int)min64(r->deepest, r->least_shown);
    r->of_variable[j] = NULL;
    t->is_watched = false;
    r->watched--;
}

/* A correction may be small by a cancellation in its solve. So before an entry counts as shown, a
 * random sample must confirm the size of the error. */
static void settle_shown_entries(refinement *r, double size)
{
    bool is_confirmed = false;
    for (tracked *t = r->all; t < r->all + r->count; t++) {
        const double off = t->is_watched ? expansion_value(&t->off) : 0,
                     most = SHOWN * scaled(r, t->variable, off);
        if (t->is_watched && size <= most && !is_confirmed) {
            size = worse(size, solve_for_residual(r, r->v->basis.sample, true));
            is_confirmed = true;
        }
        if (t->is_watched && size <= most)
            settle(r, t, off);
        if (t->is_watched && size == 0) /* at its other mark */
            settle(r, t, expansion_value(&t->off));
    }
}

static bool are_exact(const refinement *r)
{
    for (const tracked *t = r->all; t < r->all + r->count; t++)
        if (t->off.is_inexact || !isfinite(*t->off.first))
            return false;
    return true;
}

/* So that `size` becomes about 1. */
static void rescale(refinement *r, double size)
{
    const int exponent = -ilogb(larger(size, DBL_MIN));
    const double factor = ldexp(1, exponent);
    for (tracked *t = r->all; t < r->all + r->count; t++)
        if (r->of_variable[t->variable])
            expansion_scale(&t->off, factor);
    r->depth += exponent;
}

static bool run_steps(refinement *r)
{
    static const double DIGIT = 0.1;
    dd *correction = r->v->basis.correction;
    for (int step = 0, stalls = 0; step < MOST_STEPS && stalls < MOST_STALLS; step++) {
        const double size = solve_for_residual(r, correction, false);
        if (isnan(size) || !are_exact(r))
            return false;
        const int level = size > 0 ? ilogb(size) - r->depth : 0;
        if (size > 0 && level >= r->least_shown - 1) /* the solves have missed an error */
            return false;
        settle_shown_entries(r, size);
        r->deepest = step ? r->deepest : (int)min64(r->deepest, level);
        if (!r->watched || level <= r->deepest - r->v->hidden_bits) {
            for (tracked *t = r->all; t < r->all + r->count; t++)
                if (t->is_watched)
                    settle(r, t, 0);
            return true;
        }
        apply_correction(r, correction, size);
        rescale(r, size);
        stalls += step > 0 && size > DIGIT;
    }
    return false;
}

/* A tiny entry of A makes a term that lies as far below the others of its sum. */
static int spread_of_entries(const lp_problem *p, double *buffer)
{
    double least = INFINITY, largest = 0;
    const int64_t length = p->start ? p->start[p->n] : p->n;
    for (int64_t i = 0; i < (p->start ? 1 : p->m); i++) {
        const double *entries = p->start ? p->value : lp_row(p, i, buffer);
#pragma omp simd reduction(min : least) reduction(max : largest)
        for (int64_t t = 0; t < length; t++) {
            least = smaller(entries[t] == 0 ? INFINITY : fabs(entries[t]), least);
            largest = larger(fabs(entries[t]), largest);
        }
    }
    return largest > 0 ? ilogb(largest) - ilogb(least) : 0;
}

static bool track(refinement *r, arena *memory)
{
    const lp_problem *p = r->p;
    int64_t equations = 0;
    for (int64_t j = 0; j < r->v->count; j++)
        equations += is_equation(r, j);
    const int64_t sums = equations + r->watched, all_parts = sums * EXPANSION_PARTS;
    double *parts = ARENA_NEW(memory, double, all_parts);
    r->all = ARENA_NEW(memory, tracked, sums);
    r->of_variable = ARENA_NEW(memory, tracked *, r->v->count);
    r->change = ARENA_NEW(memory, double, max64(p->m, p->n));
    r->buffer = ARENA_NEW(memory, double, p->entries ? p->n : 0);
    r->support = ARENA_NEW(memory, int64_t, p->start ? 0 : p->n);
    for (int64_t j = 0; !memory->failed && j < r->v->count; j++) {
        const double size = scaled(r, j, r->vector->value[j].hi);
        if (size > 0 && isfinite(size))
            r->deepest = (int)min64(r->deepest, ilogb(size));
        if (!is_equation(r, j) && !is_in_doubt(r, j))
            continue;
        tracked *t = r->of_variable[j] = &r->all[r->count++];
        *t = (tracked){j, !is_equation(r, j), expansion_in(parts, t - r->all, sums)};
    }
    return lp_all_agree(p, !memory->failed);
}

/* Then the vertex is not the last, and its smallest entries can wait. */
static bool needs_pivot(const refinement *r, int64_t j)
{
    const lp_vertex *v = r->v;
    const double violation = r->vector == &v->x   ? lp_primal_infeasibility(v, j)
                             : r->vector == &v->d ? lp_dual_infeasibility(v, &v->d, j)
                                                  : 0;
    return violation > r->p->tolerance * r->vector->rounding[j];
}

void lp_refine_exactly(lp_vertex *v, const dd *cost, lp_vector *vector)
{
    refinement r = {v,
                    v->problem,
                    vector,
                    cost,
                    .is_basic = v->is_basic,
                    .deepest = DBL_MAX_EXP,
                    .least_shown = INT32_MAX};
    vector->is_resolved = true;
    if (vector->is_all_rounded && !v->resolves_all)
        return;
    memset(r.is_basic, 0, (size_t)v->count * sizeof *r.is_basic);
    for (int64_t k = 0; k < r.p->m; k++)
        r.is_basic[v->basis.basic[k]] = true;
    bool has_clear_violation = false, has_doubtful_one = false;
    for (int64_t j = 0; j < v->count; j++) {
        const bool is_watched = is_in_doubt(&r, j);
        r.watched += is_watched;
        *(is_watched ? &has_doubtful_one : &has_clear_violation) |= needs_pivot(&r, j);
    }
    vector->is_resolved = !r.watched;
    if (!r.watched || (has_clear_violation && !has_doubtful_one))
        return;
    arena memory = {0};
    vector->is_resolved = track(&r, &memory);
    v->basis.out_of_memory |= !vector->is_resolved;
    if (vector->is_resolved) {
        if (!v->hidden_bits)
            v->hidden_bits = HIDDEN_BITS + spread_of_entries(r.p, r.buffer);
        find_first_residuals(&r);
        vector->is_resolved =
            run_steps(&r) && (r.p->tolerance > 0 || v->hidden_bits <= HIDDEN_BITS + WIDEST_SPREAD);
    }
    arena_free(&memory);
}
