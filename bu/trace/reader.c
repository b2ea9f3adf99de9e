#include "bu/trace/reader.h"

#include <errno.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "bu/trace/blocks.h"

static const double BYTES_A_ROW = 120;

struct trace_reader {
    int64_t m, entries;
    column_store b;
    dictionary known;
    int32_t *rows; /* with `values`, the vector last read */
    double *values;
    unsigned char *bitmap;
    arena memory;
    block_stream stream;
};

static bu_status result(const trace_reader *r, bu_error *error)
{
    const bu_error *failure = &r->stream.error;
    return failure->status == BU_OK ? BU_OK : FAIL(error, failure->status, "%s", failure->message);
}

static void run_out(trace_reader *r)
{
    set_error(&r->stream.error, BU_NO_MEMORY, "out of memory for the columns of %s",
              r->stream.path);
}

bu_status trace_reader_open(const char *path, trace_reader **reader, bu_error *error)
{
    trace_reader *r = *reader = calloc(1, sizeof *r);
    if (!r)
        return OUT_OF_MEMORY(error);
    r->stream.path = path;
    r->stream.file = fopen(path, "rbe");
    if (!r->stream.file)
        return FAIL(error, BU_INVALID, "cannot read %s: %s", path, strerror(errno));
    get_signature(&r->stream);
    const int64_t m = r->m = r->entries = get_number(&r->stream, INT32_MAX, "m");
    if (m == 0)
        stream_is_corrupt(&r->stream, "m is 0");
    TRY(result(r, error));
    TRY(require_host_memory(
        BYTES_A_ROW * (double)m,
        format_short("%.*s, with m = %ld,", fitting_length(path, 60), path, (long)m).text, error));
    r->rows = ARENA_NEW(&r->memory, int32_t, m + 8);
    r->values = ARENA_NEW(&r->memory, double, m);
    r->bitmap = ARENA_NEW(&r->memory, unsigned char, m / 8 + 1);
    return r->memory.failed || !store_create(&r->b, m, 0) ? OUT_OF_MEMORY(error) : BU_OK;
}

void trace_reader_close(trace_reader *r)
{
    if (!r)
        return;
    if (r->stream.file)
        fclose(r->stream.file);
    store_destroy(&r->b);
    dictionary_free(&r->known);
    arena_free(&r->memory);
    free(r);
}

int64_t trace_order(const trace_reader *r)
{
    return r->m;
}

uint32_t trace_digest(const trace_reader *r)
{
    return r->stream.digest;
}

/* Returns how many there are. */
static int64_t get_rows(trace_reader *r, int64_t count)
{
    int64_t found = 0;
    if (!trace_uses_bitmap(count, r->m)) {
        for (int64_t next = 0; found < count && next < r->m; found++) {
            next += get_number(&r->stream, r->m - 1 - next, "a row");
            r->rows[found] = (int32_t)next++;
        }
        return found;
    }
    const int64_t bytes = (r->m + 7) / 8;
    get_bytes(&r->stream, r->bitmap, (size_t)bytes);
    for (int64_t i = 0; i < 8 * bytes; i++) {
        r->rows[found] = (int32_t)i;
        found += r->bitmap[i / 8] >> i % 8 & 1;
    }
    return found;
}

/* After a failure, an empty one. */
static bu_packed get_vector(trace_reader *r)
{
    const int64_t count = get_number(&r->stream, r->m, "a vector's count");
    if (get_rows(r, count) != count || (count && r->rows[count - 1] >= r->m))
        stream_is_corrupt(&r->stream, "a vector's rows do not match its count");
    get_values(&r->stream, r->values, count);
    bool is_sound = true;
    for (int64_t t = 0; t < count; t++)
        is_sound &= isfinite(r->values[t]) && r->values[t] != 0;
    if (!is_sound)
        stream_is_corrupt(&r->stream, "a value is zero or not finite");
    return (bu_packed){r->stream.error.status == BU_OK ? count : 0, r->rows, r->values};
}

static bu_packed unit_vector(trace_reader *r, int64_t row)
{
    r->rows[0] = (int32_t)row;
    r->values[0] = 1;
    return (bu_packed){1, r->rows, r->values};
}

static bu_packed get_column(trace_reader *r)
{
    const int64_t reference = get_number(&r->stream, r->m + r->known.count, "a column's number"),
                  place = reference - TRACE_FIRST_UNIT;
    if (reference != TRACE_NEW_COLUMN)
        return place < r->m ? unit_vector(r, place) : dictionary_column(&r->known, place - r->m);
    const bu_packed column = get_vector(r);
    if (!dictionary_add(&r->known, column))
        run_out(r);
    return column;
}

static int64_t get_change(trace_reader *r)
{
    const int64_t k = get_number(&r->stream, r->m - 1, "a place in the basis");
    const bu_packed column = get_column(r);
    r->entries += column.count - r->b.columns[k].count;
    if (!store_set(&r->b, k, column))
        run_out(r);
    return k;
}

bu_status trace_read(trace_reader *r, trace_call *call, bu_error *error)
{
    block_stream *s = &r->stream;
    *call = (trace_call){.b = r->b.columns};
    while ((call->tag = (trace_tag)get_number(s, TRACE_FORGET, "a record's tag")) == TRACE_FORGET)
        r->known.count = r->known.entries = 0;
    switch (call->tag) {
    case TRACE_LOAD:
        call->k = get_number(s, r->m, "a load's count");
        for (int64_t i = 0; i < call->k && s->error.status == BU_OK; i++)
            get_change(r);
        break;
    case TRACE_FTRAN:
    case TRACE_BTRAN:
        call->vector = get_vector(r);
        break;
    case TRACE_ENTERING:
        call->vector = get_column(r);
        break;
    case TRACE_ROW:
        call->tag = TRACE_BTRAN;
        call->vector = unit_vector(r, get_number(s, r->m - 1, "a row"));
        break;
    case TRACE_UPDATE:
        call->k = get_change(r);
        call->vector = r->b.columns[call->k];
        break;
    default:
        get_end(s);
    }
    call->entries = r->entries;
    return result(r, error);
}
