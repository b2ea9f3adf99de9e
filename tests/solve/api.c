#include <bu/solve.h>

#include "tests/testing.h"

static const bu_lp example = {sizeof example,
                              2,
                              2,
                              (const double[]){1, 2, 3, 1},
                              (const double[]){1, 1},
                              .row_upper = (const double[]){4, 7},
                              .maximize = 1};

TEST(each_method_gives_values_and_duals)
{
    static const char *const methods[] = {NULL, "revised", "tableau"};
    for (int i = 0; i < COUNT(methods); i++) {
        double x[2], y[2];
        bu_solution solution = {sizeof solution, x, y};
        OK(bu_solve(&example, &(bu_solve_options){sizeof(bu_solve_options), methods[i]}, &solution,
                    &error));
        assert_int_equal(solution.verdict, BU_LP_OPTIMAL);
        CLOSE(solution.objective, 3, 1e-12);
        CLOSE(x[0], 2, 1e-12);
        CLOSE(y[0], 0.4, 1e-12);
        CLOSE(y[1], 0.2, 1e-12);
    }
}

TEST(other_verdicts_come_with_their_rays)
{
    double ray[2];
    bu_solution solution = {sizeof solution, .duals = ray};
    bu_lp lp = example;
    lp.lower = (const double[]){3, 0};
    OK(bu_solve(&lp, NULL, &solution, &error));
    assert_true(solution.verdict == BU_LP_INFEASIBLE && ray[1] < 0 && isnan(solution.objective));
    lp.row_upper = NULL;
    solution = (bu_solution){sizeof solution, .ray = ray};
    OK(bu_solve(&lp, NULL, &solution, &error));
    assert_true(solution.verdict == BU_LP_UNBOUNDED && ray[0] + ray[1] > 0);
}

TEST(bad_arguments_are_named)
{
    bu_solution solution = {sizeof solution};
    bu_lp lp = example;
    lp.a = (const double[]){1, 2, NAN, 1};
    FAILS(bu_solve(&lp, NULL, &solution, &error), BU_INVALID, "a[2]");
    FAILS(bu_solve(&example, &(bu_solve_options){sizeof(bu_solve_options), "tablau"}, &solution,
                   &error),
          BU_INVALID, "tableau");
    assert_int_equal(bu_solve(NULL, NULL, &solution, NULL), BU_INVALID);
}

RUN(CASE(each_method_gives_values_and_duals), CASE(other_verdicts_come_with_their_rays),
    CASE(bad_arguments_are_named))
