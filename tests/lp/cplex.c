/* The reader of the LP format. */
#include "lp/files.h"
#include "tests/lp/fuzz.h"
#include "tests/lp/same.h"
#include "tests/problems.h"
#include "tests/testing.h"

static char warnings[2048];

static void keep_warning(const char *message)
{
    append_to(warnings, sizeof warnings, "%s\n", message);
}

static bu_status read_text(const char *text, lp_problem *p)
{
    *warnings = '\0';
    return lp_read(scratch_file(text), &(mps_options){.warn = keep_warning}, p, &error);
}

static const char *const AS_MPS =
    "OBJSENSE MAX\nROWS\n N o\n L a\n G b\n E R3\nCOLUMNS\n x o 3 a 1\n x b 2\n y o -1 a 1\n"
    " y R3 1\n z b -0.5 R3 1\nRHS\n r o -7 a 4\n r b -2 R3 1\nRANGES\n r b 8\n"
    "BOUNDS\n UP b x 3\n FR b y\n LO b z -1\nENDATA\n";

static const char PLAIN[] =
    "Maximize\n o: 3 x - y + 7\nSubject To\n a: x + y <= 4\n b: -2 <= 2 x - 0.5 z <= 6\n y + z = "
    "1\n"
    "Bounds\n x <= 3\n y free\n z >= -1\nEnd\n";
static const char TERSE[] =
    "MAX 7+3x-y\nST a:x+y<4 b:6>=2x-.5z>=-2\ny+z==1\nBOUND 3>=x -INF<=y<=+Infinity -1=<z END";
static const char ROUNDABOUT[] =
    "\\ note\n\nmaximise\no :\n+3\nx\n- - -y\n+ 3 + 4\n+ [ ] / 2\nsuch  that:\na:\n4 => x + y \\ "
    "note\n"
    "b: 0 <= x + 2 + 1e0x - 5E-1 * z + y - y <= 8\n1 y + z + 2 = 3\nsemi-continuous\nSOS\nbounds\n"
    "0 <= x <= 3\ny >= -1e30\nz >= -1\ngenerals\nbinaries\nend\nSome notes.\n";
static const char TYPESET[] =
    "max: 3 x \xe2\x88\x92 y + 7\ns.t.\na: x\xc2\xa0+ y \xe2\x89\xa4 4\nb: -2 <= 2 x - 0.5 z <= 6\n"
    "Lazy Constraints\ny + z = 1\nBounds\nx <= 3\ny FREE\nz \xe2\x89\xa5 -1\nEnd\n\x1a";
static const char *const SPELLINGS[] = {PLAIN, TERSE, ROUNDABOUT, TYPESET};

TEST(each_spelling_gives_the_problem_of_the_mps_file)
{
    lp_problem wanted, p;
    OK(read_text(AS_MPS, &wanted));
    for (int i = 0; i < COUNT(SPELLINGS); i++) {
        OK(read_text(SPELLINGS[i], &p));
        REQUIRE(!difference(&wanted, &p) && !*warnings, "case %d differs, or says %s", i, warnings);
        lp_destroy(&p);
    }
    lp_destroy(&wanted);
}

TEST(keywords_and_subscripts_can_be_names)
{
    lp_problem p;
    OK(read_text("min\n obj: bin\n + 2 end + st + x[a-b,1] + y(-1) + 3e\nst\n end + bin >= 1\n"
                 " st - bin >= 0\n max: e >= 2\nbounds\n end <= 9\n bin free\ngeneral\n end\nEnd\n",
                 &p));
    const char *const names[] = {"bin", "end", "st", "x[a-b,1]", "y(-1)", "e"};
    REQUIRE(p.n == COUNT(names) && p.m == 3 && p.upper[1] == 9 && isinf(p.lower[0]), "misread");
    for (int j = 0; j < COUNT(names); j++)
        assert_string_equal(names_at(&p.column_names, j), names[j]);
    lp_destroy(&p);
}

