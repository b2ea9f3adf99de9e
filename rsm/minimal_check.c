/* The engine's tolerances are absolute, as in the paper, so in awkward units it can stop at a basis
 * that is not optimal. It has no way to mend that. So the basis is refined, and passes only if all
 * that is wrong with it is rounding. */
#include "rsm/minimal_check.h"

#include "solve/certify/prove.h"

typedef struct check {
    const minimal_ending *ending;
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
    const bu_status status = (transposed ? bu_btran : bu_ftran)(c->ending->basis, c->work, c->work);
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

static lp_proof prove(check *c, lp_outcome *outcome)
{
    lp_vertex *at = &c->vertex;
    at->basis.solve = solve_by_scheme;
    at->basis.user = c;
    if (outcome->verdict == LP_UNBOUNDED)
        return prove_unbounded(c);
    for (int64_t j = 0; j < at->count; j++)
        at->x.value[j] = at->lower[j];
    return lp_vertex_find_values(at, LP_QUICK) ? prove_optimal(c, &outcome->objective)
                                               : lp_no_proof;
}

static double objective_at_limit(const minimal_ending *ending)
{
    const lp_problem *p = ending->problem;
    double objective = p->offset;
    for (int64_t i = 0; i < p->m; i++)
        objective += ending->head[i] < p->n ? p->cost[ending->head[i]] * ending->x[i] : 0;
    return objective;
}

void minimal_check(const minimal_ending *ending, lp_run *run)
{
    const lp_problem *p = ending->problem;
    lp_outcome *outcome = run->outcome;
    if (outcome->verdict != LP_OPTIMAL && outcome->verdict != LP_UNBOUNDED) {
        outcome->objective = objective_at_limit(ending);
        return;
    }
    arena memory = {0};
    check c = {.ending = ending,
               .answer = {ARENA_NEW(&memory, double, p->n), ARENA_NEW(&memory, double, p->m),
                          ARENA_NEW(&memory, double, p->n)},
               .work = ARENA_NEW(&memory, double, p->m)};
    const bool has_memory = lp_vertex_create(&c.vertex, p, ending->head, NULL, &memory);
    const lp_proof proof = has_memory ? prove(&c, outcome) : lp_no_proof;
    if (proof.grade) {
        lp_run_conclude(run, p, outcome->verdict, proof);
    } else {
        outcome->objective = NAN;
        lp_run_end(run, LP_FAILED,
                   !has_memory || c.vertex.basis.out_of_memory
                       ? "out of memory for the check of the answer"
                       : "the answer did not pass its check");
    }
    arena_free(&memory);
}
