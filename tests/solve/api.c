#include <bu/solve.h>

#include "lp/mps.h"
#include "tests/testing.h"

static const bu_lp example = {.size = sizeof example,
                              .m = 2,
                              .n = 2,
                              .a = (const double[]){1, 2, 3, 1},
                              .cost = (const double[]){1, 1},
                              .row_upper = (const double[]){4, 7},
                              .maximize = 1};

TEST(each_method_gives_values_and_duals)
{
    static const char *const methods[] = {NULL, "revised", "tableau"};
    for (int i = 0; i < COUNT(methods); i++) {
        double x[2], y[2];
        bu_solution solution = {.size = sizeof solution, .values = x, .duals = y};
        OK(bu_solve(&example, &(bu_solve_options){sizeof(bu_solve_options), methods[i]}, &solution,
                    &error));
        assert_int_equal(solution.verdict, BU_LP_OPTIMAL);
        CLOSE(solution.objective, 3, 1e-12);
        CLOSE(x[0], 2, 1e-12);
        CLOSE(y[0], 0.4, 1e-12);
        CLOSE(y[1], 0.2, 1e-12);
    }
}

static void keep_line(const char *line, void *text)
{
    append_to(text, sizeof error.message, "%s\n", line);
}

TEST(the_log_and_the_solution_say_what_ran)
{
    char log[sizeof error.message] = "";
    bu_solution found = {.size = sizeof found};
    bu_solve_options options = {sizeof options, "revised", .log = keep_line, .user = log};
    OK(bu_solve(&example, &options, &found, &error));
    assert_non_null(strstr(log, "\nrevised simplex: 2 rows, 2 columns; 2 pivots in "));
    assert_string_equal(found.method, "revised");
    assert_string_equal(found.method_reason, "as asked");
    assert_true(!*found.reason && found.primal_error <= 1e-14 && isnan(found.ray_error));
}

TEST(other_verdicts_come_with_their_rays)
{
    double ray[2];
    bu_solution solution = {.size = sizeof solution, .duals = ray};
    bu_lp lp = example;
    lp.lower = (const double[]){3, 0};
    OK(bu_solve(&lp, NULL, &solution, &error));
    assert_true(solution.verdict == BU_LP_INFEASIBLE && ray[1] < 0 && isnan(solution.objective));
    lp.row_upper = NULL;
    solution = (bu_solution){.size = sizeof solution, .ray = ray};
    OK(bu_solve(&lp, NULL, &solution, &error));
    assert_true(solution.verdict == BU_LP_UNBOUNDED && ray[0] + ray[1] > 0);
}

static void require_answer(const char *file, const char *status, double objective)
{
    lp_problem p;
    OK(mps_read(format_path("%s/%s", HARD_LPS, file).text, NULL, &p, &error));
    OK(lp_make_dense(&p, &error));
    for (int64_t i = 0; i < p.m; i++)
        memmove(p.dense + i * p.n, p.dense + i * p.ld, (size_t)p.n * sizeof(double));
    const bu_lp lp = {.size = sizeof lp,
                      .m = p.m,
                      .n = p.n,
                      .a = p.dense,
                      .cost = p.cost,
                      .lower = p.lower,
                      .upper = p.upper,
                      .row_lower = p.row_lower,
                      .row_upper = p.row_upper};
    bu_solution solution = {.size = sizeof solution};
    OK(bu_solve(&lp, NULL, &solution, &error));
    const bool is_rounded = strcmp(file, "rounded-thirds.mps") == 0;
    REQUIRE(solution.proof == (is_rounded ? BU_PROOF_TOLERANCE : BU_PROOF_STRICT), "%s", file);
    REQUIRE(solution.verdict == (*status == 'o'   ? BU_LP_OPTIMAL
                                 : *status == 'i' ? BU_LP_INFEASIBLE
                                                  : BU_LP_UNBOUNDED),
            "%s", file);
    if (solution.verdict == BU_LP_OPTIMAL)
        CLOSE(solution.objective, objective, is_rounded ? 1e-8 : 1e-13);
    lp_destroy(&p);
}

TEST(hard_problems_get_their_exact_answers)
{
    FILE *expected = fopen(HARD_LPS "/expected.csv", "r");
    int solved = 0;
    for (char line[512]; expected && fgets(line, sizeof line, expected);) {
        char *rest = line;
        const char *file = strsep(&rest, ","), *status = strsep(&rest, ",");
        if (!strstr(file, ".mps") || strcmp(status, "error") == 0)
            continue;
        require_answer(file, status, strtod(rest, NULL));
        solved++;
    }
    assert_true(expected && fclose(expected) == 0 && solved > 20);
}

TEST(a_solution_of_the_first_release_is_not_overrun)
{
    bu_solution solution = {.size = offsetof(bu_solution, proof), .proof = BU_PROOF_TOLERANCE};
    OK(bu_solve(&example, NULL, &solution, &error));
    assert_true(solution.verdict == BU_LP_OPTIMAL && solution.proof == BU_PROOF_TOLERANCE);
}

TEST(bad_arguments_are_named)
{
    bu_solution solution = {.size = sizeof solution};
    bu_lp lp = example;
    lp.a = (const double[]){1, 2, NAN, 1};
    FAILS(bu_solve(&lp, NULL, &solution, &error), BU_INVALID, "a[2]");
    FAILS(bu_solve(&example, &(bu_solve_options){sizeof(bu_solve_options), "tablau"}, &solution,
                   &error),
          BU_INVALID, "tableau");
    assert_int_equal(bu_solve(NULL, NULL, &solution, NULL), BU_INVALID);
}

RUN(CASE(each_method_gives_values_and_duals), CASE(the_log_and_the_solution_say_what_ran),
    CASE(other_verdicts_come_with_their_rays), CASE(hard_problems_get_their_exact_answers),
    CASE(a_solution_of_the_first_release_is_not_overrun), CASE(bad_arguments_are_named))
