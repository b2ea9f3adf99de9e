#include "solve/certify/dependence.h"

#include "base/vectors.h"

/* In an ill-conditioned basis, any entry is sensitive. So noise must also be below this many times
 * the tolerance, beside the largest multiplier of the scaled row or the largest rate of the edge.
 */
static const double LARGEST_NOISE = 100;

/* Even as noise, an entry this large in the scaled tableau is a pivot. It leads out of an
 * ill-conditioned basis, and not into one. */
static const double SOUND_PIVOT = 1e-3;

/* Each step of the power method gains many digits on a singular basis, so three leave no doubt. */
enum { POWER_STEPS = 3 };

static bool is_noise(const lp_vertex *v, const lp_vector *line, int64_t j, double scaled_share)
{
    const double entry = fabs(line->value[j].hi), tolerance = v->problem->tolerance;
    return lp_is_data_noise(line, j, entry) ||
           (entry <= tolerance * line->rounding[j] && scaled_share <= LARGEST_NOISE * tolerance);
}

/* A non-basic value, without the shift of its bound. */
static dd true_value(const lp_vertex *v, int64_t j)
{
    const bool is_low = lp_vertex_room(v, j, -1) <= 0;
    return is_low || lp_vertex_room(v, j, 1) <= 0 ? lp_vertex_true_bound(v, j, !is_low)
                                                  : v->x.value[j];
}

lp_combination lp_survey_row(const lp_vertex *v)
{
    const bool is_too_high = v->row_cost[v->row_of].hi > 0;
    const dd bound = lp_vertex_true_bound(v, v->row_of, is_too_high);
    double largest = v->unit[v->row_of], size = 0, noise = 0, terms = fabs(bound.hi);
    for (int64_t j = v->problem->n; j < v->count; j++)
        largest = larger(largest, fabs(v->row.value[j].hi) * v->unit[j]);
    dd constant = dd_scale(bound, is_too_high ? -1 : 1);
    lp_combination row = {0};
    for (int64_t j = 0; j < v->count; j++) {
        const dd entry = v->row.value[j], x = true_value(v, j);
        const double scaled = fabs(entry.hi) * v->unit[j];
        size += j < v->problem->n ? fabs(x.hi) / v->unit[j] : 0;
        if (is_noise(v, &v->row, j, scaled / largest)) {
            if (lp_is_data_noise(&v->row, j, entry.hi))
                continue;
            if (scaled < SOUND_PIVOT * v->unit[v->row_of])
                noise = larger(noise, scaled);
            else
                row.has_way_out |= lp_dual_infeasibility(v, &v->row, j) > 0;
            continue;
        }
        constant = dd_add(constant, dd_multiply(entry, x));
        terms += larger(fabs(entry.hi), v->row.rounded_terms[j]) * fabs(x.hi);
        row.has_pivot |= lp_dual_infeasibility(v, &v->row, j) > 0;
        row.has_entries |= !lp_vertex_is_fixed(v, j);
    }
    row.margin = terms > 0 ? constant.hi / terms : 0;
    row.noise_effect = noise * size;
    return row;
}

static double largest_rate(const lp_vertex *v)
{
    double largest = 0;
    for (int64_t j = 0; j < v->count; j++)
        largest = larger(largest, fabs(v->edge.value[j].hi) / v->unit[j]);
    return largest;
}

static bool runs_into_bound(const lp_vertex *v, int64_t j)
{
    const double rate = v->edge.value[j].hi;
    return !lp_is_data_noise(&v->edge, j, rate) && isfinite(lp_vertex_room(v, j, rate));
}

static bool is_noise_of_edge(const lp_vertex *v, int64_t j, double largest)
{
    return is_noise(v, &v->edge, j, fabs(v->edge.value[j].hi) / v->unit[j] / largest);
}

bool lp_only_noise_blocks_edge(const lp_vertex *v)
{
    const double largest = largest_rate(v);
    /* In a basis that is all but singular, even the entering variable's own rate looks like noise.
     */
    if (1 / v->unit[v->edge_of] <= LARGEST_NOISE * v->problem->tolerance * largest)
        return false;
    for (int64_t j = 0; j < v->count; j++)
        if (runs_into_bound(v, j) && !is_noise_of_edge(v, j, largest))
            return false;
    return true;
}

void lp_excuse_dependent_blocks(lp_vertex *v)
{
    const double largest = largest_rate(v);
    for (int64_t k = 0; k < v->problem->m; k++) {
        const int64_t j = v->basis.basic[k];
        const double rate = v->edge.value[j].hi;
        if (!runs_into_bound(v, j) || !is_noise_of_edge(v, j, largest))
            continue;
        v->is_dependent[j] = v->is_dependent[j] || (lp_vertex_find_row(v, j, rate > 0) &&
                                                    lp_is_dependent(v, lp_survey_row(v)));
        if (v->is_dependent[j])
            v->edge.rounding[j] = INFINITY;
    }
}

/* The power method for the spectral radius of |B^-1| |B|, over the rounded rows and with random
 * signs: each solve has the terms of the last as its right-hand side. */
bool lp_basis_is_singular_within(lp_vertex *v, double share)
{
    const int64_t n = v->problem->n;
    double *before = v->row.terms, *after = v->edge.rounded_terms;
    for (int step = 0; v->rounded_rows && step < POWER_STEPS; step++) {
        for (int64_t j = 0; j < v->count; j++) {
            before[j] = j < n || !v->is_rounded_row[j - n] ? 0 : step ? after[j] : v->unit[j];
            v->edge.value[j] = dd_of(before[j] * lp_random_share(&v->basis));
        }
        if (!lp_refine_values(&v->basis, &v->edge, LP_QUICK))
            return true; /* as good as singular */
        for (int64_t j = 0; j < v->count; j++)
            after[j] = j >= n && v->is_rounded_row[j - n] ? v->edge.terms[j] : 0;
    }
    for (int64_t j = n; v->rounded_rows && j < v->count; j++)
        if (before[j] > 0 && share * after[j] > before[j] && !lp_vertex_is_basic(v, j))
            return true;
    return false;
}
