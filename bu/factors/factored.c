/* The library's part for a scheme that holds factors: it keeps B, and has it factorised anew. */
#include "bu/basis.h"

void factored_note_bytes(bu_basis *basis)
{
    const double other =
        basis->factors->other_bytes ? basis->factors->other_bytes(basis->state) : 0;
    basis->stats.bytes = max64(basis->stats.bytes, basis->sparse.b.bytes + (int64_t)other);
}

bu_status factored_load(bu_basis *basis, const column_store *b)
{
    const bu_status status = basis->factors->factorize(basis->state, b->columns);
    basis->sparse.is_stale = status != BU_OK;
    basis->sparse.has_entering = false;
    basis->held_updates = 0;
    if (status != BU_OK && basis->error.status != status)
        bu_scheme_fail(basis, status,
                       status == BU_SINGULAR ? "the basis is singular" : "cannot factorise");
    factored_note_bytes(basis);
    return status;
}

static bu_status refactorise(bu_basis *basis)
{
    const int64_t repairs_of_last_load = basis->repair_count;
    bu_timer_begin(&basis->timer, REFACTORISE);
    bu_timer_step(&basis->timer, "refactorise", 0, 0);
    const bu_status status = factored_load(basis, &basis->sparse.b);
    bu_timer_end(&basis->timer);
    basis->stats.loads++;
    basis->repair_count = repairs_of_last_load;
    return status;
}

bu_status factored_restore(bu_basis *basis)
{
    return basis->sparse.is_stale ? refactorise(basis) : BU_OK;
}

bu_status factored_solve(bu_basis *basis, bu_sparse *x, bu_solve_kind kind)
{
    const bu_factors *f = basis->factors;
    if (!f->solve) {
        if (kind == BU_BTRAN || kind == BU_BTRAN_UNIT)
            f->btran(basis->state, x);
        else
            f->ftran(basis->state, x, kind == BU_FTRAN_ENTERING);
        return BU_OK;
    }
    const bu_status earlier = basis->error.status;
    basis->error.status = BU_OK;
    const bu_status status = f->solve(basis->state, x, kind);
    if (status == BU_OK) {
        basis->error.status = earlier;
        return BU_OK;
    }
    basis->sparse.is_stale = true;
    basis->sparse.has_entering = false;
    return basis->error.status == status ? status : bu_scheme_fail(basis, status, "a solve failed");
}

int bu_scheme_decline(bu_basis *basis, bu_cause cause)
{
    basis->cause = cause;
    return 0;
}

static void count_cause(bu_stats *stats, bu_cause cause)
{
    stats->cost_loads += cause == BU_FOR_COST;
    stats->pivot_error_loads += cause == BU_FOR_PIVOT_ERROR;
    stats->small_pivot_loads += cause == BU_FOR_SMALL_PIVOT;
    stats->drift_loads += cause == BU_FOR_DRIFT;
    stats->limit_loads += cause == BU_FOR_LIMIT;
    stats->switch_loads += cause == BU_FOR_SWITCH;
}

bu_status factored_update(bu_basis *basis, int64_t k)
{
    sparse_side *s = &basis->sparse;
    const bu_pivot_size size = sparse_pivot_size(&s->alpha, basis->m, k);
    TRY(basis_admit(basis, size, k));
    store_swap(&s->b, k, basis->m + ENTERING);
    s->has_entering = false;
    const bu_replacement pivot = {.k = k,
                                  .theta = size.theta,
                                  .column = s->b.columns[k],
                                  .alpha = &s->alpha,
                                  .basis = s->b.columns,
                                  .largest = size.largest};
    basis->cause = 0;
    bu_timer_begin(&basis->timer, UPDATE);
    const bool is_updated = basis->factors->update(basis->state, &pivot);
    bu_timer_end(&basis->timer);
    basis->held_updates++;
    if (!is_updated)
        count_cause(&basis->stats, basis->cause);
    const bu_status status = is_updated ? BU_OK : refactorise(basis);
    if (status == BU_OK)
        basis->stats.updates++;
    else
        store_swap(&s->b, k, basis->m + ENTERING);
    return basis_result(basis, status);
}
