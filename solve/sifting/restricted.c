#include "solve/sifting/restricted.h"

#include <assert.h>

#include "base/cores.h"
#include "lp/edit.h"

/* A scattered entry takes about as long as this many in a row. */
enum { SCATTERED_READ = 5 };

double entry_of_singleton(const lp_problem *p, int64_t i, int64_t j)
{
    return p->dense ? p->dense[i * p->ld + j] : p->value[p->start[j]];
}

double singleton_activity(const working_set *set, int64_t i)
{
    const lp_problem *p = set->problem;
    return lp_resting_value(set->basis_status[p->n + i], p->row_lower[i], p->row_upper[i]);
}

static bool is_basic_singleton(const working_set *set, int64_t v)
{
    return !set->has[v] && set->basis_status[v] == LP_BASIC;
}

static double value_outside(const working_set *set, int64_t j)
{
    const double lower = set->problem->lower[j], upper = set->problem->upper[j];
    if (!set->leaves_out)
        return lp_resting_value(set->basis_status[j], lower, upper);
    return isfinite(upper - lower) ? lower + set->share * (upper - lower) : 0;
}

static void find_lines(restricted_lp *s, const working_set *set, int64_t *m, int64_t *n)
{
    const lp_problem *p = set->problem;
    for (int64_t i = 0; i < p->m; i++)
        s->basic_singleton[i] = -1;
    for (int64_t v = 0; v < p->n + p->m; v++)
        if (is_basic_singleton(set, v)) {
            assert(set->row[v] >= 0);
            s->basic_singleton[set->row[v]] = v;
        }
    for (int64_t i = 0; i < p->m; i++)
        if (s->basic_singleton[i] < 0)
            s->rows[(*m)++] = i;
    for (int64_t v = 0; v < p->n + p->m; v++) {
        const int64_t of_row = set->row[v] < 0 ? -1 : s->basic_singleton[set->row[v]];
        if (of_row == v || (of_row < 0 && v >= p->n))
            continue;
        if (of_row < 0 && set->has[v]) {
            s->columns[(*n)++] = v;
            continue;
        }
        if (set->basis_status[v] == LP_BASIC)
            set->basis_status[v] = LP_AT_LOWER;
        if (v < p->n)
            s->x[v] = value_outside(set, v);
    }
}

bu_status restricted_outline(restricted_lp *s, const working_set *set, bu_error *error)
{
    const lp_problem *p = set->problem;
    arena memory = {0};
    *s = (restricted_lp){.rows = ARENA_NEW(&memory, int64_t, p->m),
                         .columns = ARENA_NEW(&memory, int64_t, p->n),
                         .basic_singleton = ARENA_NEW(&memory, int64_t, p->m),
                         .x = ARENA_NEW(&memory, double, p->n),
                         .y = ARENA_NEW(&memory, double, p->m)};
    int64_t m = 0, n = 0;
    if (!memory.failed)
        find_lines(s, set, &m, &n);
    const bu_status status = lp_create(&s->lp, m, n, error);
    arena_take(&s->lp.memory, &memory);
    TRY(status);
    s->answer = lp_answer_create(&s->lp, &s->lp.memory);
    if (s->lp.memory.failed)
        return OUT_OF_MEMORY(error);
    for (int64_t c = 0; c < n; c++)
        s->answer.basis_status[c] = set->basis_status[s->columns[c]];
    for (int64_t r = 0; r < m; r++)
        s->answer.basis_status[n + r] = set->basis_status[p->n + s->rows[r]];
    return BU_OK;
}

static bu_status take_dense(restricted_lp *s, const lp_problem *p, bu_error *error)
{
    lp_problem *lp = &s->lp;
    lp->ld = padded_length(lp->n);
    TRY(require_host_memory(lp_dense_bytes(lp->m, lp->n), "a working set", error));
    if (!(lp->dense = alloc_aligned((size_t)lp_dense_bytes(lp->m, lp->n))))
        return OUT_OF_MEMORY(error);
#pragma omp parallel for num_threads(p->threads) if (lp->m * lp->n > WORTH_THREADS / SCATTERED_READ)
    for (int64_t r = 0; r < lp->m; r++)
        for (int64_t c = 0; c < lp->n; c++)
            lp->dense[r * lp->ld + c] = p->dense[s->rows[r] * p->ld + s->columns[c]];
    return BU_OK;
}

