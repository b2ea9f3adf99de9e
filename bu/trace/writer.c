#include "bu/trace/writer.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

#include "base/files.h"
#include "bu/trace/blocks.h"

/* The dictionary is forgotten once it has this many entries, and so many more for each of B's. That
 * bounds the memory of a recording and of its replay. */
enum { LEAST_BUDGET = 1 << 20, BUDGET_AN_ENTRY = 8 };

struct trace_writer {
    int64_t m, entries; /* of B */
    output out;
    column_store b;
    dictionary known;
    int64_t *table, table_size; /* a hash table of ids, each plus 1 */
    bu_sparse spread;
    int32_t *rows; /* with `values`, a vector in the order of its rows */
    double *values;
    unsigned char *bitmap;
    arena memory;
    block_stream stream;
};

static void run_out(trace_writer *w)
{
    set_error(&w->stream.error, BU_NO_MEMORY, "out of memory for the trace %s", w->stream.path);
}

void trace_writer_abandon(trace_writer *w)
{
    if (!w)
        return;
    output_abandon(&w->out);
    store_destroy(&w->b);
    dictionary_free(&w->known);
    arena_free(&w->memory);
    free(w->table);
    free(w);
}

/* `--record model.mps` is an easy slip. */
static bool holds_something_else(const char *path)
{
    struct stat about;
    FILE *file = stat(path, &about) == 0 && S_ISREG(about.st_mode) && about.st_size > 0
                     ? fopen(path, "rbe")
                     : NULL;
    char start[sizeof TRACE_NAME] = "";
    if (!file)
        return false;
    const bool is_trace = fgets(start, sizeof start, file) && strcmp(start, TRACE_NAME) == 0;
    fclose(file);
    return !is_trace;
}

bu_status trace_writer_open(const char *path, int64_t m, trace_writer **writer, bu_error *error)
{
    if (strcmp(path, "-") == 0)
        return FAIL(error, BU_INVALID, "a trace cannot go to standard output; name a file");
    if (holds_something_else(path))
        return FAIL(error, BU_INVALID, "%s is not a trace, so a recording will not replace it",
                    path);
    trace_writer *w = calloc(1, sizeof *w);
    if (!w)
        return OUT_OF_MEMORY(error);
    w->m = w->entries = m;
    w->spread = sparse_create(&w->memory, m);
    w->rows = ARENA_NEW(&w->memory, int32_t, m);
    w->values = ARENA_NEW(&w->memory, double, m);
    w->bitmap = ARENA_NEW(&w->memory, unsigned char, m / 8 + 1);
    const bu_status status = w->memory.failed || !store_create(&w->b, m, 0)
                                 ? OUT_OF_MEMORY(error)
                                 : output_open(&w->out, path, error);
    if (status != BU_OK) {
        trace_writer_abandon(w);
        return status;
    }
    w->stream.file = w->out.file;
    w->stream.path = w->out.path.text;
    put_signature(&w->stream);
    put_number(&w->stream, m);
    *writer = w;
    return BU_OK;
}

bu_status trace_writer_close(trace_writer *w, bu_error *error)
{
    if (!w)
        return BU_OK;
    put_number(&w->stream, TRACE_END);
    put_block(&w->stream);
    const bu_error *failure = &w->stream.error;
    const bu_status status = failure->status == BU_OK
                                 ? output_commit(&w->out, error)
                                 : FAIL(error, failure->status, "%s", failure->message);
    trace_writer_abandon(w);
    return status;
}

static int compare_rows(const void *a, const void *b)
{
    return *(const int32_t *)a - *(const int32_t *)b;
}

/* A short list is sorted. Otherwise a scan of the whole vector is faster. */
static bu_packed in_order(trace_writer *w, const bu_sparse *x)
{
    enum { SCAN_FROM_ONE_IN = 200 };
    bu_sparse all = {BU_UNLISTED, w->rows, x->values};
    if (x->count != BU_UNLISTED && x->count * SCAN_FROM_ONE_IN < w->m) {
        all.count = x->count;
        memcpy(w->rows, x->index, (size_t)x->count * sizeof *w->rows);
        qsort(w->rows, (size_t)x->count, sizeof *w->rows, compare_rows);
    }
    sparse_list(&all, w->m);
    int64_t count = 0;
    for (int64_t t = 0; t < all.count; t++) {
        const int32_t row = w->rows[t];
        if (x->values[row] == 0 || (count && row == w->rows[count - 1]))
            continue;
        w->rows[count] = row;
        w->values[count++] = x->values[row];
    }
    return (bu_packed){count, w->rows, w->values};
}

static bu_packed sorted(trace_writer *w, bu_packed column)
{
    int64_t t = 1;
    while (t < column.count && column.rows[t - 1] < column.rows[t])
        t++;
    if (t >= column.count)
        return column;
    sparse_spread(&w->spread, column, w->m);
    return in_order(w, &w->spread);
}

