#include "peers/record-highs/calls.h"

#include "bu/trace/writer.h"

enum { NONBASIC = -1 };

/* HiGHS's calls have no room for a pointer of ours. */
static struct {
    trace_writer *writer;
    int64_t m, n;
    column_store b;
    int32_t *variable_at, *place_of_variable, *place_of_row;
    bu_sparse rhs;
    bool has_basis;
    arena memory;
} recording;

bu_status calls_begin(const char *path, int64_t m, int64_t n, bu_error *error)
{
    arena *memory = &recording.memory;
    recording.m = m;
    recording.n = n;
    recording.variable_at = ARENA_NEW(memory, int32_t, m);
    recording.place_of_variable = ARENA_NEW(memory, int32_t, n + m);
    recording.place_of_row = ARENA_NEW(memory, int32_t, m);
    recording.rhs = sparse_create(memory, m);
    if (memory->failed || !store_create(&recording.b, m, 0))
        return OUT_OF_MEMORY(error);
    for (int64_t j = 0; j < n + m; j++)
        recording.place_of_variable[j] = NONBASIC;
    return trace_writer_open(path, m, &recording.writer, error);
}

bu_status calls_end(bu_status status, bu_error *error)
{
    if (status == BU_OK && recording.memory.failed)
        status = OUT_OF_MEMORY(error);
    if (status == BU_OK && !recording.has_basis)
        status = FAIL(error, BU_UNSUPPORTED, "HiGHS factorised no basis, so there is no trace");
    if (status == BU_OK)
        status = trace_writer_close(recording.writer, error);
    else
        trace_writer_abandon(recording.writer);
    store_destroy(&recording.b);
    arena_free(&recording.memory);
    return status;
}

static void put_variable(highs_basis b, int32_t k, int32_t j)
{
    const int32_t row = j - b.n, first = row < 0 ? b.start[j] : 0;
    const double one = 1;
    const bu_packed column =
        row < 0 ? (bu_packed){b.start[j + 1] - first, b.index + first, b.value + first}
                : (bu_packed){1, &row, &one};
    recording.variable_at[k] = j;
    recording.place_of_variable[j] = k;
    recording.memory.failed |= !store_set(&recording.b, k, column);
}

void calls_factorise(highs_basis b)
{
    int32_t *place_of = recording.place_of_variable;
    bool is_same = true;
    for (int32_t i = 0; i < b.m; i++)
        is_same &= place_of[b.variables[i]] != NONBASIC;
    for (int32_t k = 0; recording.has_basis && !is_same && k < b.m; k++)
        place_of[recording.variable_at[k]] = NONBASIC;
    for (int32_t i = 0; i < b.m; i++) {
        recording.place_of_row[i] = is_same ? place_of[b.variables[i]] : i;
        put_variable(b, recording.place_of_row[i], b.variables[i]);
    }
    recording.has_basis = true;
    trace_write_load(recording.writer, recording.b.columns);
}

void calls_solve(highs_solve kind, highs_vector rhs)
{
    static const trace_tag tags[] = {[HIGHS_FTRAN] = TRACE_FTRAN,
                                     [HIGHS_ENTERING] = TRACE_ENTERING,
                                     [HIGHS_BTRAN] = TRACE_BTRAN};
    bu_sparse *x = &recording.rhs;
    for (int64_t t = 0; t < (rhs.count < 0 ? recording.m : rhs.count); t++) {
        const int32_t i = rhs.count < 0 ? (int32_t)t : rhs.index[t],
                      to = kind == HIGHS_BTRAN ? recording.place_of_row[i] : i;
        if (rhs.values[i] != 0 && x->values[to] == 0)
            x->values[x->index[x->count++] = to] = rhs.values[i];
    }
    trace_write_solve(recording.writer, tags[kind], x);
    sparse_clear(x, recording.m);
}

void calls_update(highs_basis b, int row)
{
    const int32_t k = recording.place_of_row[row];
    recording.place_of_variable[recording.variable_at[k]] = NONBASIC;
    put_variable(b, k, b.variables[row]);
    trace_write_update(recording.writer, k, recording.b.columns[k]);
}
