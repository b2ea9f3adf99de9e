#include "lp/check.h"

const char *const lp_grade_names[LP_GRADES] = {"none", "tolerance", "strict"};

const lp_proof lp_no_proof = {
    .primal = NAN, .dual = NAN, .gap = NAN, .ray_error = NAN, .ray_gain = NAN, .ray_margin = NAN};

static double share_of(double amount, double terms)
{
    return !isfinite(terms) ? NAN : amount <= 0 ? 0 : amount / terms;
}

static void lower_grade(lp_proof *proof, lp_grade grade)
{
    if (grade < proof->grade)
        proof->grade = grade;
}

/* Enters a sum that is off by flaw.amount into `error`, the grade and the worst flaw. */
static void judge(lp_proof *proof, double *error, lp_flaw flaw, double terms)
{
    flaw.share = share_of(flaw.amount, terms);
    *error = worse(*error, flaw.share);
    if (!(flaw.share <= proof->worst.share))
        proof->worst = flaw;
    if (flaw.share <= LP_STRICT)
        return;
    const bool tolerable =
        flaw.share <= LP_TOLERANCE_OF_TERMS && flaw.amount <= LP_TOLERANCE_ABSOLUTE;
    lower_grade(proof, tolerable ? LP_WITHIN_TOLERANCE : LP_UNPROVED);
}

static lp_flaw of_row(int64_t i, double amount)
{
    return (lp_flaw){.is_row = true, .index = i, .amount = amount};
}

static void judge_point(lp_proof *proof, const lp_problem *p, const double *x, lp_sums rows)
{
    proof->primal = 0;
    for (int64_t j = 0; j < p->n; j++)
        if (!(isfinite(x[j]) && x[j] >= p->lower[j] && x[j] <= p->upper[j])) {
            proof->primal = INFINITY;
            proof->grade = LP_UNPROVED;
        }
    for (int64_t i = 0; i < p->m; i++)
        judge(proof, &proof->primal,
              of_row(i, worse(dd_difference(dd_of(p->row_lower[i]), rows.value[i]),
                              dd_difference(rows.value[i], dd_of(p->row_upper[i])))),
              rows.terms[i]);
}

/* In a minimisation a positive multiplier needs a lower bound, and a negative one an upper one. */
lp_proof lp_check_optimal_sums(const lp_problem *p, const double *x, const double *y, lp_sums rows,
                               lp_sums reduced)
{
    const double sense = p->maximize ? -1 : 1;
    lp_proof proof = lp_no_proof;
    proof.grade = LP_STRICTLY;
    proof.dual = proof.gap = 0;
    judge_point(&proof, p, x, rows);
    for (int64_t j = 0; j < p->n; j++) {
        const double d = sense * reduced.value[j].hi;
        const bool is_backed = x[j] == (d > 0 ? p->lower[j] : p->upper[j]);
        judge(&proof, &proof.dual, (lp_flaw){.index = j, .amount = is_backed ? 0 : fabs(d)},
              reduced.terms[j]);
    }
    for (int64_t i = 0; i < p->m; i++) {
        const double bound = sense * y[i] > 0 ? p->row_lower[i] : p->row_upper[i],
                     distance = fabs(dd_difference(rows.value[i], dd_of(bound)));
        if (y[i] != 0)
            judge(&proof, &proof.gap, of_row(i, isfinite(y[i]) ? distance : NAN), rows.terms[i]);
    }
    return proof;
}

