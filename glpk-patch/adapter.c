/* SPDX-License-Identifier: GPL-3.0-or-later
 * The seam's calls on a libbu basis. docs/glpk.md explains when it is loaded anew. */
#include "glpk-patch/adapter.h"

#include <float.h>
#include <math.h>
#include <stdlib.h>

#include "base/vectors.h"
#include "bfd.h"
#include "bu/scheme.h"
#include "glpk-patch/held.h"
#include "glpk-patch/stock.h"

static _Thread_local glpk_binding *bound;
static _Thread_local bu_seam_purpose next_purpose;

void glpk_bind(glpk_binding *binding)
{
    bound = binding;
    next_purpose = BU_SEAM_ANY;
}

glpk_binding *glpk_bound(void)
{
    return bound;
}

void bu_seam_next_is_for(bu_seam_purpose purpose)
{
    next_purpose = purpose;
}

bu_seam_purpose glpk_take_purpose(void)
{
    const bu_seam_purpose purpose = next_purpose;
    next_purpose = BU_SEAM_ANY;
    return purpose;
}

const char *glpk_claim_recording(glpk_binding *binding)
{
    return binding->bases++ ? NULL : binding->run.options->basis.record;
}

bu_packed glpk_column(int len, const int ind[], const double val[], int32_t *rows)
{
    for (int t = 0; t < len; t++)
        rows[t] = ind[t + 1] - 1;
    return (bu_packed){len, rows, val + 1};
}

bool glpk_fail(glpk_binding *binding, const bu_error *error)
{
    if (binding->error.status == BU_OK)
        binding->error = *error;
    lp_run_end(&binding->run, LP_FAILED, error->message);
    if (binding->on_failure)
        binding->on_failure(error);
    return false;
}

static bool out_of_memory(glpk_binding *binding)
{
    return glpk_fail(binding, &(bu_error){BU_NO_MEMORY, "out of memory"});
}

bool seam_succeeded(bu_seam *s, bu_status status)
{
    return status == BU_OK || glpk_fail(s->binding, bu_last_error(s->basis));
}

bu_seam *bu_seam_create(void)
{
    if (!bound || stock_of(&bound->run.options->basis))
        return NULL;
    bu_seam *s = bound->seam = calloc(1, sizeof *s);
    if (s)
        s->binding = bound;
    else
        out_of_memory(bound);
    return s;
}

static void add_stats(bu_stats *total, const bu_stats *part)
{
    total->updates += part->updates;
    total->ftrans += part->ftrans;
    total->btrans += part->btrans;
    total->loads += part->loads;
    total->cost_loads += part->cost_loads;
    total->pivot_error_loads += part->pivot_error_loads;
    total->small_pivot_loads += part->small_pivot_loads;
    total->drift_loads += part->drift_loads;
    total->limit_loads += part->limit_loads;
    total->switch_loads += part->switch_loads;
    total->bytes_are_partial |= part->bytes_are_partial;
    total->launches += part->launches;
    total->waits += part->waits;
    total->transfer_bytes += part->transfer_bytes;
    total->gpu_share = part->gpu_share;
    total->update_s += part->update_s;
    total->ftran_s += part->ftran_s;
    total->btran_s += part->btran_s;
    total->load_s += part->load_s;
    total->bytes = max64(total->bytes, part->bytes);
    total->block_size = part->block_size;
    total->delay = part->delay;
}

static void retire_basis(bu_seam *s)
{
    lp_outcome *outcome = s->binding->run.outcome;
    bu_stats stats = {.size = sizeof stats};
    if (s->basis && seam_succeeded(s, bu_flush(s->basis)) &&
        seam_succeeded(s, bu_get_stats(s->basis, &stats))) {
        add_stats(&outcome->stats, &stats);
        lp_add_counters(outcome, s->basis);
        if (s->current)
            bu_residual(s->basis, packed_column, s->b.columns, &outcome->residual);
        seam_succeeded(s, bu_end_recording(s->basis));
    }
    bu_destroy(s->basis);
    store_destroy(&s->b);
    arena_free(&s->memory);
    *s = (bu_seam){.binding = s->binding};
}

void bu_seam_delete(bu_seam *s)
{
    if (!s)
        return;
    retire_basis(s);
    if (s->binding->seam == s)
        s->binding->seam = NULL;
    free(s);
}

int bu_seam_must_stop(int iterations)
{
    if (!bound)
        return false;
    bound->run.outcome->iterations = iterations;
    return bound->run.outcome->verdict != LP_RUNNING ||
           lp_run_must_stop(&bound->run, bound->seam ? bound->seam->basis : NULL);
}

