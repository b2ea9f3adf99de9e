/* Reads a trace as a stream of calls, and follows its basis. */
#ifndef BU_TRACE_READER_H
#define BU_TRACE_READER_H

#include "bu/trace/format.h"

typedef struct trace_reader trace_reader;

/* What it points to lasts until the next call is read. */
typedef struct trace_call {
    trace_tag tag;      /* never TRACE_FORGET; and TRACE_ROW comes as TRACE_BTRAN */
    int64_t k;          /* an update's leaving column; or how many columns a load changes */
    bu_packed vector;   /* the right-hand side, or an update's column */
    const bu_packed *b; /* the m columns of B after this call ... */
    int64_t entries;    /* ... and their non-zeros */
} trace_call;

/* Call trace_reader_close whatever the result. `path` must outlive the reader. */
bu_status trace_reader_open(const char *path, trace_reader **reader, bu_error *error);
void trace_reader_close(trace_reader *reader);

int64_t trace_order(const trace_reader *reader);
/* A checksum of all that has been read. */
uint32_t trace_digest(const trace_reader *reader);

/* The last call is TRACE_END. A trace that is cut short or corrupt gives BU_INVALID. */
bu_status trace_read(trace_reader *reader, trace_call *call, bu_error *error);

#endif
