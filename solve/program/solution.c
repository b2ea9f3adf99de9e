#include "solve/program/solution.h"

#include <math.h>

#include "lp/product.h"
#include "results/csv.h"

void solution_put_line(FILE *file, const char *kind, const char *name, const double *numbers,
                       int count)
{
    fprintf(file, "%s,", kind);
    csv_put_text(file, name);
    for (int i = 0; i < count; i++)
        fprintf(file, isnan(numbers[i]) ? "," : ",%.17g", numbers[i] + 0.0);
    fputs("\r\n", file);
}

static void put_line(FILE *file, const char *kind, const char *name, double value, double dual,
                     double ray)
{
    solution_put_line(file, kind, name, (double[]){value, dual, ray}, 3);
}

bu_status solution_write(FILE *file, const lp_problem *p, const lp_outcome *outcome,
                         lp_answer answer, bu_error *error)
{
    const lp_verdict verdict = outcome->verdict;
    const bool has_values = verdict != LP_INFEASIBLE,
               has_duals = has_values && verdict != LP_UNBOUNDED;
    arena memory = {0};
    const lp_sums activity = lp_activities(p, answer.values, &memory),
                  reduced = lp_reduced_costs(p, p->cost, answer.duals, &memory);
    const bool sound = !memory.failed;
    short_text name;
    fputs("kind,name,value,dual,ray\r\n", file);
    put_line(file, "status", lp_verdict_names[verdict], outcome->objective, NAN, NAN);
    for (int64_t j = 0; sound && j < p->n; j++)
        put_line(file, "column", lp_column_name(p, j, &name), has_values ? answer.values[j] : NAN,
                 has_duals ? reduced.value[j].hi : NAN,
                 verdict == LP_UNBOUNDED ? answer.ray[j] : NAN);
    for (int64_t i = 0; sound && i < p->m; i++)
        put_line(file, "row", lp_row_name(p, i, &name), has_values ? activity.value[i].hi : NAN,
                 has_duals ? answer.duals[i] : NAN,
                 verdict == LP_INFEASIBLE ? answer.duals[i] : NAN);
    arena_free(&memory);
    return sound ? BU_OK : OUT_OF_MEMORY(error);
}
