/* What a basis counts and times, for its caller and for its scheme. */
#include <math.h>
#include <string.h>

#include "bu/basis.h"

static bool is_timed(const bu_basis *basis)
{
    return !basis->timer.is_off && !basis->device->is_emulated;
}

bu_status bu_get_stats(bu_basis *basis, bu_stats *stats)
{
    if (!basis)
        return BU_INVALID;
    bu_timer_collect(&basis->timer);
    const bu_device *device = basis->device;
    if (basis->factors)
        factored_note_bytes(basis);
    bu_stats all = basis->stats;
    all.size = sizeof all;
    all.launches = device->counts.launches;
    all.waits = device->counts.waits;
    all.transfer_bytes = device->counts.transfer_bytes;
    all.update_s = basis->timer.seconds[UPDATE];
    all.ftran_s = basis->timer.seconds[FTRAN];
    all.btran_s = basis->timer.seconds[BTRAN];
    all.load_s += basis->timer.seconds[REFACTORISE];
    if (!is_timed(basis))
        all.update_s = all.ftran_s = all.btran_s = all.load_s = NAN;
    all.bytes += basis->held.peak + basis->heap.bytes;
    all.bytes_are_partial =
        basis->factors && basis->factors->destroy && !basis->factors->other_bytes;
    if (basis->scheme->flags & device->traits.block_size_flag)
        all.block_size = device->block_size;
    if (!stats || !copy_sized(stats, &all))
        return FAIL(&basis->error, BU_INVALID, "set bu_stats.size to sizeof(bu_stats)");
    return basis_result(basis, BU_OK);
}

int bu_get_step(bu_basis *basis, int64_t i, bu_step_stats *step)
{
    if (!basis || !step || i < 0 || i >= basis->timer.step_count)
        return 0;
    bu_timer_collect(&basis->timer);
    bu_step_stats found = basis->timer.steps[i];
    if (!is_timed(basis))
        found.seconds = NAN;
    return copy_sized(step, &found);
}

void bu_clear_stats(bu_basis *basis)
{
    if (!basis)
        return;
    basis->stats = (bu_stats){.bytes = basis->stats.bytes,
                              .block_size = basis->stats.block_size,
                              .delay = basis->stats.delay,
                              .gpu_share = basis->stats.gpu_share};
    basis->device->counts = (bu_counts){0};
    memset(basis->counters, 0, sizeof basis->counters);
    bu_timer_clear(&basis->timer);
}

void bu_step(bu_basis *basis, const char *name, double doubles, double flops)
{
    if (basis->timer.current == UPDATE || bu_timer_is_in_solve(&basis->timer))
        bu_timer_step(&basis->timer, name, doubles * entry_bytes(basis->precision), flops);
}

void bu_scheme_count(bu_basis *basis, int counter, double amount)
{
    if (counter >= 0 && counter < BU_MOST_COUNTERS)
        basis->counters[counter] += amount;
}

int bu_get_counter(const bu_basis *basis, int64_t i, const char **name, double *value)
{
    const char *const *names = basis && name && value ? basis->scheme->counters : NULL;
    for (int at = 0; names && names[at]; at++) {
        if (at == i) {
            *name = names[at];
            *value = basis->counters[at];
            return 1;
        }
    }
    return 0;
}

void bu_get_factor_size(const bu_basis *basis, int64_t *entries, int64_t *nucleus)
{
    const bu_factors *f = basis && !basis->sparse.is_stale ? basis->factors : NULL;
    if (entries)
        *entries = f && f->entries ? f->entries(basis->state) : -1;
    if (nucleus)
        *nucleus = f && f->nucleus ? f->nucleus(basis->state) : -1;
}
