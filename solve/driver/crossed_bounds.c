#include "solve/driver/crossed_bounds.h"

#include <string.h>

#include "lp/rounding.h"

static double *copy_of(const double *values, int64_t count, arena *memory)
{
    double *copy = ARENA_NEW(memory, double, count);
    return copy && count ? memcpy(copy, values, (size_t)count * sizeof *copy) : copy;
}

static lp_flaw crossing_of(const lp_problem *p, int64_t variable, double **lower, double **upper)
{
    const bool is_row = variable >= p->n;
    const int64_t k = is_row ? variable - p->n : variable;
    *lower = (is_row ? p->row_lower : p->lower) + k;
    *upper = (is_row ? p->row_upper : p->upper) + k;
    const double amount = **lower > **upper ? **lower - **upper : 0;
    return (lp_flaw){is_row, k, amount, amount ? amount / fmax(fabs(**lower), fabs(**upper)) : 0};
}

lp_flaw join_crossed_bounds(lp_problem *p, arena *memory)
{
    lp_flaw worst = {0};
    if (!lp_bounds_cross(p))
        return worst;
    p->lower = copy_of(p->lower, p->n, memory);
    p->upper = copy_of(p->upper, p->n, memory);
    p->row_lower = copy_of(p->row_lower, p->m, memory);
    p->row_upper = copy_of(p->row_upper, p->m, memory);
    for (int64_t v = 0; !memory->failed && v < p->n + p->m; v++) {
        double *lower, *upper;
        const lp_flaw crossing = crossing_of(p, v, &lower, &upper);
        if (!(crossing.share > 0 && crossing.share <= p->tolerance) ||
            !(lp_is_rounded(p, *lower) || lp_is_rounded(p, *upper)))
            continue;
        *lower = *upper = lp_is_rounded(p, *lower) ? *upper : *lower;
        worst = crossing.share > worst.share ? crossing : worst;
    }
    return worst;
}

static void describe(const lp_problem *p, lp_flaw crossing, lp_outcome *outcome)
{
    short_text buffer;
    const char *name = (crossing.is_row ? lp_row_name : lp_column_name)(p, crossing.index, &buffer);
    append_to(outcome->reason, sizeof outcome->reason, "%sthe bounds of %s '%s' cross by %.2g",
              *outcome->reason ? "; " : "", crossing.is_row ? "row" : "column", excerpt(name).text,
              crossing.amount);
}

void report_crossed_bounds(const lp_problem *p, lp_flaw joined, lp_outcome *outcome)
{
    if (joined.share > 0 && (outcome->verdict == LP_OPTIMAL || outcome->verdict == LP_UNBOUNDED)) {
        outcome->proof.grade = LP_WITHIN_TOLERANCE;
        outcome->proof.primal = fmax(outcome->proof.primal, joined.share);
        describe(p, joined, outcome);
    }
    for (int64_t v = 0; outcome->verdict == LP_INFEASIBLE && v < p->n + p->m; v++) {
        double *lower, *upper;
        const lp_flaw crossing = crossing_of(p, v, &lower, &upper);
        if (crossing.amount > 0) {
            describe(p, crossing, outcome);
            return;
        }
    }
}