#define HEAD "min\n x + y\nst\n c: x + y >= 1\n"

TEST(doubtful_things_get_a_warning)
{
    static const struct {
        const char *text, *warning;
        double lower, upper;
    } cases[] = {{HEAD "general\n y\nend", "solving the LP relaxation", 0, INFINITY},
                 {HEAD "binary\n y\nend", "solving the LP relaxation", 0, 1},
                 {HEAD "bounds\n 1 <= y <= 5\nbin\n y\nend", "solving the LP relaxation", 1, 1},
                 {HEAD "bounds\n y <= -1\nend", "such as 'y', keep the lower bound 0", 0, -1},
                 {HEAD "bounds\n Y <= 1\nend", "line 6: column 'Y' is in neither", 0, INFINITY},
                 {HEAD "Bounds:\n y <= 1\nend", "line 5: 'Bounds:' names a row", 0, INFINITY},
                 {"\\ bu-column y x\n" HEAD "end", "would give a name twice", 0, INFINITY}};
    for (int i = 0; i < COUNT(cases); i++) {
        lp_problem p;
        OK(read_text(cases[i].text, &p));
        REQUIRE(strstr(warnings, cases[i].warning) && p.lower[1] == cases[i].lower &&
                    p.upper[1] == cases[i].upper,
                "case %d: %s", i, warnings);
        lp_destroy(&p);
    }
}

TEST(nothing_is_misread_in_silence)
{
    static const char *const cases[][2] = {
        {HEAD, "line 4: the file ends with no End"},
        {HEAD " d: x <=", "ends with no End"},
        {"\\ only a note\n", "is empty"},
        {"st\n x <= 1\nend", "line 1: expected Minimize or Maximize"},
        {"min\n x y\nend", "line 2: expected +, - or a section"},
        {"min\n 2 1st\nend", "cannot start with a digit"},
        {"min\n \033[32mx\nend", "line 2: a terminal's colour code"},
        {"min\n x + 3,5\nend", "line 2: '3,5' has a comma"},
        {"min\n 1.2.3 x\nend", "'1.2.3' is not a number"},
        {"min\n x + nan\nend", "'nan' is not a number"},
        {"min\n x + inf\nend", "line 2: a coefficient must be finite"},
        {"min\n 1e30 x\nend", "must be finite"},
        {"min\n 2 (x + y)\nend", "not '(x + y)'"},
        {"min\n x + [ x ^ 2 ] / 2\nend", "line 2: a quadratic term"},
        {"max: 3 x + 2 y;\nc: x <= 1;\n", "line 2: expected"},
        {"max multi-objectives\n a: Priority=1\nend", "several objectives"},
        {HEAD " d: x * y <= 1\nend", "line 5: a quadratic term"},
        {HEAD " d: x^2 <= 1\nend", "line 5: a quadratic term"},
        {HEAD " d: x = 1 -> y <= 1\nend", "line 5: an indicator"},
        {HEAD " d: x <= 2 y\n + x <= 1\nend", "line 5: expected a new line"},
        {HEAD " d: x <= y\nend", "line 5: expected a number, not 'y'"},
        {HEAD " d: x <= 4;\nend", "not lp_solve's"},
        {HEAD " d: x + y\n e: x <= 1\nend", "line 6: expected +, -, <="},
        {HEAD " d: 1 <= x >= 0\nend", "must both be"},
        {HEAD " d: x >= inf\nend", "line 5: an infinite bound on the wrong side"},
        {HEAD " c: x <= 1\nend", "line 5: row 'c' is defined twice"},
        {HEAD "bounds\n 2 x <= 1\nend", "line 6: expected <="},
        {HEAD "bounds\n x <= -inf\nend", "wrong side"},
        {HEAD "sos\n s: S1:: x:1 y:2\nend", "line 6: a sos section"},
        {HEAD "Semi-Continuous\n x\nend", "a Semi-Continuous section"},
        {HEAD "General Constraints\n g: x = MAX ( y , 1 )\nend", "not a linear program"},
        {HEAD " d: bin <= 1\ngeneral\nbin\nx\nend", "line 7: 'bin' may be a column or a keyword"},
        {HEAD "max\n x\nend", "line 5: a second objective"},
        {HEAD "end\nbounds\n x <= 1\n", "line 6: section bounds follows End"}};
    for (int i = 0; i < COUNT(cases); i++) {
        lp_problem p;
        const bu_status status = read_text(cases[i][0], &p);
        REQUIRE(status == BU_INVALID && strstr(error.message, cases[i][1]), "case %d: %s", i,
                status == BU_OK ? "is read" : error.message);
        lp_destroy(&p);
    }
}

