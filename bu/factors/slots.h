/* A unit triangle that grows. Vector t of a file is the row, or the column, of the label
 * first_slot + t, and has entries only at earlier labels. A label that is dead has left the basis.
 */
#ifndef BU_FACTORS_SLOTS_H
#define BU_FACTORS_SLOTS_H

#include "bu/factors/file.h"
#include "bu/factors/lu.h"

typedef struct slots {
    vector_file file;
    const sparse_lu *lu;
    bool are_rows; /* row etas, which still act on dead labels. A dead label's spike is void */
} slots;

/* w[slot] -= vector . w, for each slot in turn. It leaves the dead labels zero. */
void slots_forward(slots *s);
/* w -= w[slot] vector, from the last slot on. Row etas leave their slots zero. */
void slots_backward(slots *s);

#endif
