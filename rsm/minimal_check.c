/* The engine's tolerances are absolute, as in the paper, so in awkward units it can stop at a basis
 * that is not optimal. It has no way to mend that. So the basis is refined, and passes only if all
 * that is wrong with it is rounding. */
#include "rsm/minimal_check.h"

#include "bu/device/real.h"
#include "solve/certify/prove.h"

typedef struct check {
    const minimal_ending *ending;
    bu_basis *basis; /* in double */
    lp_vertex vertex;
    lp_answer answer;
    double *work;
} check;

static void solve_by_scheme(void *user, bool transposed, dd *x)
{
    check *c = user;
    const int64_t m = c->ending->problem->m;
    for (int64_t i = 0; i < m; i++)
        c->work[i] = x[i].hi;
    const bu_status status = (transposed ? bu_btran : bu_ftran)(c->basis, c->work, c->work);
    for (int64_t i = 0; i < m; i++)
        x[i] = dd_of(status == BU_OK ? c->work[i] : NAN);
}

static lp_proof prove_optimal(check *c, double *objective)
{
    if (!lp_vertex_find_reduced_costs(&c->vertex, LP_QUICK) || !lp_vertex_is_determined(&c->vertex))
        return lp_no_proof;
    const lp_violations primal = lp_vertex_primal_violations(&c->vertex),
                        dual = lp_vertex_dual_violations(&c->vertex);
    const lp_proof proof = lp_prove_optimal(&c->vertex, c->answer, objective);
    const bool is_rounding =
        proof.grade == LP_STRICTLY || (primal.may_be_data_noise && dual.may_be_data_noise);
    return primal.are_slight && dual.are_slight && is_rounding && c->vertex.x.is_resolved &&
                   c->vertex.d.is_resolved
               ? proof
               : lp_no_proof;
}

/* With b >= 0, the ray may as well start at the origin. */
static lp_proof prove_unbounded(check *c)
{
    if (!lp_vertex_find_edge(&c->vertex, c->ending->entering, 1))
        return lp_no_proof;
    lp_round_edge(&c->vertex, LP_TIDIED, c->answer.ray);
    return lp_check_unbounded(c->ending->problem, c->answer.values, c->answer.ray, NULL);
}

static bool find_values(check *c)
{
    lp_vertex *at = &c->vertex;
    for (int64_t j = 0; j < at->count; j++)
        at->x.value[j] = at->lower[j];
    return lp_vertex_find_values(at, LP_QUICK);
}

static bool is_at_limit(const lp_outcome *outcome)
{
    return outcome->verdict == LP_PIVOT_LIMIT || outcome->verdict == LP_STOPPED_EARLY;
}

static lp_proof prove(check *c, lp_outcome *outcome)
{
    return outcome->verdict == LP_UNBOUNDED          ? prove_unbounded(c)
           : !is_at_limit(outcome) && find_values(c) ? prove_optimal(c, &outcome->objective)
                                                     : lp_no_proof;
}

static double objective_at(const minimal_ending *ending, const double *x)
{
    const lp_problem *p = ending->problem;
    double objective = p->offset;
    for (int64_t i = 0; i < p->m; i++)
        objective += ending->head[i] < p->n ? p->cost[ending->head[i]] * x[i] : 0;
    return objective;
}

/* Leaves the outcome as it is if the basis is too near to singular. */
static void measure_basis(check *c, lp_outcome *outcome)
{
    if (!find_values(c) || !lp_vertex_find_reduced_costs(&c->vertex, LP_QUICK))
        return;
    outcome->primal_infeasibility = lp_vertex_primal_violations(&c->vertex).largest;
    outcome->dual_infeasibility = lp_vertex_dual_violations(&c->vertex).largest;
    for (int64_t i = 0; i < c->ending->problem->m; i++)
        c->work[i] = c->vertex.x.value[c->ending->head[i]].hi;
    outcome->objective = objective_at(c->ending, c->work);
}

