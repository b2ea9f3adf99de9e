/* Writing a problem in either format. */
#include <glpk.h>

#include "lp/files.h"
#include "lp/naming.h"
#include "tests/lp/same.h"
#include "tests/problems.h"
#include "tests/testing.h"

enum { LARGEST = 8 };

static const char *const FILES[] = {"p.mps", "p.lp", "p.MPS.gz", "p.lp.gz"};

static void give_awkward_names(lp_problem *p, bool of_rows, uint64_t *random)
{
    static char long_name[600];
    memset(long_name, 'n', sizeof long_name - 1);
    const char *const names[] = {"a b",      "a_b",        "a+b",
                                 "x[1,2]",   "1st",        "e5",
                                 "end",      "free",       "inf",
                                 "NaN",      "st",         "subject",
                                 "OBJ",      "RHS",        "BND",
                                 "'MARKER'", "$x",         "*x",
                                 "\\x",      "x:",         " x",
                                 "a\nb",     "100%41",     "R2",
                                 "C2",       "Rg1",        "\xc3\xa9t\xc3\xa9",
                                 "\xe9",     "a\xc2\xa0z", "f(x",
                                 "-",        "12",         "ENDATA",
                                 "to",       long_name};
    const char *wanted[LARGEST];
    const int count = pick(random, 0, (int)(of_rows ? p->m : p->n)),
              first = pick(random, 0, COUNT(names));
    for (int k = 0; k < count; k++)
        wanted[k] = names[(first + k) % COUNT(names)];
    OK(lp_rename(p, of_rows, count, wanted, &error));
}

static void roughen(double *values, int64_t count, uint64_t *random)
{
    for (int64_t k = 0; k < count; k++)
        if (pick(random, 0, 2))
            values[k] *= (0.5 + next_uniform(random)) *
                         pow(10, pick(random, 0, 3) ? 0 : pick(random, -300, 25));
}

/* Some bounds cross, and many a range cannot be found from one end and its width. */
static lp_problem awkward_problem(uint64_t seed)
{
    lp_problem p = random_problem(seed, LARGEST);
    double *of_columns[] = {p.cost, p.lower, p.upper};
    for (int k = 0; k < COUNT(of_columns); k++)
        roughen(of_columns[k], p.n, &seed);
    roughen(p.row_lower, p.m, &seed);
    roughen(p.row_upper, p.m, &seed);
    roughen(&p.offset, 1, &seed);
    roughen(p.dense ? p.dense : p.value, p.dense ? p.m * p.ld : p.start[p.n], &seed);
    give_awkward_names(&p, true, &seed);
    give_awkward_names(&p, false, &seed);
    return p;
}

static void require_round_trip(const lp_problem *p, const char *path)
{
    lp_problem back;
    OK(lp_write(path, p, &error));
    OK(lp_read(path, NULL, &back, &error));
    const char *flaw = difference(p, &back);
    REQUIRE(!flaw, "%s differs in %s", flaw, path);
    lp_destroy(&back);
}

TEST(a_problem_reads_back_to_the_bit_with_its_names)
{
    const path_text folder = scratch_folder();
    for (uint64_t seed = 0; seed < (uint64_t)setting("BU_TEST_CASES", 400); seed++) {
        lp_problem p = awkward_problem(seed);
        require_round_trip(&p, format_path("%s/%s", folder.text, FILES[seed / 2 % 4]).text);
        lp_destroy(&p);
    }
}

TEST(so_does_one_with_no_columns)
{
    const path_text folder = scratch_folder();
    for (int k = 0; k < COUNT(FILES); k++) {
        lp_problem p;
        OK(lp_create(&p, k / 2, 0, &error));
        OK(lp_reserve_sparse(&p, 0, &error));
        require_round_trip(&p, format_path("%s/%s", folder.text, FILES[k]).text);
        lp_destroy(&p);
    }
}

/* GLPK reads neither OBJSENSE nor a constant in an LP file, and takes 1e30 as a finite number. */
TEST(glpk_finds_the_same_optimum_in_the_file)
{
    const path_text folder = scratch_folder();
    int optima = 0;
    for (uint64_t seed = 0; seed < 200; seed++) {
        lp_problem p = random_problem(seed, LARGEST);
        const bool is_lp = seed / 2 % 2;
        p.offset = 0;
        p.maximize &= is_lp;
        for (int64_t i = 0; i < p.m; i++)
            p.row_lower[i] = fmax(p.row_lower[i], -99) - 0.1 * (p.row_lower[i] < p.row_upper[i]);
        give_awkward_names(&p, true, &(uint64_t){seed});
        give_awkward_names(&p, false, &(uint64_t){~seed});
        const path_text path = format_path("%s/%s", folder.text, FILES[is_lp]);
        OK(lp_write(path.text, &p, &error));
        glp_term_out(GLP_OFF);
        glp_prob *lp = glp_create_prob();
        const int failed = is_lp ? glp_read_lp(lp, NULL, path.text)
                                 : glp_read_mps(lp, GLP_MPS_FILE, NULL, path.text);
        REQUIRE(!failed || !p.m, "GLPK cannot read problem %d", (int)seed);
        const bool is_optimal = !failed && !glp_simplex(lp, NULL) && glp_get_status(lp) == GLP_OPT;
        const lp_outcome found = {.verdict = LP_OPTIMAL, .objective = glp_get_obj_val(lp)};
        glp_delete_prob(lp);
        if (is_optimal)
            require_stock_outcome(&p, &found, "the file");
        optima += is_optimal;
        lp_destroy(&p);
    }
    assert_true(optima > 40);
}

TEST(a_failure_leaves_the_earlier_file)
{
    static char endless[20000];
    memset(endless, ' ', sizeof endless - 1);
    const path_text path = format_path("%s/p.lp", scratch_folder().text);
    lp_problem p = beale_problem(), back;
    OK(lp_write(path.text, &p, &error));
    p.upper[0] = 1e30;
    FAILS(lp_write(path.text, &p, &error), BU_INVALID, "1e+30");
    p.upper[0] = 1;
    FAILS(lp_write("/dev/full", &p, &error), BU_FAILED, "No space");
    OK(lp_rename(&p, true, 1, (const char *[]){endless}, &error));
    FAILS(lp_write(path.text, &p, &error), BU_INVALID, "longer than the limit");
    OK(lp_read(path.text, NULL, &back, &error));
    assert_true(isinf(back.upper[0]));
    lp_destroy(&back);
    lp_destroy(&p);
}

RUN(CASE(a_problem_reads_back_to_the_bit_with_its_names), CASE(so_does_one_with_no_columns),
    CASE(glpk_finds_the_same_optimum_in_the_file), CASE(a_failure_leaves_the_earlier_file))
