#include <stdlib.h>
#include <string.h>

#include "bu/trace/format.h"

bool dictionary_add(dictionary *d, bu_packed column)
{
    const int64_t end = d->entries + column.count;
    if (!grow_array(&d->ends, &d->ends_room, d->count + 1, sizeof *d->ends) ||
        !grow_array(&d->rows, &d->rows_room, end + 1, sizeof *d->rows) ||
        !grow_array(&d->values, &d->values_room, end + 1, sizeof *d->values))
        return false;
    memcpy(d->rows + d->entries, column.rows, (size_t)column.count * sizeof *d->rows);
    memcpy(d->values + d->entries, column.values, (size_t)column.count * sizeof *d->values);
    d->ends[d->count++] = d->entries = end;
    return true;
}

void dictionary_free(dictionary *d)
{
    free(d->ends);
    free(d->rows);
    free(d->values);
}
