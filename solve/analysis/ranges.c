/* With the tableau T, the basic values x and the reduced costs d:
 *
 *     if the bound of a non-basic q rises by s, each basic x[i] becomes x[i] - s T[i][q];
 *     if the cost of a basic p rises by s, each non-basic d[j] becomes d[j] - s T[p][j].
 *
 * The basis stays optimal while x keeps within its bounds and d keeps its signs. So each range is
 * a ratio test in both directions. */
#include "solve/analysis/ranges.h"

#include "solve/analysis/stopping.h"
#include "solve/analysis/tableau_lines.h"

static const interval EVERYTHING = {-INFINITY, INFINITY};

/* A column, or a row's activity. */
typedef struct variable {
    double lower, upper, value;
    bool at_lower, at_upper;     /* if it is not basic: both if fixed, and neither if free */
    interval value_room, d_room; /* the changes of each that keep the basis optimal */
} variable;

typedef struct ranging {
    const lp_problem *p;
    variable *variables;
    tableau_lines tableau;
    lp_ranges ranges;
    lp_run run;
} ranging;

/* A value that is outside by a rounding error counts as on the edge. */
static interval room_of(double value, double lower, double upper)
{
    return (interval){fmin(lower - value, 0), fmax(upper - value, 0)};
}

static variable variable_of(const lp_problem *p, int64_t v, lp_basis_status status, double value,
                            double reduced_cost)
{
    variable x = {.lower = v < p->n ? p->lower[v] : p->row_lower[v - p->n],
                  .upper = v < p->n ? p->upper[v] : p->row_upper[v - p->n],
                  .value = value};
    if (status != LP_BASIC) {
        x.at_lower = x.value <= x.lower;
        x.at_upper = x.value >= x.upper;
    }
    const bool may_fall = p->maximize ? x.at_lower : x.at_upper,
               may_rise = p->maximize ? x.at_upper : x.at_lower;
    x.value_room = room_of(x.value, x.lower, x.upper);
    x.d_room = room_of(reduced_cost, may_fall ? -INFINITY : 0, may_rise ? INFINITY : 0);
    return x;
}

/* The activity of a non-basic row is a rounded sum, and stands for one of its bounds. That need not
 * be the one of its status, since the simplex leaves a very distant bound out. */
static double value_of_row(const lp_problem *p, int64_t i, lp_basis_status status, lp_sums activity)
{
    const double sum = activity.value[i].hi, lower = p->row_lower[i], upper = p->row_upper[i],
                 bounds[] = {lp_resting_value(status, lower, upper), lower, upper},
                 error = LP_TOLERANCE_ABSOLUTE + fmax(p->tolerance, LP_STRICT) * activity.terms[i];
    for (int k = 0; status != LP_BASIC && k < COUNT(bounds); k++)
        if (fabs(sum - bounds[k]) <= error)
            return bounds[k];
    return sum;
}

static bu_status list_variables(ranging *r, lp_answer optimum, arena *memory, bu_error *error)
{
    const lp_problem *p = r->p;
    const lp_sums activity = lp_activities(p, optimum.values, memory),
                  reduced = lp_reduced_costs(p, p->cost, optimum.duals, memory);
    r->variables = ARENA_NEW(memory, variable, p->n + p->m);
    if (memory->failed)
        return OUT_OF_MEMORY(error);
    const lp_basis_status *status = optimum.basis_status;
    for (int64_t j = 0; j < p->n; j++)
        r->variables[j] = variable_of(p, j, status[j], optimum.values[j], reduced.value[j].hi);
    for (int64_t i = 0, v = p->n; i < p->m; i++, v++)
        r->variables[v] =
            variable_of(p, v, status[v], value_of_row(p, i, status[v], activity), optimum.duals[i]);
    return BU_OK;
}

/* The steps s for which -s T stays within the rooms of the last line's variables. */
static interval ratio_test(const ranging *r, bool of_costs)
{
    const tableau_line *line = &r->tableau.line;
    interval steps = EVERYTHING;
    for (int64_t k = 0; k < line->count; k++) {
        const variable *x = &r->variables[line->variables[k]];
        const interval room = of_costs ? x->d_room : x->value_room;
        const double rate = -line->entries[k];
        steps.from = fmax(steps.from, (rate > 0 ? room.from : room.to) / rate);
        steps.to = fmin(steps.to, (rate > 0 ? room.to : room.from) / rate);
    }
    return steps;
}

static interval around(double centre, interval steps)
{
    return (interval){centre + steps.from, centre + steps.to};
}

/* A bound at which the variable does not rest can come up to its value. */
static bu_status range_bounds(ranging *r, int64_t v, bu_error *error)
{
    const variable x = r->variables[v];
    interval *lower = &r->ranges.lower[v], *upper = &r->ranges.upper[v];
    *lower = (interval){-INFINITY, fmax(x.lower, fmin(x.value, x.upper))};
    *upper = (interval){fmin(x.upper, fmax(x.value, x.lower)), INFINITY};
    if (!x.at_lower && !x.at_upper) {
        if (x.lower == x.upper)
            *lower = *upper = (interval){x.lower, x.upper};
        return BU_OK;
    }
    TRY(tableau_column(&r->tableau, v, error));
    const interval values = around(x.value, ratio_test(r, false));
    if (x.at_lower)
        *lower = (interval){values.from, x.at_upper ? values.to : fmin(values.to, x.upper)};
    if (x.at_upper)
        *upper = (interval){x.at_lower ? values.from : fmax(values.from, x.lower), values.to};
    return BU_OK;
}

static bu_status check_limits(ranging *r, bu_error *error)
{
    return analysis_must_stop(&r->run, "ranges")
               ? FAIL(error, BU_FAILED, "the ranges are not complete: %s", r->run.outcome->reason)
               : BU_OK;
}

static bu_status range_all(ranging *r, bu_error *error)
{
    const lp_problem *p = r->p;
    for (int64_t j = 0; j < p->n; j++)
        r->ranges.cost[j] = around(p->cost[j], r->variables[j].d_room);
    for (int64_t position = 0; position < p->m; position++) {
        const int64_t j = r->tableau.basic[position];
        if (j >= p->n)
            continue;
        TRY(check_limits(r, error));
        TRY(tableau_row(&r->tableau, position, error));
        r->ranges.cost[j] = around(p->cost[j], ratio_test(r, true));
    }
    for (int64_t v = 0; v < p->n + p->m; v++) {
        TRY(check_limits(r, error));
        TRY(range_bounds(r, v, error));
    }
    return BU_OK;
}

bu_status find_ranges(const lp_problem *p, lp_answer optimum, const lp_options *options,
                      lp_ranges *ranges, arena *memory, bu_error *error)
{
    *ranges =
        (lp_ranges){ARENA_NEW(memory, interval, p->n), ARENA_NEW(memory, interval, p->n + p->m),
                    ARENA_NEW(memory, interval, p->n + p->m)};
    lp_outcome outcome;
    ranging r = {.p = p, .ranges = *ranges, .run = lp_run_start(options, &outcome)};
    TRY(list_variables(&r, optimum, memory, error));
    bu_status status =
        tableau_lines_create(&r.tableau, p, optimum.basis_status, options->basis.threads, error);
    if (status == BU_SINGULAR)
        status =
            FAIL(error, BU_FAILED,
                 "there are no ranges, since the optimal basis is singular in double precision");
    if (status == BU_OK)
        status = range_all(&r, error);
    tableau_lines_free(&r.tableau);
    return status;
}
