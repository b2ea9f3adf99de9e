/* An estimate of the basis from the optimum of a problem that has since changed a little. */
#include <string.h>

#include "solve/model/singletons.h"
#include "solve/sifting/sifting.h"
#include "solve/sifting/violations.h"

/* The variables that are taken as uncertain, for each basic column with several entries. With
 * these, a few new cuts or columns are mostly settled in one round. */
static const double UNCERTAIN_SHARE = 3;

/* The singletons of a row share the distance from a violation of the one that is basic. If none is,
 * they are all at hand. */
static void find_distances(const lp_problem *p, const int32_t *row, lp_answer last,
                           double *violations, arena *memory)
{
    const lp_sums rows = lp_activities(p, last.values, memory),
                  reduced = lp_reduced_costs(p, p->cost, last.duals, memory);
    double *of_row = ARENA_NEW(memory, double, p->m);
    if (memory->failed)
        return;
    for (int64_t v = 0; v < p->n + p->m; v++) {
        const int64_t i = row[v];
        if (i < 0 && last.basis_status[v] != LP_BASIC)
            violations[v] =
                violation_of_column(p, v, last.values[v], reduced, p->maximize ? -1 : 1);
        else if (i >= 0 && last.basis_status[v] == LP_BASIC)
            of_row[i] = v >= p->n ? violation_of(rows.value[i], rows.terms[i], p->row_lower[i],
                                                 p->row_upper[i])
                                  : violation_of(dd_of(last.values[v]),
                                                 rows.terms[i] / fabs(entry_of_singleton(p, i, v)),
                                                 p->lower[v], p->upper[v]);
    }
    for (int64_t v = 0; v < p->n + p->m; v++)
        violations[v] = row[v] >= 0 ? of_row[row[v]] : violations[v];
}

bu_status estimate_from_last_optimum(solve_task *task, const plan_step *step, bu_error *error)
{
    (void)step;
    const lp_problem *p = task->problem;
    const lp_answer last = task->answer;
    basis_estimate e = basis_estimate_create(p, &task->memory);
    double *violations = ARENA_NEW(&task->memory, double, p->n + p->m);
    if (task->memory.failed)
        return OUT_OF_MEMORY(error);
    if (p->only_row)
        memcpy(e.row, p->only_row, (size_t)(p->n + p->m) * sizeof *e.row);
    else
        find_singleton_rows(p, e.row);
    find_distances(p, e.row, last, violations, &task->memory);
    if (task->memory.failed)
        return OUT_OF_MEMORY(error);
    estimate_from_basis(p, last.basis_status, violations, e);
    for (int64_t j = 0; j < p->n; j++)
        e.uncertain += e.row[j] < 0 && last.basis_status[j] == LP_BASIC ? UNCERTAIN_SHARE : 0;
    use_heuristic(task->heuristics, WARM_SIFTING);
    task->start = (stage_start){.kind = FOR_SIFTING, .estimate = e};
    task->ending = "it gives an estimate of the basis";
    return BU_OK;
}
