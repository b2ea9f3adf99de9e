/* Makes the small changes of vectors that a device applies together: see bu_edits. */
#ifndef BU_DEVICE_EDITS_H
#define BU_DEVICE_EDITS_H

#include "bu/device/table.h"

/* Returns the edit, so that the caller can give it an exception. */
static inline bu_edit *add_edit(bu_edits *edits, bu_edit edit)
{
    edits->items[edits->count] = edit;
    return &edits->items[edits->count++];
}

static inline bu_edit *edit_fill(bu_edits *edits, real_vector to, real value)
{
    return add_edit(edits, (bu_edit){.kind = BU_FILL, .to = to, .value = value});
}

static inline bu_edit *edit_copy(bu_edits *edits, real_vector to, real_vector from)
{
    return add_edit(edits, (bu_edit){.kind = BU_COPY, .to = to, .from = from});
}

static inline void edit_omega(bu_edits *edits, real_vector to, const real_exchange *pivot)
{
    add_edit(edits, (bu_edit){.kind = BU_OMEGA,
                              .to = to,
                              .from = real_span(pivot->alpha, to.n),
                              .value = pivot->theta,
                              .has_exception = true,
                              .k = pivot->k,
                              .at_k = 1 / pivot->theta});
}

/* Entry k becomes `value` instead, if the vector has one. */
static inline void except_at(bu_edit *edit, int64_t k, real value)
{
    edit->has_exception = true;
    edit->k = k;
    edit->at_k = value;
}

static inline void apply_edits(bu_device *device, bu_edits *edits)
{
    arithmetic_of(device)->edit(device, edits);
    edits->count = 0;
}

#endif
