#include "bu/device/trial.h"

#include <math.h>

/* A matrix this large is past any cache, so a trial on more would only take longer. */
static const double LARGEST_SAMPLE = 256e6;

enum { ROUNDS = 2, PASSES = 2 };

/* A candidate runs twice in a row, since a pass finds the cache as the one before has left it. */
int fastest_candidate(bu_device *device, int count, trial_fn *pass, const void *context)
{
    int best = 0;
    double least = INFINITY;
    for (int turn = 0; count > 1 && turn < ROUNDS * count; turn++) {
        for (int i = 0; i < PASSES; i++) {
            device->ops->mark(device, 0);
            pass(context, turn % count);
        }
        device->ops->mark(device, 1);
        const double seconds = device->ops->between(device, 0, 1);
        if (seconds < least) {
            least = seconds;
            best = turn % count;
        }
    }
    return best;
}

typedef struct copy_trial {
    bu_device *device;
    real_matrix to, from;
} copy_trial;

static void copy_once(const void *context, int way)
{
    const copy_trial *trial = context;
    trial->device->copy_way = way;
    arithmetic_of(trial->device)->copy_matrix(trial->device, trial->to, trial->from);
}

void bu_choose_copy(bu_device *device, real_matrix to, real_matrix from)
{
    const int64_t rows =
        min64(to.rows, (int64_t)ceil(LARGEST_SAMPLE / bu_matrix_bytes(1, to.cols)));
    const copy_trial trial = {device, bu_rows(to, 0, rows), bu_rows(from, 0, rows)};
    device->copy_way =
        fastest_candidate(device, arithmetic_of(device)->copy_ways, copy_once, &trial);
}
