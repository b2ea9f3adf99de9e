/* Ending a run with its verdict, and the answer that is kept in reserve until then. */
#include "solve/certify/certifier.h"

/* A later vertex refutes an optimum in reserve if their objectives differ by this share of the
 * terms. */
static const double REFUTED = 1e-8;

static void name_dependent_rows(const lp_vertex *at, char *text, size_t size)
{
    enum { NAMED = 3 };
    const lp_problem *p = at->problem;
    int64_t count = 0;
    short_text name;
    for (int64_t i = 0; i < p->m; i++)
        if (at->is_dependent[p->n + i] && count++ < NAMED)
            append_to(text, size, "%s'%s'",
                      count == 1 ? "; dropped as dependent on other rows: " : ", ",
                      excerpt(lp_row_name(p, i, &name)).text);
    if (count > NAMED)
        append_to(text, size, " and %ld more", (long)(count - NAMED));
}

/* Ranks check the same bits, so they all come here together. */
void conclude(certifier *v, lp_verdict verdict, lp_proof proof)
{
    lp_outcome *outcome = v->s->run.outcome;
    if (v->shifted_by == EXACT_ROWS_TOO && verdict != LP_INFEASIBLE) {
        const lp_flaw largest = largest_bound_shift(&v->vertex);
        if (largest.amount > proof.worst.amount) {
            proof.worst = largest;
            proof.grade = LP_WITHIN_TOLERANCE;
        }
    }
    lp_run_conclude(&v->s->run, v->vertex.problem, verdict, proof);
    if (proof.grade == LP_STRICTLY)
        return;
    if (!*outcome->reason)
        format_into(outcome->reason, sizeof outcome->reason, "%s",
                    verdict == LP_OPTIMAL
                        ? "some values are too small for their signs to be found"
                        : "residuals without rounding show it, but the ray's gain is too small to "
                          "survive its rounding to doubles");
    if (verdict != LP_INFEASIBLE)
        name_dependent_rows(&v->vertex, outcome->reason, sizeof outcome->reason);
}

void conclude_from_reserve(certifier *v)
{
    const reserve *near = &v->near_optimum;
    if (near->proof.grade) {
        lp_copy_point_and_basis(v->vertex.problem, v->answer, near->point);
        v->s->has_left_answer = true;
        v->s->run.outcome->objective = near->objective;
        conclude(v, LP_OPTIMAL, near->proof);
    } else if (v->s->task->has_fallback || v->shifted_by == FEW_ROUNDINGS ||
               !suspect_lack_of_interior(v)) {
        lp_run_end(&v->s->run, LP_FAILED,
                   "no answer passed its check; the problem may be too ill-conditioned for double "
                   "precision, or its numbers too large or too small");
    }
}

void keep_near_optimum(certifier *v, lp_proof proof, double objective, lp_violation_kind kind)
{
    reserve *near = &v->near_optimum;
    if (!near->proof.grade || (kind != near->tail && kind != LP_TOLERABLE)) {
        near->tail = kind;
        near->has_had_tail = kind == LP_TAIL;
        near->pivots = v->s->run.outcome->iterations;
    }
    near->proof = proof;
    near->proof.grade = LP_WITHIN_TOLERANCE;
    near->objective = objective;
    lp_copy_point(v->vertex.problem, near->point, v->answer);
    report_basis(v, near->point);
}

/* A feasible point that is clearly better shows that the optimum in reserve is none. So does a dual
 * bound that is worse by more than the tolerance of its rows explains, and a seeming tail of exact
 * data that has led to a real violation.
 */
void challenge_near_optimum(certifier *v, lp_violations primal, lp_violations dual,
                            lp_violation_kind kind)
{
    const lp_vertex *at = &v->vertex;
    const double *kept = v->near_optimum.point.values;
    double gain = 0, terms = 0;
    for (int64_t j = 0; j < v->s->lp.n; j++) {
        gain += at->cost[j].hi * (kept[j] - at->x.value[j].hi);
        terms += fabs(at->cost[j].hi * kept[j]);
    }
    double margin = REFUTED * terms;
    for (int64_t j = v->s->lp.n; gain < 0 && j < at->count; j++)
        margin += at->problem->tolerance * fabs(at->d.value[j].hi) * at->x.rounded_terms[j];
    if ((fabs(gain) > margin && (gain > 0 ? primal : dual).are_slight) ||
        (kind == LP_INTOLERABLE && v->near_optimum.tail == LP_EXACT_TAIL))
        v->near_optimum.proof = lp_no_proof;
    if (kind == LP_INTOLERABLE)
        v->near_optimum.tail = LP_TOLERABLE;
}
