#include "lp/check.h"

#include <math.h>

/* A multiplier this small against its terms is rounding noise. It counts as a dual error, and not
 * in the gap, where a distant bound would blow it up. */
static const double NOISE = 1e-11;

/* A ray may lean the wrong way by this much of a sum's terms ... */
static const double RAY_TOLERANCE = 1e-9;
/* ... or so little against its margin that only values beyond 1e12 could exploit it. */
static const double RAY_REACH = 1e3;
/* A margin below this share of its terms may be rounding. */
static const double LEAST_MARGIN = 1e-11;

static const lp_proof UNPROVED = {false, NAN, NAN, NAN, NAN, NAN};

/* A x or A^T y, with the size of each entry's terms. */
typedef struct product {
    double *value, *size;
} product;

static product multiply(const lp_problem *p, const double *x, bool transposed, arena *memory)
{
    int64_t length = transposed ? p->n : p->m;
    product result = {ARENA_NEW(memory, double, length), ARENA_NEW(memory, double, length)};
    memory->failed = !lp_all_agree(p, !memory->failed) ||
                     !(transposed ? lp_multiply_t : lp_multiply)(p, x, result.value, result.size);
    return result;
}

static double violation(double value, double lower, double upper, double size)
{
    return isfinite(value) ? fmax(0, fmax(lower - value, value - upper)) / fmax(1, size) : NAN;
}

static double primal_error(const lp_problem *p, const double *x, product rows)
{
    double error = 0;
    for (int64_t j = 0; j < p->n; j++)
        error = worse(error, violation(x[j], p->lower[j], p->upper[j], fabs(x[j])));
    for (int64_t i = 0; i < p->m; i++)
        error =
            worse(error, violation(rows.value[i], p->row_lower[i], p->row_upper[i], rows.size[i]));
    return error;
}

/* In a minimisation a positive multiplier needs a lower bound, and a negative one an upper bound.
 * The gap is the sum of the multipliers times the distances from those bounds. */
static void add_multiplier(lp_proof *proof, double multiplier, double size, double value,
                           double bound)
{
    double relative = fabs(multiplier) / fmax(1, size);
    if (isfinite(bound) && relative > NOISE)
        proof->gap += multiplier * (value - bound);
    else
        proof->dual = worse(proof->dual, relative);
}

lp_proof lp_check_optimal(const lp_problem *p, const double *x, const double *y)
{
    arena memory = {0};
    product rows = multiply(p, x, false, &memory), columns = multiply(p, y, true, &memory);
    lp_proof proof = UNPROVED;
    if (!memory.failed) {
        const double sense = p->maximize ? -1 : 1;
        proof.primal = primal_error(p, x, rows);
        proof.dual = proof.gap = 0;
        for (int64_t j = 0; j < p->n; j++) {
            double d = sense * (p->cost[j] - columns.value[j]);
            add_multiplier(&proof, d, fabs(p->cost[j]) + columns.size[j], x[j],
                           d > 0 ? p->lower[j] : p->upper[j]);
        }
        for (int64_t i = 0; i < p->m; i++)
            add_multiplier(&proof, sense * y[i], 1, rows.value[i],
                           sense * y[i] > 0 ? p->row_lower[i] : p->row_upper[i]);
        proof.gap = fabs(proof.gap) / fmax(1, fabs(lp_objective(p, x)));
        proof.holds = worse(proof.primal, worse(proof.dual, proof.gap)) <= LP_PROOF_TOLERANCE;
    }
    arena_free(&memory);
    return proof;
}

bool lp_bounds_cross(const lp_problem *p)
{
    bool cross = false;
    for (int64_t j = 0; j < p->n; j++)
        cross |= p->lower[j] > p->upper[j];
    for (int64_t i = 0; i < p->m; i++)
        cross |= p->row_lower[i] > p->row_upper[i];
    return cross;
}

typedef struct margin {
    double sum, size;
} margin;

static void add_to_margin(margin *m, double term)
{
    m->sum += term;
    m->size += fabs(term);
}

/* No entry of `leaning` may point to a side where `bounded` says whether there is a bound. */
static lp_proof judge_ray(margin gain, product leaning, int64_t n, const double *const bounds[2],
                          bool bounded)
{
    lp_proof proof = UNPROVED;
    proof.ray_error = 0;
    for (int64_t i = 0; i < n; i++) {
        double value = leaning.value[i];
        if (value != 0 && (isnan(value) || (isfinite(bounds[value > 0][i]) != 0) == bounded))
            proof.ray_error =
                worse(proof.ray_error, fabs(value) / fmax(leaning.size[i], gain.sum / RAY_REACH));
    }
    proof.ray_margin = gain.sum / gain.size;
    proof.holds = proof.ray_error <= RAY_TOLERANCE && proof.ray_margin > LEAST_MARGIN;
    return proof;
}

lp_proof lp_check_infeasible(const lp_problem *p, double *y)
{
    if (lp_bounds_cross(p))
        return (lp_proof){true, NAN, NAN, NAN, 0, 1};
    margin gain = {0, 0};
    for (int64_t i = 0; i < p->m; i++) {
        double bound = y[i] > 0 ? p->row_lower[i] : p->row_upper[i];
        if (isfinite(bound))
            add_to_margin(&gain, y[i] * bound);
        else
            y[i] = 0;
    }
    arena memory = {0};
    product z = multiply(p, y, true, &memory);
    lp_proof proof = UNPROVED;
    if (!memory.failed) {
        const double *const bounds[2] = {p->lower, p->upper};
        for (int64_t j = 0; j < p->n; j++) {
            double bound = bounds[z.value[j] > 0][j];
            if (!isfinite(bound))
                continue;
            gain.sum -= z.value[j] * bound;
            gain.size += fabs(z.value[j] * bound);
        }
        proof = judge_ray(gain, z, p->n, bounds, false);
    }
    arena_free(&memory);
    return proof;
}

lp_proof lp_check_unbounded(const lp_problem *p, const double *x, double *ray)
{
    margin gain = {0, 0};
    for (int64_t j = 0; j < p->n; j++) {
        if (isfinite(ray[j] > 0 ? p->upper[j] : p->lower[j]))
            ray[j] = 0;
        add_to_margin(&gain, (p->maximize ? 1 : -1) * p->cost[j] * ray[j]);
    }
    arena memory = {0};
    product rows = multiply(p, x, false, &memory), change = multiply(p, ray, false, &memory);
    lp_proof proof = UNPROVED;
    if (!memory.failed) {
        const double *const bounds[2] = {p->row_lower, p->row_upper};
        proof = judge_ray(gain, change, p->m, bounds, true);
        proof.primal = primal_error(p, x, rows);
        proof.holds &= proof.primal <= LP_PROOF_TOLERANCE;
    }
    arena_free(&memory);
    return proof;
}
