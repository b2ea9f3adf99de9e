/* Choices that no rule makes well on every machine, made by timing the candidates. */
#ifndef BU_DEVICE_TRIAL_H
#define BU_DEVICE_TRIAL_H

#include "bu/device/table.h"

/* Queues one pass of a candidate. */
typedef void trial_fn(const void *context, int candidate);

/* The candidate whose best pass is the shortest. */
int fastest_candidate(bu_device *device, int count, trial_fn *pass, const void *context)
    REAL_SYMBOL(fastest_candidate);

/* Sets the device's copy_way to its fastest for matrices of this size. Overwrites `to`. */
BU_API void bu_choose_copy(bu_device *device, real_matrix to, real_matrix from)
    REAL_SYMBOL(bu_choose_copy);

#endif