static void put_vector(trace_writer *w, bu_packed x)
{
    put_number(&w->stream, x.count);
    if (trace_uses_bitmap(x.count, w->m)) {
        const size_t bytes = (size_t)(w->m + 7) / 8;
        memset(w->bitmap, 0, bytes);
        for (int64_t t = 0; t < x.count; t++)
            w->bitmap[x.rows[t] / 8] |= 1 << x.rows[t] % 8;
        put_bytes(&w->stream, w->bitmap, bytes);
    } else {
        for (int64_t t = 0; t < x.count; t++)
            put_number(&w->stream, x.rows[t] - (t ? x.rows[t - 1] + 1 : 0));
    }
    put_values(&w->stream, x.values, x.count);
}

/* The place in the table that has the column's id, or is to take it. */
static int64_t *place_of(const trace_writer *w, bu_packed column)
{
    uint64_t hash = 0;
    for (int64_t t = 0; t < column.count; t++) {
        uint64_t bits;
        memcpy(&bits, column.values + t, sizeof bits);
        hash ^= bits + (uint64_t)column.rows[t];
        hash = next_random(&hash);
    }
    for (const size_t count = (size_t)column.count;; hash++) {
        int64_t *place = w->table + hash % (uint64_t)w->table_size;
        if (!*place)
            return place;
        const bu_packed other = dictionary_column(&w->known, *place - 1);
        if (other.count == column.count &&
            (!count || (memcmp(other.rows, column.rows, count * sizeof *other.rows) == 0 &&
                        memcmp(other.values, column.values, count * sizeof *other.values) == 0)))
            return place;
    }
}

static bool keep_table_sparse(trace_writer *w)
{
    if (2 * w->known.count < w->table_size)
        return true;
    free(w->table);
    w->table = calloc((size_t)(4 * w->known.count + 1024), sizeof *w->table);
    w->table_size = w->table ? 4 * w->known.count + 1024 : 0;
    for (int64_t id = 0; w->table && id < w->known.count; id++)
        *place_of(w, dictionary_column(&w->known, id)) = id + 1;
    return w->table != NULL;
}

static void put_column(trace_writer *w, bu_packed column)
{
    if (packed_is_unit(column)) {
        put_number(&w->stream, TRACE_FIRST_UNIT + column.rows[0]);
        return;
    }
    column = sorted(w, column);
    int64_t *place = keep_table_sparse(w) ? place_of(w, column) : NULL;
    if (place && *place) {
        put_number(&w->stream, TRACE_FIRST_UNIT + w->m + *place - 1);
    } else if (place && dictionary_add(&w->known, column)) {
        *place = w->known.count;
        put_number(&w->stream, TRACE_NEW_COLUMN);
        put_vector(w, column);
    } else {
        run_out(w);
    }
}

static void put_tag(trace_writer *w, trace_tag tag)
{
    if (w->known.entries + w->known.count > LEAST_BUDGET + BUDGET_AN_ENTRY * w->entries &&
        tag != TRACE_UPDATE) {
        put_number(&w->stream, TRACE_FORGET);
        w->known.count = w->known.entries = w->table_size = 0;
    }
    put_number(&w->stream, tag);
}

static void put_change(trace_writer *w, int64_t k, bu_packed column)
{
    put_number(&w->stream, k);
    put_column(w, column);
    w->entries += column.count - w->b.columns[k].count;
    if (!store_set(&w->b, k, column))
        run_out(w);
}

void trace_write_update(trace_writer *w, int64_t k, bu_packed column)
{
    put_tag(w, TRACE_UPDATE);
    put_change(w, k, column);
}

/* An engine that declines an update loads the new basis instead. That is its choice to refactorise,
 * and no scheme's in a replay: so a load that changes one column is an update and a reload. */
void trace_write_load(trace_writer *w, const bu_packed *columns)
{
    int64_t changes = 0, last = 0;
    for (int64_t k = 0; k < w->m; k++) {
        if (!store_holds(&w->b, k, columns[k])) {
            changes++;
            last = k;
        }
    }
    if (changes == 1) {
        trace_write_update(w, last, columns[last]);
        changes = 0;
    }
    put_tag(w, TRACE_LOAD);
    put_number(&w->stream, changes);
    for (int64_t k = 0; changes && k <= last; k++)
        if (!store_holds(&w->b, k, columns[k]))
            put_change(w, k, columns[k]);
}

/* A right-hand side that is not finite has no solution to replay. */
void trace_write_solve(trace_writer *w, trace_tag tag, const bu_sparse *x)
{
    if (isnan(sparse_largest(x, w->m)))
        return;
    const bu_packed rhs = in_order(w, x);
    const bool is_row = tag == TRACE_BTRAN && packed_is_unit(rhs);
    put_tag(w, is_row ? TRACE_ROW : tag);
    if (is_row)
        put_number(&w->stream, rhs.rows[0]);
    else if (tag == TRACE_ENTERING)
        put_column(w, rhs);
    else
        put_vector(w, rhs);
}
