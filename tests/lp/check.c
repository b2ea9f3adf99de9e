/* The check must refuse every wrong answer. */
#include "tests/problems.h"
#include "tests/testing.h"

#define V(...) ((double[]){__VA_ARGS__})

TEST(only_the_optimum_passes)
{
    lp_problem p = standard_problem(2, 2, V(1, 2, 3, 1), V(4, 7), V(1, 1));
    assert_true(lp_check_optimal(&p, V(2, 1), V(0.4, 0.2)).holds);
    assert_false(lp_check_optimal(&p, V(2.001, 0.999), V(0.4, 0.2)).holds); /* a row is broken */
    assert_false(lp_check_optimal(&p, V(2, 1), V(0.75, 0)).holds);          /* a reduced cost is */
    assert_false(lp_check_optimal(&p, V(1, 1), V(0.4, 0.2)).holds);         /* only the gap is */
    assert_false(lp_check_optimal(&p, V(2, NAN), V(0.4, 0.2)).holds);
    assert_false(lp_check_optimal(&p, V(2, 1), V(NAN, 0.2)).holds);
    assert_false(lp_check_infeasible(&p, V(-1, -1)).holds);
    assert_false(lp_check_unbounded(&p, V(0, 0), V(1, 0)).holds);
    lp_destroy(&p);
}

TEST(only_a_farkas_ray_proves_infeasibility)
{
    lp_problem p = standard_problem(2, 2, V(1, 1, -1, -1), V(1, -2), V(1, 1));
    assert_true(lp_check_infeasible(&p, V(-1, -1)).holds);
    assert_false(lp_check_infeasible(&p, V(0, -1)).holds);
    assert_false(lp_check_infeasible(&p, V(0, 0)).holds);
    assert_false(lp_check_infeasible(&p, V(NAN, -1)).holds);
    lp_destroy(&p);
}

TEST(only_a_ray_from_a_feasible_point_proves_unboundedness)
{
    lp_problem p = standard_problem(1, 2, V(1, -1), V(1), V(1, 0));
    assert_true(lp_check_unbounded(&p, V(0, 0), V(1, 1)).holds);
    assert_false(lp_check_unbounded(&p, V(5, 0), V(1, 1)).holds);
    assert_false(lp_check_unbounded(&p, V(0, 0), V(0, 1)).holds);
    assert_false(lp_check_unbounded(&p, V(0, 0), V(1, 0.99)).holds);
    lp_destroy(&p);
}

RUN(CASE(only_the_optimum_passes), CASE(only_a_farkas_ray_proves_infeasibility),
    CASE(only_a_ray_from_a_feasible_point_proves_unboundedness))