static bool start_basis(bu_seam *s, int64_t m)
{
    retire_basis(s);
    bu_options options = s->binding->run.options->basis;
    bu_error error;
    options.record = glpk_claim_recording(s->binding);
    if (bu_create(m, &options, &s->basis, &error) != BU_OK)
        return glpk_fail(s->binding, &error);
    s->ops = bu_registry_find(options.registry, options.scheme, NULL)->factors ? &factor_ops
                                                                               : &inverse_ops;
    s->m = m;
    s->rows = ARENA_NEW(&s->memory, int32_t, m + 1);
    s->values = ARENA_NEW(&s->memory, double, m + 1);
    s->work = ARENA_NEW(&s->memory, double, m);
    if (s->ops->create)
        s->ops->create(s);
    return (!s->memory.failed && store_create(&s->b, m, 1)) || out_of_memory(s->binding);
}

int bu_seam_factorize(bu_seam *s, int m, bu_seam_column_fn *column, void *info, int is_recovery)
{
    glpk_binding *binding = s->binding;
    if (binding->error.status != BU_OK || (m != s->m && !start_basis(s, m)))
        return BFD_ESING;
    bool same = s->current;
    for (int k = 0; k < m; k++) {
        const int count = column(info, k + 1, s->rows, s->values);
        const bu_packed c = glpk_column(count, s->rows, s->values, s->rows + 1);
        if (store_holds(&s->b, k, c))
            continue;
        same = s->current = false;
        if (!store_set(&s->b, k, c) && !out_of_memory(binding))
            return BFD_ESING;
    }
    if (same && !s->suspect && !(is_recovery && s->updates > 0))
        return 0;
    binding->first_loads += !same && !s->suspect;
    if (s->ops->forget)
        s->ops->forget(s);
    bu_status status = bu_load_columns(s->basis, packed_column, s->b.columns);
    s->current = status == BU_OK;
    s->suspect = false;
    s->updates = 0;
    format_into(binding->obstacle, sizeof binding->obstacle, "%s",
                status == BU_SINGULAR ? bu_last_error(s->basis)->message : "");
    return status != BU_SINGULAR && seam_succeeded(s, status) ? 0 : BFD_ESING;
}

/* |B|_1 times a lower bound on |B^-1|_1, which is |B^-T x|_inf for any x of signs.
 *
 * GLPK gives up at a factorisation whose condition is past 1 / epsilon. A graded basis reaches that
 * and is solved well, and LU factors take its pivots without coming here. So a factorisation that
 * only a refusal has caused is not judged. */
double bu_seam_condest(bu_seam *s)
{
    if (s->was_refused) {
        s->was_refused = false;
        return 1;
    }
    uint64_t state = 1;
    for (int64_t i = 0; i < s->m; i++)
        s->work[i] = next_random(&state) & 1 ? 1 : -1;
    seam_succeeded(s, bu_btran(s->basis, s->work, s->work));
    const double condition =
        fmax(1, packed_norm(s->b.columns, s->m) * largest_magnitude(s->work, s->m));
    if (condition > 1 / DBL_EPSILON)
        format_into(s->binding->obstacle, sizeof s->binding->obstacle,
                    "the basis has a condition number of %.1e or more", condition);
    return condition;
}

void seam_ftran(bu_seam *s, double *x, bu_seam_purpose purpose)
{
    bu_sparse vector = {BU_UNLISTED, s->rows, x};
    if (purpose != BU_SEAM_ENTERING) {
        seam_succeeded(s, bu_ftran_sparse(s->basis, &vector));
        return;
    }
    sparse_list(&vector, s->m);
    sparse_negate(&vector, s->m);
    seam_succeeded(s, bu_ftran_entering(s->basis, &vector));
    sparse_negate(&vector, s->m);
}

void bu_seam_ftran(bu_seam *s, double x[])
{
    s->ops->ftran(s, x + 1, glpk_take_purpose());
}

void bu_seam_btran(bu_seam *s, double x[])
{
    s->ops->btran(s, x + 1, glpk_take_purpose());
}

int bu_seam_update(bu_seam *s, int j, int len, const int ind[], const double val[])
{
    const int64_t period = s->binding->run.options->reinvert, entering = s->m;
    if (!store_set(&s->b, entering, glpk_column(len, ind, val, s->rows)) &&
        !out_of_memory(s->binding))
        return BFD_ESING;
    s->suspect = period > 0 && s->updates >= period;
    const bu_status status = s->suspect ? BU_OK : s->ops->update(s, j - 1, s->b.columns[entering]);
    if (s->suspect)
        return BFD_ECHECK;
    s->suspect = status != BU_OK;
    s->was_refused = status == BU_REFUSED;
    if (status == BU_REFUSED)
        return BFD_ECOND;
    if (status == BU_SINGULAR || !seam_succeeded(s, status))
        return BFD_ESING;
    store_swap(&s->b, j - 1, entering);
    s->updates++;
    return 0;
}
