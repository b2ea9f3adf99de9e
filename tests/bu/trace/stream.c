/* Recording through the library, and the reader on every kind of damage. */
#include "bu/trace/reader.h"
#include "bu/trace/writer.h"
#include "tests/testing.h"

static bu_status read_through(const char *path, int64_t *calls)
{
    trace_reader *reader;
    trace_call call = {.tag = TRACE_LOAD};
    bu_status status = trace_reader_open(path, &reader, &error);
    for (*calls = 0; status == BU_OK && call.tag != TRACE_END; ++*calls)
        status = trace_read(reader, &call, &error);
    trace_reader_close(reader);
    return status;
}

static void expect(trace_reader *reader, trace_tag tag, int64_t k, const double wanted[3])
{
    trace_call call;
    double found[3] = {0};
    OK(trace_read(reader, &call, &error));
    assert_int_equal(call.tag, tag);
    assert_int_equal(call.k, k);
    for (int64_t t = 0; t < call.vector.count; t++)
        found[call.vector.rows[t]] = call.vector.values[t];
    for (int i = 0; wanted && i < 3; i++)
        CLOSE(found[i], wanted[i], 0);
}

static const double first[] = {2, 4, 0}, second[] = {2, 8, 1};

static void record_sample(const char *path, const char *scheme)
{
    bu_basis *basis;
    double alpha[3];
    OK(bu_create(3,
                 &(bu_options){
                     .size = sizeof(bu_options), .scheme = scheme, .device = "cpu", .record = path},
                 &basis, &error));
    OK(bu_ftran(basis, first, alpha));
    assert_int_equal(bu_update(basis, &(bu_pivot){sizeof(bu_pivot), 2, alpha}), BU_REFUSED);
    OK(bu_update(basis, &(bu_pivot){sizeof(bu_pivot), 0, alpha}));
    OK(bu_update(basis, &(bu_pivot){sizeof(bu_pivot), 1, (double[]){1, 4, 1}}));
    OK(bu_read_row(basis, 1, alpha));
    OK(bu_btran(basis, (double[]){NAN, 0, 0}, alpha));
    assert_int_equal(bu_load(basis, (double[9]){0}), BU_SINGULAR);
    OK(bu_load(basis, (double[]){2, 2, 0, 4, 8, 0, 0, 1, 1}));
    OK(bu_load(basis, (double[]){1, 0, 0, 0, 1, 0, 0, 0, 1}));
    assert_false(file_exists(path));
    OK(bu_end_recording(basis));
    OK(bu_btran(basis, first, alpha));
    bu_destroy(basis);
}

/* The updates name no column, so the library must find it. What has failed is left out. */
TEST(a_caller_of_the_dense_calls_is_recorded)
{
    static const char *const schemes[] = {"ele-pro", "bartels-golub"};
    for (int s = 0; s < COUNT(schemes); s++) {
        const path_text path = format_path("%s/a.trace", scratch_folder().text);
        trace_reader *reader;
        record_sample(path.text, schemes[s]);
        OK(trace_reader_open(path.text, &reader, &error));
        expect(reader, TRACE_ENTERING, 0, first);
        expect(reader, TRACE_UPDATE, 0, first);
        expect(reader, TRACE_UPDATE, 1, second);
        expect(reader, TRACE_BTRAN, 0, (double[]){0, 1, 0});
        expect(reader, TRACE_LOAD, 0, NULL);
        expect(reader, TRACE_LOAD, 2, NULL);
        expect(reader, TRACE_END, 0, NULL);
        trace_reader_close(reader);
    }
}

static void write_bytes(const char *path, const unsigned char *bytes, size_t count)
{
    FILE *file = fopen(path, "wb");
    REQUIRE(file && fwrite(bytes, 1, count, file) == count && fclose(file) == 0, "%s", path);
}

/* Deflate has a few bits of padding, whose change is harmless. */
TEST(every_cut_and_every_flipped_bit_is_noticed)
{
    const path_text path = format_path("%s/a.trace", scratch_folder().text);
    unsigned char bytes[1000];
    int64_t whole, calls, harmless = 0;
    record_sample(path.text, "ele-pro");
    OK(read_through(path.text, &whole));
    FILE *file = fopen(path.text, "rb");
    REQUIRE(file, "%s", path.text);
    const size_t size = fread(bytes, 1, sizeof bytes, file);
    fclose(file);
    for (size_t cut = 0; cut < size; cut++) {
        write_bytes(path.text, bytes, cut);
        FAILS(read_through(path.text, &calls), BU_INVALID, cut < 8 ? "not a trace" : "cut short");
    }
    for (size_t bit = 0; bit < 8 * size; bit++) {
        bytes[bit / 8] ^= 1 << bit % 8;
        write_bytes(path.text, bytes, size);
        const bu_status status = read_through(path.text, &calls);
        REQUIRE(status == BU_OK ? calls == whole : strstr(error.message, "a.trace") != NULL,
                "bit %zu", bit);
        harmless += status == BU_OK;
        bytes[bit / 8] ^= 1 << bit % 8;
    }
    assert_in_range(harmless, 0, 16);
}

static void make_column(bu_sparse *x, int64_t m, uint64_t seed)
{
    for (int64_t i = 0; i < m; i++)
        x->values[i] = 1 + next_uniform(&seed);
    x->count = BU_UNLISTED;
}

/* Each column comes twice in a row, and there are more than the dictionary may hold. */
TEST(columns_are_stored_once_and_forgotten_when_too_many)
{
    enum { ORDER = 1000, COLUMNS = 2500 };
    const path_text path = format_path("%s/a.trace", scratch_folder().text);
    arena memory = {0};
    bu_sparse x = sparse_create(&memory, ORDER);
    trace_writer *writer;
    trace_reader *reader;
    trace_call call;
    OK(trace_writer_open(path.text, ORDER, &writer, &error));
    for (int c = 0; c < 2 * COLUMNS; c++) {
        make_column(&x, ORDER, c / 2);
        trace_write_solve(writer, TRACE_ENTERING, &x);
    }
    make_column(&x, ORDER, 0);
    trace_write_solve(writer, TRACE_ENTERING, &x);
    OK(trace_writer_close(writer, &error));
    OK(trace_reader_open(path.text, &reader, &error));
    const double *before = NULL;
    int defined = 0;
    for (int c = 0; c <= 2 * COLUMNS; c++) {
        OK(trace_read(reader, &call, &error));
        make_column(&x, ORDER, c / 2 % COLUMNS);
        assert_memory_equal(call.vector.values, x.values, sizeof(double[ORDER]));
        before = c ? before : call.vector.values; /* a new column is read into this buffer */
        defined += call.vector.values == before;
    }
    assert_in_range(defined, COLUMNS + 1, COLUMNS + 3);
    trace_reader_close(reader);
    arena_free(&memory);
}

RUN(CASE(a_caller_of_the_dense_calls_is_recorded), CASE(every_cut_and_every_flipped_bit_is_noticed),
    CASE(columns_are_stored_once_and_forgotten_when_too_many))
