#include "lp/check.h"

#include "base/vectors.h"
#include "lp/rounding.h"

const char *const lp_grade_names[LP_GRADES] = {"none", "tolerance", "strict"};

const lp_proof lp_no_proof = {
    .primal = NAN, .dual = NAN, .gap = NAN, .ray_error = NAN, .ray_gain = NAN, .ray_margin = NAN};

/* Below this, the low half of a double-double loses digits to underflow. */
static const double UNDERFLOW = DBL_MIN / DBL_EPSILON;

/* Weighted by the duals, the errors of an optimum may come to the tolerance of the terms of the
 * primal and the dual objective. Beside a big M those terms are huge, so they count only up to this
 * many times what the costs could come to. */
static const double LARGEST_MAGNIFICATION = 100;

static double share_of(double amount, double terms)
{
    return !isfinite(terms) ? NAN : amount <= 0 ? 0 : amount / terms;
}

/* The most that a sum may be off, if it seems to be off by this much. */
static double with_underflow(double amount, double terms)
{
    return terms > 0 && terms * DBL_EPSILON < UNDERFLOW ? amount + UNDERFLOW : amount;
}

static void lower_grade(lp_proof *proof, lp_grade grade)
{
    if (grade < proof->grade)
        proof->grade = grade;
}

typedef struct judging {
    const lp_problem *p;
    lp_excuses excuses;
    lp_proof proof;
} judging;

static judging begin(const lp_problem *p, const lp_excuses *excuses, lp_proof proof)
{
    return (judging){p, excuses ? *excuses : (lp_excuses){0}, proof};
}

/* Enters a sum that is off by flaw.amount into `error`, the grade and the worst flaw. Returns the
 * amount, as far as it is more than a strict proof allows. */
static double judge(judging *j, double *error, lp_flaw flaw, double terms)
{
    flaw.amount = with_underflow(flaw.amount, terms);
    flaw.share = share_of(flaw.amount, terms);
    *error = worse(*error, flaw.share);
    if (flaw.share <= LP_STRICT)
        return 0;
    const lp_excuses *e = &j->excuses;
    const double tolerance = j->p->tolerance,
                 rounded = flaw.is_row && e->rounded_terms ? e->rounded_terms[flaw.index] : 0;
    const bool is_tolerated = flaw.share <= tolerance &&
                              flaw.amount <= larger(LP_TOLERANCE_ABSOLUTE, tolerance * rounded);
    flaw.is_negligible = !is_tolerated && e->negligible &&
                         flaw.amount <= e->negligible[flaw.index + (flaw.is_row ? j->p->n : 0)];
    const lp_flaw *worst = &j->proof.worst;
    if (worst->share == 0 || flaw.is_negligible < worst->is_negligible ||
        (flaw.is_negligible == worst->is_negligible &&
         !(flaw.is_negligible ? flaw.amount <= worst->amount : flaw.share <= worst->share)))
        j->proof.worst = flaw;
    lower_grade(&j->proof, is_tolerated || flaw.is_negligible ? LP_WITHIN_TOLERANCE : LP_UNPROVED);
    return flaw.amount;
}

static lp_flaw of_row(int64_t i, double amount)
{
    return (lp_flaw){.is_row = true, .index = i, .amount = amount};
}

static void judge_point(judging *j, const double *x, lp_sums rows)
{
    const lp_problem *p = j->p;
    lp_proof *proof = &j->proof;
    proof->primal = 0;
    for (int64_t k = 0; k < p->n; k++) {
        if (isfinite(x[k]) && x[k] >= p->lower[k] && x[k] <= p->upper[k])
            continue;
        const double bound = x[k] < p->lower[k] ? p->lower[k] : p->upper[k];
        proof->primal = worse(proof->primal, fabs(x[k] - bound) / (fabs(x[k]) + fabs(bound)));
        proof->grade = LP_UNPROVED;
    }
    for (int64_t i = 0; i < p->m; i++)
        judge(j, &proof->primal,
              of_row(i, worse(dd_difference(dd_of(p->row_lower[i]), rows.value[i]),
                              dd_difference(rows.value[i], dd_of(p->row_upper[i])))),
              rows.terms[i]);
}

