/* Between the simplex in doubles and the refined vertex: iterative refinement of the problem itself
 * (Gleixner, Steffy and Wolter 2016).
 *
 * The model's origin moves to the vertex, and its costs become the reduced costs. That is the same
 * problem with the same A, so the form keeps its basis. But what is left to mend is now all there
 * is near zero, and can be magnified until the simplex's tolerances see it. */
#include "solve/certify/certifier.h"

/* A side with no violation is magnified by a million, so that mending the other side does it little
 * harm: what the simplex's tolerance lets pass is then near 1e-13. */
static const double IDLE_SCALE = 0x1p20;

/* The form's B is that of the scaled model. */
void solve_by_form(void *user, bool transposed, dd *x)
{
    certifier *v = user;
    simplex *s = v->s;
    const double *unit = v->vertex.unit, *of_rows = unit + s->lp.n;
    const int64_t *basic = s->order.basic;
    v->vertex.basis.out_of_memory |=
        simplex_is_interrupted_in(s, "proof"); /* which ends all refinement too */
    for (int64_t i = 0; i < s->lp.m; i++)
        s->by_row[i] = transposed ? x[i].hi * unit[basic[i]] : x[i].hi / of_rows[i];
    simplex_solve(s, transposed);
    for (int64_t i = 0; i < s->lp.m; i++)
        x[i] =
            dd_of(transposed ? s->basic.work[i] / of_rows[i] : s->basic.work[i] * unit[basic[i]]);
}

void read_point(certifier *v)
{
    simplex *s = v->s;
    lp_vertex *at = &v->vertex;
    for (int64_t j = 0; j < at->count; j++) {
        const int64_t place = s->order.place[j];
        const double value = place < 0 ? s->nonbasic.value[-1 - place] : s->basic.value[place];
        const bool rests = place < 0, is_pinned = v->set_aside[j];
        dd *x = &at->x.value[j];
        *x = dd_add(v->origin[j], dd_of(value * at->unit[j] / v->primal_scale));
        if (rests && (lp_vertex_room(at, j, -1) < 0 || (!is_pinned && value <= s->lp.lower[j])))
            *x = at->lower[j];
        else if (rests && (lp_vertex_room(at, j, 1) < 0 || (!is_pinned && value >= s->lp.upper[j])))
            *x = at->upper[j];
    }
}

void read_duals(certifier *v)
{
    const simplex *s = v->s;
    for (int64_t j = 0; j < v->vertex.count; j++) {
        const int64_t place = s->order.place[j];
        v->vertex.d.value[j] =
            dd_of(place < 0 ? s->reduced[-1 - place] / (v->vertex.unit[j] * v->dual_scale) : 0);
    }
}

void report_basis(certifier *v, lp_answer to)
{
    const lp_vertex *at = &v->vertex;
    lp_basis_status *basis_status = to.basis_status;
    v->s->run.outcome->has_basis = true;
    for (int64_t j = 0; j < at->count; j++) {
        const double below = lp_vertex_room(at, j, -1), above = lp_vertex_room(at, j, 1);
        const bool is_low = below < above || (below == above && at->d.value[j].hi >= 0);
        basis_status[j] = is_low == (j < v->s->lp.n) ? LP_AT_LOWER : LP_AT_UPPER;
    }
    for (int64_t i = 0; i < v->s->lp.m; i++)
        basis_status[at->basis.basic[i]] = LP_BASIC;
}

static double scale_for(double violation, double last)
{
    enum { REACH = 400 }; /* so that the product of two scales is finite */
    return violation > 0 ? ldexp(1, (int)-max64(-REACH, min64(REACH, ilogb(violation)))) : last;
}

static double bound_size(const lp_vertex *at, int64_t j, double direction)
{
    return fabs((direction > 0 ? at->upper : at->lower)[j].hi) / at->unit[j];
}

/* A variable that is set aside loses its bounds if it is basic, and otherwise stays where it is. */
static double magnified_room(const certifier *v, int64_t j, double direction)
{
    const lp_vertex *at = &v->vertex;
    if (v->set_aside[j] || v->is_dropped[j])
        return v->s->order.place[j] >= 0 ? INFINITY : 0;
    return bound_size(at, j, direction) > v->s->lp.horizon
               ? INFINITY
               : lp_vertex_room(at, j, direction) * (v->primal_scale / at->unit[j]);
}

static void pose(certifier *v, int64_t j)
{
    simplex *s = v->s;
    const lp_vertex *at = &v->vertex;
    const int64_t place = s->order.place[j];
    s->lp.lower[j] = -magnified_room(v, j, -1);
    s->lp.upper[j] = magnified_room(v, j, 1);
    v->origin[j] = at->x.value[j];
    s->lp.cost[j] = at->d.value[j].hi * at->unit[j] * v->dual_scale;
    if (place >= 0)
        s->basic.value[place] = 0;
    else
        s->nonbasic.value[-1 - place] = 0;
    if (place < 0)
        s->reduced[-1 - place] = s->lp.cost[j];
}

bool pose_refined_lp(certifier *v)
{
    scaled_model *lp = &v->s->lp;
    const lp_vertex *at = &v->vertex;
    double primal = 0, dual = 0;
    for (int64_t j = 0; j < at->count; j++) {
        for (int direction = -1; direction <= 1; direction += 2)
            if (lp_vertex_room(at, j, direction) <= 0)
                model_look_as_far_as(lp, bound_size(at, j, direction));
        if (v->set_aside[j] || v->is_dropped[j])
            continue;
        primal = larger(primal, lp_primal_infeasibility(at, j) / at->unit[j]);
        dual = larger(dual, lp_dual_infeasibility(at, &at->d, j) * at->unit[j]);
    }
    v->primal_scale = scale_for(primal, IDLE_SCALE);
    v->dual_scale = scale_for(dual, IDLE_SCALE * fabs(lp->cost_scale));
    lp->objective_unit = (lp->problem->maximize ? -1 : 1) / (v->primal_scale * v->dual_scale);
    lp->objective_origin = lp->problem->offset;
    for (int64_t j = 0; j < lp->n; j++)
        lp->objective_origin += lp->problem->cost[j] * at->x.value[j].hi;
    for (int64_t j = 0; j < at->count; j++)
        pose(v, j);
    return primal > 0 || dual > 0;
}
