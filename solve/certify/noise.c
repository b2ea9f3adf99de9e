/* Keeping rounding noise from acting as a constraint. A dependent equation is dropped: the simplex
 * no longer sees its bounds, and they follow its value for as long as that is within the tolerance.
 */
#include "solve/certify/certifier.h"
#include "solve/certify/dependence.h"
#include "solve/certify/rounding.h"

/* Noise is suspected if the duals magnify the rows' errors this much, and if the basis is singular
 * to within this many times the tolerance. The second leaves room for a rough estimate. */
static const double LARGE_DUALS = 1e3, NEARLY_SINGULAR = 10;

static bool try_again(certifier *v, certify_mode next)
{
    if (v->vertex.rounded_rows && simplex_uses(v->s, CAREFUL_RESTART))
        v->next_mode = next;
    return v->next_mode != v->mode;
}

bool suspect_noise(certifier *v)
{
    return v->mode == WATCH_FOR_NOISE && try_again(v, AVOID_NOISE);
}

/* Beside a big M, widened rows could have quite another optimum. */
bool suspect_lack_of_interior(certifier *v)
{
    return v->mode == AVOID_NOISE
               ? !lp_has_huge_terms(&v->vertex, false) && try_again(v, WIDEN_ROWS)
               : suspect_noise(v);
}

bool basis_may_be_noise(certifier *v)
{
    const double share = NEARLY_SINGULAR * v->vertex.problem->tolerance;
    return v->mode == WATCH_FOR_NOISE && lp_basis_is_singular_within(&v->vertex, share);
}

/* Columns that are dependent on paper may let the values run far along a direction that is only
 * noise. Their terms then all but cancel in the objective. */
static bool objective_cancels(const lp_vertex *at, lp_proof proof)
{
    static const double LARGE_TERMS = 1e4; /* over the objective */
    dd objective = dd_of(0);
    for (int64_t j = 0; j < at->problem->n; j++)
        objective = dd_add(objective, dd_multiply(at->cost[j], at->x.value[j]));
    return at->rounded_rows && proof.objective_terms > LARGE_TERMS * fabs(objective.hi);
}

/* The test of the basis takes several solves, so what is at hand goes first. */
bool may_rest_on_noise(certifier *v, lp_proof proof)
{
    lp_vertex *at = &v->vertex;
    const double share = NEARLY_SINGULAR * at->problem->tolerance;
    double value = 0, rounding = 0;
    if (v->mode != WATCH_FOR_NOISE ||
        !(proof.dual_terms > LARGE_DUALS * proof.objective_terms || objective_cancels(at, proof)))
        return false;
    for (int64_t j = 0; j < at->problem->n; j++) {
        value = larger(value, fabs(at->x.value[j].hi) / at->unit[j]);
        rounding = larger(rounding, at->x.rounding[j] / at->unit[j]);
    }
    return NEARLY_SINGULAR * share * rounding > value && basis_may_be_noise(v);
}

static bool is_basic_equation(const certifier *v, int64_t j)
{
    return v->s->order.place[j] >= 0 && lp_vertex_is_fixed(&v->vertex, j);
}

static bool follows_from_equations(const lp_vertex *at, lp_combination row)
{
    return !row.has_entries && lp_is_dependent(at, row);
}

static bool shifts_equation(certifier *v, int64_t j)
{
    const bool fits = shift_own_bound(&v->vertex, j, THE_TOLERANCE);
    if (fits)
        note_shift(v, THE_TOLERANCE);
    return fits;
}

void shift_dropped_equations(certifier *v)
{
    for (int64_t j = v->s->lp.n; j < v->vertex.count; j++)
        if (v->is_dropped[j] && lp_primal_infeasibility(&v->vertex, j) > 0)
            shifts_equation(v, j);
}

/* Exact residuals may show a violation that is left because the shifted bounds have only the digits
 * of double-double. Another shift would change none of them. */
static bool is_shifted_in_full(const certifier *v, int64_t j, double violation)
{
    return v->is_dropped[j] && violation <= LP_ARITHMETIC_NOISE * v->vertex.x.sensitivity[j];
}

/* The first that a pivot can mend ends the search, as the simplex must go on anyway. */
finding examine_equations(certifier *v)
{
    lp_vertex *at = &v->vertex;
    bool has_dropped = false;
    for (int64_t j = at->problem->n; j < at->count; j++) {
        const double violation = lp_primal_infeasibility(at, j);
        if (violation == 0 || !is_basic_equation(v, j) || is_shifted_in_full(v, j, violation) ||
            violation > NEARLY_SINGULAR * at->problem->tolerance * at->x.rounding[j] ||
            !lp_vertex_find_row(at, j, lp_vertex_room(at, j, 1) < 0))
            continue;
        const lp_combination row = lp_survey_row(at);
        if (follows_from_equations(at, row) && shifts_equation(v, j)) {
            has_dropped = v->is_dropped[j] = at->is_dependent[j] = true;
            continue;
        }
        if (row.has_pivot || row.has_way_out)
            break;
        const finding found = judge_row(v);
        if (found == CONCLUDED || found == DATA_CHANGED)
            return found;
    }
    return has_dropped ? judge_vertex(v) : NEEDS_PIVOT;
}

