#include "lp/mps.h"

#include "tests/problems.h"
#include "tests/testing.h"

enum { LARGEST = 12 };

static void require_same(const lp_problem *a, const lp_problem *b)
{
    const double sign = a->maximize ? -1 : 1;
    assert_true(a->n == b->n && a->m == b->m);
    CLOSE(b->offset, sign * a->offset, 0);
    for (int64_t i = 0; i < a->m; i++) {
        CLOSE(b->row_lower[i], a->row_lower[i], 0);
        CLOSE(b->row_upper[i], a->row_upper[i], 0);
    }
    for (int64_t j = 0; j < a->n; j++) {
        CLOSE(b->cost[j], sign * a->cost[j], 0);
        CLOSE(b->lower[j], a->lower[j], 0);
        CLOSE(b->upper[j], a->upper[j], 0);
        int64_t rows[2][LARGEST];
        double values[2][LARGEST];
        const int64_t count = lp_column(a, j, rows[0], values[0]);
        assert_int_equal(lp_column(b, j, rows[1], values[1]), count);
        assert_memory_equal(rows[0], rows[1], (size_t)count * sizeof(int64_t));
        assert_memory_equal(values[0], values[1], (size_t)count * sizeof(double));
    }
}

TEST(a_written_problem_reads_back_to_the_last_bit)
{
    for (uint64_t seed = 0; seed < 500; seed++) {
        lp_problem p = random_problem(seed, LARGEST), back;
        uint64_t random = seed;
        for (int64_t j = 0; j < p.n; j++)
            p.cost[j] *= next_uniform(&random) * pow(10, 40 * next_uniform(&random) - 25);
        for (int64_t i = 0; i < p.m; i++) /* the reader drops free rows */
            if (isinf(p.row_lower[i]) && isinf(p.row_upper[i]))
                p.row_upper[i] = 1;
        const char *path = scratch_file("");
        FILE *file = fopen(path, "w");
        OK(mps_write(file, &p, "random", &error));
        assert_int_equal(fclose(file), 0);
        OK(mps_read(path, NULL, &back, &error));
        require_same(&p, &back);
        lp_destroy(&p);
        lp_destroy(&back);
    }
}

#define HEAD "NAME t\nROWS\n N c\n L r\nCOLUMNS\n x c 1 r 1\n"

static bu_status read_text(const char *text, mps_options options)
{
    lp_problem p;
    bu_status status = mps_read(scratch_file(text), &options, &p, &error);
    lp_destroy(&p);
    return status;
}

TEST(nothing_is_misread_in_silence)
{
    static const char *const cases[][2] = {
        {HEAD " y c 1 r 1x\nENDATA\n", "line 7:"},
        {HEAD " y c 1 r\nENDATA\n", "line 7:"},
        {HEAD " x r 2\nENDATA\n", "line 7:"},
        {HEAD " y r 1e999\nENDATA\n", "line 7:"},
        {HEAD " y r 0x10\nENDATA\n", "line 7:"},
        {HEAD "RHS\n b q 1\nENDATA\n", "line 8:"},
        {HEAD "BOUNDS\n UP b x\nENDATA\n", "line 8: unknown column"},
        {HEAD "BOUNDS\n UP b x 1\n UP b 4\nENDATA\n", "line 9: unknown column"},
        {HEAD "RHS\n b c 1e30\nENDATA\n", "line 8:"},
        {HEAD "RHS\n b r 1e30\nRANGES\n g r 2\nENDATA\n", "finite range"},
        {HEAD "ENDATA\n" HEAD "ENDATA\n", "line 9: section ROWS follows"},
        {HEAD "ENDATA\nBOUNDS\n UP b x 1\n", "line 8: section BOUNDS follows"},
        {HEAD "ENDATA\nOBJSENSE MAX\n", "line 8: section OBJSENSE follows"},
        {HEAD "ENDATA\nNAME t\nQSECTION c\n x x 1\nENDATA\n", "line 9: a QSECTION"},
        {HEAD "CSECTION k 0 QUAD\n x\nENDATA\n", "line 7: a CSECTION"},
        {HEAD "QUADOBJ\nx x 1\nENDATA\n", "line 7: a QUADOBJ"},
        {"ROWS\n N a 2 1 0 0\n N b 1 1 0 0\nENDATA\n", "weighted objectives"},
        {HEAD "BOUNDS\n SC b x 1\nENDATA\n", "line 8:"},
        {HEAD "SOS\n S1 SOS\nENDATA\n", "line 7: a SOS"},
        {"NAME t\nROWS\n N c\n L r\n G r\nCOLUMNS\nENDATA\n", "line 5:"},
        {"NAME t\nROWS\n X c\nENDATA\n", "line 3:"},
        {HEAD, "ENDATA"}};
    OK(read_text(HEAD "ENDATA\n", (mps_options){0}));
    for (int i = 0; i < COUNT(cases); i++)
        REQUIRE(read_text(cases[i][0], (mps_options){0}) == BU_INVALID &&
                    strstr(error.message, cases[i][1]),
                "case %d: %s", i, error.message);
}

