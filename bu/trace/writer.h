/* Writes a trace. A failure sticks, and trace_writer_close reports it. */
#ifndef BU_TRACE_WRITER_H
#define BU_TRACE_WRITER_H

#include "bu/trace/format.h"

typedef struct trace_writer trace_writer;

/* The basis starts as the identity. */
bu_status trace_writer_open(const char *path, int64_t m, trace_writer **writer, bu_error *error);
/* The file appears only now, and only if it is whole. `writer` may be NULL. */
bu_status trace_writer_close(trace_writer *writer, bu_error *error);
/* Leaves no file. `writer` may be NULL. */
void trace_writer_abandon(trace_writer *writer);

/* The m columns of a load that has succeeded. Like the update's, they are as a column_store's. */
void trace_write_load(trace_writer *w, const bu_packed *columns);
/* TRACE_FTRAN, TRACE_ENTERING or TRACE_BTRAN, with the right-hand side. */
void trace_write_solve(trace_writer *w, trace_tag tag, const bu_sparse *x);
void trace_write_update(trace_writer *w, int64_t k, bu_packed column);

#endif