static bool may_be_due_to_rounding(const lp_vertex *at, int64_t j, double gain)
{
    return gain <= NEARLY_SINGULAR * at->problem->tolerance * at->d.rounding[j];
}

/* A gain that is far below even one rounding of the rounded data comes from exact ones. This goes
 * by the true costs, since earlier shifts may have taken nearly all of it. */
static bool gains_by_exact_data(const lp_vertex *at)
{
    dd gain = dd_of(0);
    for (int64_t j = 0; j < at->problem->n; j++)
        gain = dd_add(gain, dd_multiply(lp_vertex_true_cost(at, j), at->edge.value[j]));
    return fabs(gain.hi) <= LP_DATA_NOISE / 64 * at->d.rounding[at->edge_of];
}

/* A shift that has taken the gain from one ray may give one to another, as along a column and its
 * twin. */
bool gain_is_due_to_shifts(const lp_vertex *at)
{
    double from_shifts = 0;
    for (int64_t j = 0; j < at->problem->n; j++)
        from_shifts +=
            dd_difference(lp_vertex_true_cost(at, j), at->cost[j]) * at->edge.value[j].hi;
    return from_shifts > fabs(at->d.value[at->edge_of].hi) / 2;
}

/* A shift that had to be undone is not made again. */
bool shifts_gain_of_ray_away(certifier *v)
{
    lp_vertex *at = &v->vertex;
    const double gain = fabs(at->d.value[at->edge_of].hi);
    if (v->undone_shifts || !may_be_due_to_rounding(at, at->edge_of, gain) ||
        (gains_by_exact_data(at) && !gain_is_due_to_shifts(at)) || !lp_only_noise_blocks_edge(at) ||
        !shift_costs_for_edge(at, THE_TOLERANCE))
        return false;
    note_shift(v, THE_TOLERANCE);
    return true;
}

/* Only once no other gain is left, since the simplex must otherwise go on anyway. */
finding examine_columns(certifier *v)
{
    lp_vertex *at = &v->vertex;
    int64_t q = -1;
    for (int64_t j = 0; j < at->count; j++) {
        const double gain = lp_dual_infeasibility(at, &at->d, j);
        if (!may_be_due_to_rounding(at, j, gain))
            return NEEDS_PIVOT;
        if (q < 0 && !lp_is_data_noise(&at->d, j, gain) && !lp_vertex_is_basic(at, j))
            q = j;
    }
    return q >= 0 && lp_vertex_find_edge(at, q, -at->d.value[q].hi) && shifts_gain_of_ray_away(v)
               ? DATA_CHANGED
               : NEEDS_PIVOT;
}

void drop_dependent_equations(certifier *v)
{
    simplex *s = v->s;
    lp_vertex *at = &v->vertex;
    read_point(v);
    for (int64_t j = s->lp.n; j < at->count; j++) {
        if (!is_basic_equation(v, j) || !lp_vertex_find_row(at, j, true) ||
            !follows_from_equations(at, lp_survey_row(at)))
            continue;
        v->is_dropped[j] = at->is_dependent[j] = true;
        s->lp.lower[j] = -INFINITY;
        s->lp.upper[j] = INFINITY;
    }
}

bool ray_may_rest_on_noise(const certifier *v, lp_proof proof)
{
    const lp_vertex *at = &v->vertex;
    double room = 0;
    for (int64_t j = at->problem->n; j < at->count; j++) {
        const double rate = lp_vertex_multiplier(at, j).hi;
        room += rate == 0 ? 0 : fabs(rate) * widening_of(at, j, rate > 0);
    }
    return proof.ray_gain <= room;
}

void widen_rounded_rows(certifier *v)
{
    simplex *s = v->s;
    lp_vertex *at = &v->vertex;
    for (int64_t j = s->lp.n; j < at->count; j++) {
        const double below = widening_of(at, j, false), above = widening_of(at, j, true);
        if (below > 0)
            at->lower[j] = dd_add(at->lower[j], dd_of(-below));
        if (above > 0)
            at->upper[j] = dd_add(at->upper[j], dd_of(above));
    }
    note_shift(v, THE_TOLERANCE);
}