/* In a minimisation a positive multiplier needs a lower bound, and a negative one an upper one. */
static lp_proof judge_optimum(judging j, const double *x, const double *y, const lp_sums sums[2])
{
    const lp_problem *p = j.p;
    const lp_sums rows = sums[0], reduced = sums[1];
    const double sense = p->maximize ? -1 : 1;
    lp_proof *proof = &j.proof;
    double moved = 0; /* the objective, by the errors */
    double costs = 0, largest = 0;
    proof->grade = LP_STRICTLY;
    proof->dual = proof->gap = 0;
    judge_point(&j, x, rows);
    for (int64_t k = 0; k < p->n; k++) {
        const double d = sense * reduced.value[k].hi,
                     amount = larger(x[k] == p->lower[k] ? -INFINITY : d,
                                     x[k] == p->upper[k] ? -INFINITY : -d);
        moved += fabs(x[k]) *
                 judge(&j, &proof->dual, (lp_flaw){.index = k, .amount = amount}, reduced.terms[k]);
        proof->objective_terms += fabs(p->cost[k] * x[k]);
        costs += fabs(p->cost[k]);
        largest = larger(largest, fabs(x[k]));
    }
    for (int64_t i = 0; i < p->m; i++) {
        if (y[i] == 0)
            continue;
        const double bound = sense * y[i] > 0 ? p->row_lower[i] : p->row_upper[i],
                     distance = fabs(dd_difference(rows.value[i], dd_of(bound)));
        moved += fabs(y[i]) *
                 judge(&j, &proof->gap, of_row(i, isfinite(y[i]) ? distance : NAN), rows.terms[i]);
        proof->dual_terms += fabs(y[i]) * rows.terms[i];
    }
    proof->objective_reach = costs * largest;
    const double most =
        larger(p->tolerance, LP_STRICT) * smaller(proof->objective_terms + proof->dual_terms,
                                                  LARGEST_MAGNIFICATION * proof->objective_reach);
    proof->errors_move_optimum = proof->grade == LP_WITHIN_TOLERANCE && !(moved <= most);
    if (proof->errors_move_optimum || !isfinite(proof->objective_terms + p->offset))
        proof->grade = LP_UNPROVED;
    return *proof;
}

lp_proof lp_check_optimal_sums(const lp_problem *p, const double *x, const double *y, lp_sums rows,
                               lp_sums reduced)
{
    return judge_optimum(begin(p, NULL, lp_no_proof), x, y, (lp_sums[]){rows, reduced});
}

lp_proof lp_check_optimal(const lp_problem *p, const double *x, const double *y,
                          const lp_excuses *excuses)
{
    arena memory = {0};
    const lp_sums rows = lp_activities(p, x, &memory),
                  reduced = lp_reduced_costs(p, p->cost, y, &memory);
    const lp_proof proof = memory.failed ? lp_no_proof
                                         : judge_optimum(begin(p, excuses, lp_no_proof), x, y,
                                                         (lp_sums[]){rows, reduced});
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
    const lp_problem *p;
    dd sum;
    double terms;
    bool is_rounded; /* some factor of it may have been */
} gain;

static void add_gain(gain *g, dd factor, double factor_terms, double value)
{
    g->sum = dd_add(g->sum, dd_multiply(factor, dd_of(value)));
    g->terms += factor_terms * fabs(value);
    if (factor.hi != 0 && value != 0)
        g->is_rounded |=
            factor.lo != 0 || lp_is_rounded(g->p, factor.hi) || lp_is_rounded(g->p, value);
}