static int warnings;

static void count_warning(const char *message)
{
    (void)message;
    warnings++;
}

TEST(what_other_programs_add_is_read)
{
    static const struct {
        const char *text;
        int m, n, warnings;
        double last_upper;
    } cases[] = {
        {.text = HEAD "BOUNDS\n UP b z 4\n LO b z 1\nENDATA\n",
         .m = 1,
         .n = 2,
         .warnings = 1,
         .last_upper = 4},
        {.text = HEAD "BOUNDS\n FR b y\n UP z 4\nENDATA\n",
         .m = 1,
         .n = 3,
         .warnings = 2,
         .last_upper = 4},
        {.text = HEAD "BOUNDS\n UP b x 2\n UP other z 4\nENDATA\n",
         .m = 1,
         .n = 1,
         .warnings = 1,
         .last_upper = 2},
        {.text =
             "ROWS\n N  c\nCOLUMNS\n    x 1       c         1\nBOUNDS\n BV b         x 1\nENDATA\n",
         .m = 0,
         .n = 1,
         .warnings = 1,
         .last_upper = 1},
        {.text = "ROWS\n N c\nLAZYCONS\n L a\nLAZYCONS 2\n G b\nCOLUMNS\n x a 1 b 1\nENDATA\n",
         .m = 2,
         .n = 1,
         .warnings = 0,
         .last_upper = INFINITY},
        {.text = HEAD "SOS\nQCMATRIX r\nBOUNDS\n UP b x 3\nQUADOBJ\nENDATA\n",
         .m = 1,
         .n = 1,
         .warnings = 0,
         .last_upper = 3},
        {.text = HEAD "ENDATA\nName: plan B\nBounds are from 2020\nENDATA\n",
         .m = 1,
         .n = 1,
         .warnings = 0,
         .last_upper = INFINITY}};
    for (int i = 0; i < COUNT(cases); i++) {
        lp_problem p;
        warnings = 0;
        OK(mps_read(scratch_file(cases[i].text), &(mps_options){.warn = count_warning}, &p,
                    &error));
        REQUIRE(p.m == cases[i].m && p.n == cases[i].n && warnings == cases[i].warnings &&
                    p.upper[p.n - 1] == cases[i].last_upper,
                "case %d", i);
        lp_destroy(&p);
    }
}

TEST(a_message_splits_no_character_of_a_long_name)
{
    for (int shift = 0; shift < 4; shift++) {
        char text[2048] = HEAD " y ";
        append_to(text, sizeof text, "%.*s", shift, "abc");
        for (int i = 0; i < 200; i++)
            append_to(text, sizeof text, "\U0001F4E6");
        append_to(text, sizeof text, " 1\nENDATA\n");
        FAILS(read_text(text, (mps_options){0}), BU_INVALID, "\U0001F4E6...'");
    }
}