TEST(limits_are_enforced)
{
    const char *const texts[] = {"min\n x + y + z\nend", HEAD " x >= 0\n y >= 0\nend"};
    for (int i = 0; i < COUNT(texts); i++) {
        lp_problem p;
        FAILS(lp_read(scratch_file(texts[i]), &(mps_options){.most_names = 2}, &p, &error),
              BU_INVALID, i ? "limit of 2 rows" : "limit of 2 columns");
        lp_destroy(&p);
    }
}

TEST(a_stale_note_leaves_the_problem_as_it_is_written)
{
    lp_problem p;
    OK(read_text("\\ bu-range r\n\\ bu-range s\n\\ bu-range t\n\\ bu-row gone a\nmin\n x + s\nst\n"
                 " x - r = 1\n x - s = 0\n x - 2 t = 0\nend",
                 &p));
    assert_int_equal(p.n, 4);
    lp_destroy(&p);
}

/* Replaces a few bytes by a piece of the syntax, or by one random byte. */
static void mutate(char *text, size_t size, uint64_t *random)
{
    static const char *const pieces[] = {"",
                                         "\n",
                                         " ",
                                         ":",
                                         "-",
                                         "<=",
                                         "=",
                                         "[",
                                         "(",
                                         "\\",
                                         "1e29",
                                         "0.1",
                                         " inf ",
                                         " free ",
                                         "\nend\n",
                                         "\nbin\n",
                                         "\xc2",
                                         "\xe2\x88",
                                         "\n\\ bu-range z\n",
                                         "\n\\ bu-column x %0A%\n",
                                         "\n* bu-row a %20\n"};
    const int length = (int)strlen(text), at = pick(random, 0, length),
              choice = pick(random, 0, COUNT(pieces));
    const char byte[] = {(char)pick(random, 1, 255), '\0'};
    char *before = strdup(text);
    REQUIRE(before, "out of memory");
    format_into(text, size, "%.*s%s%s", at, before, choice < COUNT(pieces) ? pieces[choice] : byte,
                before + min64(length, at + pick(random, 0, 3)));
    free(before);
}

TEST(a_damaged_file_is_refused_or_comes_back_the_same)
{
    for (uint64_t seed = 0; seed < (uint64_t)setting("BU_TEST_CASES", 3000); seed++) {
        uint64_t random = seed;
        char text[1024];
        const int choice = pick(&random, 0, COUNT(SPELLINGS));
        format_into(text, sizeof text, "%s",
                    choice < COUNT(SPELLINGS) ? SPELLINGS[choice] : AS_MPS);
        for (int count = pick(&random, 1, 4); count; count--)
            mutate(text, sizeof text, &random);
        LLVMFuzzerTestOneInput((const uint8_t *)text, strlen(text));
    }
}

RUN(CASE(each_spelling_gives_the_problem_of_the_mps_file),
    CASE(keywords_and_subscripts_can_be_names), CASE(doubtful_things_get_a_warning),
    CASE(nothing_is_misread_in_silence), CASE(limits_are_enforced),
    CASE(a_stale_note_leaves_the_problem_as_it_is_written),
    CASE(a_damaged_file_is_refused_or_comes_back_the_same))