static bool is_real(gain g)
{
    return isfinite(g.terms) && g.sum.hi > UNDERFLOW &&
           g.sum.hi > (g.is_rounded ? LP_RAY_ROUNDING : 0x1p-90) * g.terms;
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
    gain g = {.p = p};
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
                     share =
                         share_of(with_underflow(fabs(d.hi), reduced.terms[j]), reduced.terms[j]);
        /* An entry that is zero but for rounding stays out of the gain, where a distant bound would
         * blow it up. */
        if (isfinite(bound) && share > LP_RAY_ROUNDING && fabs(d.hi) > UNDERFLOW)
            add_gain(&g, d, reduced.terms[j], bound);
        else
            violation = worse(violation, share);
    }
    arena_free(&memory);
    return ray_proof(g, violation);
}

static gain gain_along(const lp_problem *p, const double *ray)
{
    gain g = {.p = p};
    for (int64_t j = 0; j < p->n; j++)
        add_gain(&g, dd_of(p->maximize ? ray[j] : -ray[j]), fabs(ray[j]), p->cost[j]);
    return g;
}

bool lp_ray_improves(const lp_problem *p, const double *ray)
{
    return is_real(gain_along(p, ray));
}

/* A dependent row that is violated within the tolerance is left out, and becomes the worst flaw. */
static double violation_of_rows(const lp_problem *p, lp_sums change, const bool *is_dependent,
                                lp_flaw *excused)
{
    double violation = 0;
    for (int64_t i = 0; i < p->m; i++) {
        const double rate = change.value[i].hi, terms = change.terms[i];
        lp_flaw flaw =
            of_row(i, with_underflow(larger(isfinite(p->row_upper[i]) ? rate : -INFINITY,
                                            isfinite(p->row_lower[i]) ? -rate : -INFINITY),
                                     terms));
        flaw.share = share_of(flaw.amount, terms);
        if (!(is_dependent && is_dependent[p->n + i] && flaw.share > LP_RAY_ROUNDING &&
              flaw.share <= p->tolerance))
            violation = worse(violation, flaw.share);
        else if (flaw.share > excused->share)
            *excused = flaw;
    }
    return violation;
}

lp_proof lp_check_unbounded(const lp_problem *p, const double *x, double *ray,
                            const lp_excuses *excuses)
{
    for (int64_t j = 0; j < p->n; j++)
        if (isfinite(ray[j] > 0 ? p->upper[j] : p->lower[j]) && !isnan(ray[j]))
            ray[j] = 0;
    arena memory = {0};
    const lp_sums change = lp_activities(p, ray, &memory),
                  rows = x ? lp_activities(p, x, &memory) : change;
    lp_flaw excused = {0};
    const double violation =
        memory.failed
            ? NAN
            : violation_of_rows(p, change, excuses ? excuses->is_dependent : NULL, &excused);
    judging j = begin(p, excuses, ray_proof(gain_along(p, ray), violation));
    if (excused.share > 0) {
        j.proof.worst = excused;
        j.proof.ray_error = excused.share;
        /* A gain that is as small as that may come from the violation alone. */
        lower_grade(&j.proof,
                    j.proof.ray_margin > p->tolerance ? LP_WITHIN_TOLERANCE : LP_UNPROVED);
    }
    if (x && !memory.failed)
        judge_point(&j, x, rows);
    arena_free(&memory);
    return j.proof;
}

void lp_describe_flaw(const lp_problem *p, lp_flaw flaw, char *text, size_t size)
{
    short_text buffer;
    const char *name = (flaw.is_row ? lp_row_name : lp_column_name)(p, flaw.index, &buffer);
    const short_text how_much = flaw.is_negligible
                                    ? format_short("negligible beside the largest values")
                                    : format_short("%.2g of its terms", flaw.share);
    format_into(text, size, "%s '%s' is off by %.2g, which is %s",
                flaw.is_row ? "row" : "the reduced cost of column", excerpt(name).text, flaw.amount,
                how_much.text);
}