static bool set_up(check *c, arena *memory)
{
    const lp_problem *p = c->ending->problem;
    c->answer = (lp_answer){ARENA_NEW(memory, double, p->n), ARENA_NEW(memory, double, p->m),
                            ARENA_NEW(memory, double, p->n)};
    c->work = ARENA_NEW(memory, double, p->m);
    if (!lp_vertex_create(&c->vertex, p, c->ending->head, memory))
        return false;
    lp_vertex_take_data(&c->vertex, NULL);
    c->vertex.basis.solve = solve_by_scheme;
    c->vertex.basis.user = c;
    return true;
}

static const char NO_MEMORY[] = "out of memory for the check of the answer";

static void check_double(check *c, lp_run *run, arena *memory)
{
    const bool has_memory = set_up(c, memory);
    const lp_proof proof = has_memory ? prove(c, run->outcome) : lp_no_proof;
    if (proof.grade) {
        lp_run_conclude(run, c->ending->problem, run->outcome->verdict, proof);
        return;
    }
    run->outcome->objective = NAN;
    lp_run_end(run, LP_FAILED,
               !has_memory || c->vertex.basis.out_of_memory ? NO_MEMORY
                                                            : "the answer did not pass its check");
}

static void say_how_far_off(lp_run *run)
{
    lp_outcome *outcome = run->outcome;
    char reason[sizeof outcome->reason];
    format_into(reason, sizeof reason, "%s",
                outcome->verdict == LP_UNBOUNDED
                    ? "single precision found a ray that does not pass in double"
                : outcome->verdict == LP_OPTIMAL
                    ? "single precision stopped at a basis that is not optimal in double"
                    : outcome->reason);
    if (isnan(outcome->primal_infeasibility))
        append_to(reason, sizeof reason, "; the last basis is singular, or nearly so");
    else
        append_to(reason, sizeof reason,
                  "; its primal infeasibility is %.1e, and its dual infeasibility %.1e",
                  outcome->primal_infeasibility, outcome->dual_infeasibility);
    lp_run_end(run, LP_NOT_OPTIMAL, reason);
}

static void check_single(check *c, lp_run *run, arena *memory)
{
    lp_outcome *outcome = run->outcome;
    const bu_options in_double = {.size = sizeof in_double,
                                  .scheme = "active",
                                  .device = "cpu",
                                  .threads = run->options->basis.threads};
    bu_status status = set_up(c, memory)
                           ? bu_create(c->ending->problem->m, &in_double, &c->basis, NULL)
                           : BU_NO_MEMORY;
    if (status == BU_OK)
        status = bu_load_columns(c->basis, c->ending->column, c->ending->user);
    if (status == BU_OK)
        measure_basis(c, outcome);
    const lp_proof proof = status == BU_OK ? prove(c, outcome) : lp_no_proof;
    bu_destroy(c->basis);
    if (is_at_limit(outcome))
        return;
    const bool has_ray = outcome->verdict == LP_UNBOUNDED;
    if (proof.grade && has_ray)
        outcome->objective = NAN;
    if (proof.grade)
        lp_run_conclude(run, c->ending->problem, has_ray ? LP_UNBOUNDED : LP_OPTIMAL, proof);
    else if (status == BU_NO_MEMORY || c->vertex.basis.out_of_memory)
        lp_run_end(run, LP_FAILED, NO_MEMORY);
    else
        say_how_far_off(run);
}

void minimal_check(const minimal_ending *ending, lp_run *run)
{
    arena memory = {0};
    if (precision_named(run->options->basis.precision) == BU_SINGLE)
        check_single(&(check){.ending = ending}, run, &memory);
    else if (is_at_limit(run->outcome))
        run->outcome->objective = objective_at(ending, ending->x);
    else
        check_double(&(check){.ending = ending, .basis = ending->basis}, run, &memory);
    arena_free(&memory);
}
