/* The numbers of the trace format. docs/traces.md describes it. */
#ifndef BU_TRACE_FORMAT_H
#define BU_TRACE_FORMAT_H

#include "bu/columns.h"

#define TRACE_NAME "bu-trace"
enum { TRACE_VERSION = 1 };

typedef enum trace_tag {
    TRACE_END = 0,
    TRACE_LOAD = 1,
    TRACE_FTRAN = 2,
    TRACE_ENTERING = 3,
    TRACE_BTRAN = 4,
    TRACE_ROW = 5,
    TRACE_UPDATE = 6,
    TRACE_FORGET = 7
} trace_tag;

/* A reference to a column: a new one, which follows; the unit vectors; then those that are known.
 */
enum { TRACE_NEW_COLUMN = 0, TRACE_FIRST_UNIT = 1 };

static inline bool trace_uses_bitmap(int64_t count, int64_t m)
{
    return 8 * count > m;
}

/* The columns that a trace has defined since it last forgot them, end to end. */
typedef struct dictionary {
    int64_t count, entries;
    int64_t *ends;
    int32_t *rows;
    double *values;
    int64_t ends_room, rows_room, values_room;
} dictionary;

static inline bu_packed dictionary_column(const dictionary *d, int64_t id)
{
    const int64_t first = id ? d->ends[id - 1] : 0;
    return (bu_packed){d->ends[id] - first, d->rows + first, d->values + first};
}

/* False if memory runs out. */
bool dictionary_add(dictionary *d, bu_packed column);
void dictionary_free(dictionary *d);

#endif
