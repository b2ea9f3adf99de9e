#include "solve/driver/sensitivity.h"

#include "lp/rounding.h"

/* From this factor on, an error in the sixth digit of the data moves the optimum by a hundredth of
 * its terms. */
static const double LARGEST_MAGNIFICATION = 1e4;
/* A row is named if it has this share of the largest row's effect. */
static const double NOTABLE = 0.01;
enum { NAMED = 4 };
/* A ray that proves less than this many times the tolerance hangs on the sixth digit of the data.
 */
static const double NARROW = 10;

/* An optimum of zero has no terms of its own, or only rounding errors. It is judged against what
 * the costs could come to. */
static double size_of_objective(lp_proof proof)
{
    return proof.objective_terms > 10 * LP_STRICT * proof.dual_terms ? proof.objective_terms
                                                                     : proof.objective_reach;
}

static void name_rows(const lp_problem *p, double *effects, double total, lp_outcome *outcome)
{
    char names[sizeof outcome->reason / 2] = "";
    double largest = 0;
    int64_t notable = 0;
    for (int64_t i = 0; i < p->m; i++)
        largest = fmax(largest, effects[i]);
    for (int64_t i = 0; i < p->m; i++)
        notable += effects[i] >= NOTABLE * largest;
    for (int64_t k = 0; k < min64(notable, NAMED); k++) {
        int64_t worst = 0;
        short_text buffer;
        for (int64_t i = 0; i < p->m; i++)
            worst = effects[i] > effects[worst] ? i : worst;
        append_to(names, sizeof names, "%s'%s'", k ? ", " : "",
                  excerpt(lp_row_name(p, worst, &buffer)).text);
        effects[worst] = 0;
    }
    if (notable > NAMED)
        append_to(names, sizeof names, " and %ld more", (long)(notable - NAMED));
    append_to(
        outcome->reason, sizeof outcome->reason,
        "%sthe optimum hangs on the last digits of %s %s: a relative change of %.2g in the data "
        "could move it by %.2g",
        *outcome->reason ? "; " : "", notable > 1 ? "rows" : "row", names, p->tolerance,
        p->tolerance * total);
}

static bool has_rounded_bound(const lp_problem *p, int64_t i, double dual)
{
    return lp_is_rounded(p, dual > 0 ? p->row_lower[i] : p->row_upper[i]);
}

static bool ray_meets_rounded_data(const lp_problem *p, lp_answer answer, lp_verdict verdict,
                                   arena *memory)
{
    bool *is_rounded = ARENA_NEW(memory, bool, p->m), meets = false;
    const bool is_farkas = verdict == LP_INFEASIBLE;
    const double *share = is_farkas ? answer.duals : lp_activities(p, answer.ray, memory).terms;
    memory->failed = memory->failed || !lp_find_rounded_rows(p, is_rounded);
    for (int64_t i = 0; !memory->failed && i < p->m; i++)
        meets |=
            share[i] != 0 && (is_rounded[i] || (is_farkas && has_rounded_bound(p, i, share[i])));
    for (int64_t j = 0; !is_farkas && j < p->n; j++)
        meets |= answer.ray[j] != 0 && lp_is_rounded(p, p->cost[j]);
    return meets;
}

static bool report_narrow_ray(const lp_problem *p, lp_answer answer, lp_outcome *outcome)
{
    const double margin = outcome->proof.ray_margin;
    if (outcome->proof.grade != LP_STRICTLY || !(margin < NARROW * p->tolerance))
        return true;
    arena memory = {0};
    if (ray_meets_rounded_data(p, answer, outcome->verdict, &memory))
        format_into(
            outcome->reason, sizeof outcome->reason,
            "the verdict hangs on the last digits of the data: the problem is %s by only "
            "%.2g of its terms. If your data are less accurate than that, raise the tolerance",
            lp_verdict_names[outcome->verdict], margin);
    const bool sound = !memory.failed;
    arena_free(&memory);
    return sound;
}

static bool report_sensitive_rows(const lp_problem *p, lp_answer answer, lp_outcome *outcome)
{
    const double most = LARGEST_MAGNIFICATION * size_of_objective(outcome->proof);
    if (!(outcome->proof.dual_terms > most))
        return true;
    arena memory = {0};
    bool *is_rounded = ARENA_NEW(&memory, bool, p->m);
    const lp_sums rows = lp_activities(p, answer.values, &memory);
    const bool sound = !memory.failed && lp_find_rounded_rows(p, is_rounded);
    double *effects = rows.terms, total = 0;
    for (int64_t i = 0; sound && i < p->m; i++) {
        const double y = p->maximize ? -answer.duals[i] : answer.duals[i];
        effects[i] *= is_rounded[i] || has_rounded_bound(p, i, y) ? fabs(y) : 0;
        total += effects[i];
    }
    if (total > most)
        name_rows(p, effects, total, outcome);
    arena_free(&memory);
    return sound;
}

bool report_sensitivity(const lp_problem *p, lp_answer answer, lp_outcome *outcome)
{
    return outcome->verdict == LP_OPTIMAL ? report_sensitive_rows(p, answer, outcome)
                                          : report_narrow_ray(p, answer, outcome);
}