lp_proof lp_check_optimal(const lp_problem *p, const double *x, const double *y)
{
    arena memory = {0};
    const lp_sums rows = lp_activities(p, x, &memory),
                  reduced = lp_reduced_costs(p, p->cost, y, &memory);
    const lp_proof proof =
        memory.failed ? lp_no_proof : lp_check_optimal_sums(p, x, y, rows, reduced);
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

typedef struct gain {
    dd sum;
    double terms;
    bool is_rounded; /* some factor of it may have been */
} gain;

/* Whole numbers and short fractions are what the file said. Others may have been rounded. */
static bool is_exact(double number)
{
    enum { SHORT = 36 }; /* bits */
    int exponent;
    const double digits = ldexp(frexp(number, &exponent), SHORT);
    return digits == rint(digits) || (number == rint(number) && exponent < DBL_MANT_DIG);
}

static void add_gain(gain *g, dd factor, double factor_terms, double value)
{
    g->sum = dd_add(g->sum, dd_multiply(factor, dd_of(value)));
    g->terms += factor_terms * fabs(value);
    if (factor.hi != 0 && value != 0)
        g->is_rounded |= factor.lo != 0 || !is_exact(factor.hi) || !is_exact(value);
}

static bool is_real(gain g)
{
    return isfinite(g.terms) && g.sum.hi > (g.is_rounded ? LP_RAY_ROUNDING : 0x1p-90) * g.terms;
}

static lp_proof ray_proof(gain g, double violation)
{
    lp_proof proof = lp_no_proof;
    g.is_rounded |= violation != 0;
    proof.ray_error = violation;
    proof.ray_gain = g.sum.hi;
    proof.ray_margin = g.sum.hi / g.terms;
    proof.grade = violation <= LP_RAY_ROUNDING && is_real(g) ? LP_STRICTLY : LP_UNPROVED;
    return proof;
}

lp_proof lp_check_infeasible(const lp_problem *p, double *y)
{
    if (lp_bounds_cross(p))
        return ray_proof((gain){.sum = dd_of(1), .terms = 1}, 0);
    gain g = {0};
    for (int64_t i = 0; i < p->m; i++) {
        const double bound = y[i] > 0 ? p->row_lower[i] : p->row_upper[i];
        if (isfinite(bound) || isnan(y[i]))
            add_gain(&g, dd_of(y[i]), fabs(y[i]), bound);
        else
            y[i] = 0;
    }
    arena memory = {0};
    const lp_sums reduced = lp_reduced_costs(p, NULL, y, &memory);
    double violation = memory.failed ? NAN : 0;
    for (int64_t j = 0; !memory.failed && j < p->n; j++) {
        const dd d = reduced.value[j];
        const double bound = d.hi > 0 ? p->lower[j] : p->upper[j],
                     share = share_of(fabs(d.hi), reduced.terms[j]);
        /* An entry that is zero but for rounding stays out of the gain, where a distant bound would
         * blow it up. */
        if (isfinite(bound) && share > LP_RAY_ROUNDING)
            add_gain(&g, d, reduced.terms[j], bound);
        else
            violation = worse(violation, share);
    }
    arena_free(&memory);
    return ray_proof(g, violation);
}

static gain gain_along(const lp_problem *p, const double *ray)
{
    gain g = {0};
    for (int64_t j = 0; j < p->n; j++)
        add_gain(&g, dd_of(p->maximize ? ray[j] : -ray[j]), fabs(ray[j]), p->cost[j]);
    return g;
}

bool lp_ray_improves(const lp_problem *p, const double *ray)
{
    return is_real(gain_along(p, ray));
}

lp_proof lp_check_unbounded(const lp_problem *p, const double *x, double *ray)
{
    for (int64_t j = 0; j < p->n; j++)
        if (isfinite(ray[j] > 0 ? p->upper[j] : p->lower[j]) && !isnan(ray[j]))
            ray[j] = 0;
    arena memory = {0};
    const lp_sums change = lp_activities(p, ray, &memory),
                  rows = x ? lp_activities(p, x, &memory) : change;
    double violation = memory.failed ? NAN : 0;
    for (int64_t i = 0; !memory.failed && i < p->m; i++)
        if (isfinite(change.value[i].hi > 0 ? p->row_upper[i] : p->row_lower[i]) ||
            !isfinite(change.terms[i]))
            violation = worse(violation, share_of(fabs(change.value[i].hi), change.terms[i]));
    lp_proof proof = ray_proof(gain_along(p, ray), violation);
    if (x && !memory.failed)
        judge_point(&proof, p, x, rows);
    arena_free(&memory);
    return proof;
}

void lp_describe_flaw(const lp_problem *p, lp_flaw flaw, char *text, size_t size)
{
    short_text buffer;
    const char *name = (flaw.is_row ? lp_row_name : lp_column_name)(p, flaw.index, &buffer);
    format_into(text, size, "%s '%s' is off by %.2g, which is %.2g of its terms",
                flaw.is_row ? "row" : "the reduced cost of column", excerpt(name).text, flaw.amount,
                flaw.share);
}