TEST(limits_are_enforced)
{
    FAILS(read_text(HEAD " y r 1\n z r 1\nENDATA\n", (mps_options){.most_names = 2}), BU_INVALID,
          "limit of 2 columns");
    FAILS(read_text(HEAD "ENDATA\n", (mps_options){.most_bytes = 20}), BU_INVALID, "20 B");
    static char endless[3 << 20];
    memset(endless, 'x', sizeof endless - 1);
    FAILS(read_text(endless, (mps_options){0}), BU_INVALID, "longer than");
}

TEST(ranges_follow_the_kind_of_their_row)
{
    lp_problem p;
    OK(mps_read(scratch_file("ROWS\n N c\n L a\n G b\n E up\n E down\nCOLUMNS\n x a 1\nRHS\n s a 5 "
                             "b 5\n s up 5 down 5\n"
                             "RANGES\n s a -2 b -2\n s up 2 down -2\nENDATA\n"),
                NULL, &p, &error));
    assert_memory_equal(p.row_lower, ((double[]){3, 5, 5, 3}), 4 * sizeof(double));
    assert_memory_equal(p.row_upper, ((double[]){5, 7, 7, 5}), 4 * sizeof(double));
    lp_destroy(&p);
}

TEST(numbers_round_as_the_c_library_rounds_them)
{
    uint64_t random = 5;
    for (int i = 0; i < 100000; i++) {
        double value = (next_uniform(&random) - 0.5) * pow(10, 60 * next_uniform(&random) - 30),
               parsed;
        if (i % 3 == 0) /* next to a tie between two doubles */
            value = ldexp(value, -ilogb(value)) * 1000;
        const long double shown = i % 3 ? value : ((long double)value + nextafter(value, 0)) / 2;
        const short_text text = format_short(i % 2 ? "%.*Lg" : "%.*Lf", 1 + i % 23, shown);
        REQUIRE(parse_double(text.text, &parsed) && parsed == strtod(text.text, NULL), "%s",
                text.text);
    }
}

/* Such lines take a shorter way through the reader. */
TEST(lines_that_continue_a_column_are_read_like_any_other)
{
#define START "NAME t\nROWS\n N c\n L r\n L r1\n L r2\nCOLUMNS\n x c 1\n"
    lp_problem p;
    OK(mps_read(scratch_file(START " x r 2 r1 -.5e1\n x\tr2 4D0 \n x1 r 7\nENDATA\n"), NULL, &p,
                &error));
    const double wanted[] = {2, 7, -5, 0, 4, 0};
    for (int k = 0; k < COUNT(wanted); k++)
        CLOSE(p.dense[k / 2 * p.ld + k % 2], wanted[k], 0);
    lp_destroy(&p);
    FAILS(read_text(START " x r 2x\nENDATA\n", (mps_options){0}), BU_INVALID,
          "line 9: '2x' is not");
    FAILS(read_text(START " x r2\nENDATA\n", (mps_options){0}), BU_INVALID, "line 9");
    FAILS(read_text(START " x r 1 r1\nENDATA\n", (mps_options){0}), BU_INVALID, "line 9");
    FAILS(read_text(START " x r 1 r1 2 r2 3\nENDATA\n", (mps_options){0}), BU_INVALID, "line 9");
    FAILS(read_text(START " x r1 1\n x r 1\n x r1 1\nENDATA\n", (mps_options){0}), BU_INVALID,
          "line 11: column 'x' has two entries");
}

RUN(CASE(lines_that_continue_a_column_are_read_like_any_other),
    CASE(a_written_problem_reads_back_to_the_last_bit), CASE(nothing_is_misread_in_silence),
    CASE(what_other_programs_add_is_read), CASE(a_message_splits_no_character_of_a_long_name),
    CASE(limits_are_enforced), CASE(ranges_follow_the_kind_of_their_row),
    CASE(numbers_round_as_the_c_library_rounds_them))