static bu_status take_sparse(restricted_lp *s, const lp_problem *p, bu_error *error)
{
    lp_problem *lp = &s->lp;
    int64_t most = 1, count = 0;
    for (int64_t c = 0; c < lp->n; c++)
        most += min64(lp->m, p->start[s->columns[c] + 1] - p->start[s->columns[c]]);
    int32_t *place = ARENA_NEW(&lp->memory, int32_t, p->m);
    if (!place)
        return OUT_OF_MEMORY(error);
    TRY(lp_reserve_sparse(lp, most, error));
    for (int32_t r = 0; r < lp->m; r++)
        place[s->rows[r]] = r;
    for (int64_t c = 0; c < lp->n; lp->start[++c] = count) {
        for (int64_t j = s->columns[c], t = p->start[j]; t < p->start[j + 1]; t++) {
            if (s->basic_singleton[p->index[t]] >= 0)
                continue;
            lp->index[count] = place[p->index[t]];
            lp->value[count++] = p->value[t];
        }
    }
    return lp_is_better_dense(lp) ? lp_make_dense(lp, error) : BU_OK;
}

/* The numbers are kept in double-double, so that a vertex of the restricted LP is one of the whole
 * problem. */
static void take_bound(double bound, dd activity, double *rounded, double *lost)
{
    const dd left = isfinite(bound) ? dd_subtract(dd_of(bound), activity) : dd_of(bound);
    *rounded = left.hi;
    *lost = left.lo;
}

static void take_bounds(restricted_lp *s, const lp_problem *p, lp_sums taken)
{
    lp_problem *lp = &s->lp;
    for (int64_t r = 0; r < lp->m; r++) {
        const int64_t i = s->rows[r];
        take_bound(p->row_lower[i], taken.value[i], &lp->row_lower[r], &lp->lost.row_lower[r]);
        take_bound(p->row_upper[i], taken.value[i], &lp->row_upper[r], &lp->lost.row_upper[r]);
    }
    for (int64_t c = 0; c < lp->n; c++) {
        lp->lower[c] = p->lower[s->columns[c]];
        lp->upper[c] = p->upper[s->columns[c]];
    }
}

/* A basic singleton's cost passes to the other entries of its row, and to the row's bound. */
static bool take_costs(restricted_lp *s, const working_set *set)
{
    const lp_problem *p = set->problem;
    lp_problem *lp = &s->lp;
    dd *y = ARENA_NEW(&lp->memory, dd, p->m), *passed = ARENA_NEW(&lp->memory, dd, p->n),
       offset = dd_of(p->offset);
    double *terms = ARENA_NEW(&lp->memory, double, p->n);
    for (int64_t i = 0; y && i < p->m; i++) {
        const int64_t j = s->basic_singleton[i];
        if (j < 0 || j >= p->n)
            continue;
        y[i] = dd_divide(dd_of(p->cost[j]), dd_of(entry_of_singleton(p, i, j)));
        s->y[i] = y[i].hi;
        offset = dd_add(offset, dd_multiply(y[i], dd_of(singleton_activity(set, i))));
    }
    if (lp->memory.failed || !lp_multiply_t_dd(p, y, passed, terms))
        return false;
    for (int64_t j = 0; j < p->n; j++)
        if (s->x[j] != 0)
            offset = dd_add(offset,
                            dd_multiply(dd_subtract(dd_of(p->cost[j]), passed[j]), dd_of(s->x[j])));
    for (int64_t c = 0; c < lp->n; c++) {
        const dd cost = dd_subtract(dd_of(p->cost[s->columns[c]]), passed[s->columns[c]]);
        lp->cost[c] = cost.hi;
        lp->lost.cost[c] = cost.lo;
    }
    lp->maximize = p->maximize;
    lp->tolerance = p->tolerance;
    lp->offset = offset.hi;
    lp->lost.offset = offset.lo;
    return true;
}

bu_status restricted_fill(restricted_lp *s, const working_set *set, bu_error *error)
{
    const lp_problem *p = set->problem;
    lp_problem *lp = &s->lp;
    const lp_sums taken = lp_activities(p, s->x, &lp->memory);
    lp->lost = (lp_remainders){.cost = ARENA_NEW(&lp->memory, double, lp->n),
                               .row_lower = ARENA_NEW(&lp->memory, double, lp->m),
                               .row_upper = ARENA_NEW(&lp->memory, double, lp->m)};
    if (lp->memory.failed || !take_costs(s, set))
        return OUT_OF_MEMORY(error);
    take_bounds(s, p, taken);
    return (p->dense ? take_dense : take_sparse)(s, p, error);
}

void restricted_return(restricted_lp *s, working_set *set)
{
    for (int64_t c = 0; c < s->lp.n; c++) {
        set->basis_status[s->columns[c]] = s->answer.basis_status[c];
        s->x[s->columns[c]] = s->answer.values[c];
    }
    for (int64_t r = 0; r < s->lp.m; r++) {
        set->basis_status[set->problem->n + s->rows[r]] = s->answer.basis_status[s->lp.n + r];
        s->y[s->rows[r]] = s->answer.duals[r];
    }
}
