/* Host arrays that grow, with one owner. */
#ifndef BU_FACTORS_HEAP_H
#define BU_FACTORS_HEAP_H

#include "base/base.h"

typedef struct heap {
    struct heap_block *blocks;
    int64_t bytes;
} heap;

/* As bu_scheme_reserve. `what` starts the message of a failure. */
bool heap_reserve(heap *h, void *array, int64_t count, size_t size, const char *what,
                  bu_error *error);
/* Notes that an array is work space, whose contents no later call needs. The second function
 * discards all of those. */
void heap_note_work_space(void *data);
void heap_discard_work_space(heap *h);
void heap_free(heap *h);

#endif
