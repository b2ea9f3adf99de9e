#include "solve/program/reports.h"

#include "cli/cli.h"
#include "solve/analysis/iis.h"
#include "solve/analysis/ranges.h"
#include "solve/program/solution.h"

static void put_variable(FILE *file, const lp_problem *p, int64_t v, const double *numbers,
                         int count)
{
    short_text name;
    solution_put_line(file, v < p->n ? "column" : "row",
                      v < p->n ? lp_column_name(p, v, &name) : lp_row_name(p, v - p->n, &name),
                      numbers, count);
}

static interval bounds_of(const lp_problem *p, int64_t v)
{
    return v < p->n ? (interval){p->lower[v], p->upper[v]}
                    : (interval){p->row_lower[v - p->n], p->row_upper[v - p->n]};
}

static void put_ranges(FILE *file, const lp_problem *p, lp_ranges ranges)
{
    fputs(
        "kind,name,cost,cost_from,cost_to,lower,lower_from,lower_to,upper,upper_from,upper_to\r\n",
        file);
    for (int64_t v = 0; v < p->n + p->m; v++) {
        const interval cost = v < p->n ? ranges.cost[v] : (interval){NAN, NAN},
                       bounds = bounds_of(p, v), lower = ranges.lower[v], upper = ranges.upper[v];
        const double numbers[] = {v < p->n ? p->cost[v] : NAN,
                                  cost.from,
                                  cost.to,
                                  bounds.from,
                                  lower.from,
                                  lower.to,
                                  bounds.to,
                                  upper.from,
                                  upper.to};
        put_variable(file, p, v, numbers, COUNT(numbers));
    }
}

bu_status report_ranges(output *out, const solve_request *solved, lp_verdict verdict,
                        bu_error *error)
{
    if (verdict != LP_OPTIMAL) {
        cli_warn("there is no optimum, so no ranges are written");
        return BU_OK;
    }
    arena memory = {0};
    lp_ranges ranges;
    const bu_status status =
        find_ranges(solved->problem, solved->answer, &solved->options, &ranges, &memory, error);
    if (status == BU_OK)
        put_ranges(out->file, solved->problem, ranges);
    arena_free(&memory);
    return status == BU_OK ? output_commit(out, error) : status;
}

static void put_iis(FILE *file, const lp_problem *p, const lp_iis *iis)
{
    fputs("kind,name,lower,upper\r\n", file);
    solution_put_line(file, "status", *iis->doubt ? "infeasible" : "irreducible",
                      (double[]){NAN, NAN}, 2);
    for (int64_t v = 0; v < p->n + p->m; v++) {
        const interval bounds = bounds_of(p, v);
        const double numbers[] = {iis->sides[v] & IIS_LOWER ? bounds.from : NAN,
                                  iis->sides[v] & IIS_UPPER ? bounds.to : NAN};
        if (iis->sides[v])
            put_variable(file, p, v, numbers, COUNT(numbers));
    }
}

static void print_iis(const lp_problem *p, const lp_iis *iis)
{
    int64_t rows = 0, columns = 0;
    for (int64_t v = 0; v < p->n + p->m; v++)
        *(v < p->n ? &columns : &rows) += iis->sides[v] != 0;
    printf("iis: %s\niis_rows: %ld\niis_columns: %ld\n", *iis->doubt ? "infeasible" : "irreducible",
           (long)rows, (long)columns);
    if (*iis->doubt)
        cli_say("warning: the set is infeasible, but may not be irreducible: %s", iis->doubt);
}

bu_status report_iis(output *out, const solve_request *solved, lp_verdict verdict, bu_error *error)
{
    if (verdict != LP_INFEASIBLE) {
        cli_warn("the problem is not found infeasible, so no infeasible set is written");
        return BU_OK;
    }
    arena memory = {0};
    lp_iis iis;
    const bu_status status = find_iis(solved, &iis, &memory, error);
    if (status == BU_OK) {
        print_iis(solved->problem, &iis);
        put_iis(out->file, solved->problem, &iis);
    }
    arena_free(&memory);
    TRY(status);
    TRY(output_commit(out, error));
    return cli_interrupted() ? FAIL(error, BU_FAILED, "interrupted") : BU_OK;
}
