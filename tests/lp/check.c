/* The check must refuse every wrong answer, however nearly right. */
#include "lp/rounding.h"
#include "tests/problems.h"
#include "tests/testing.h"

#define V(...) ((double[]){__VA_ARGS__})
#define GRADE(proof, wanted) assert_int_equal((proof).grade, wanted)

TEST(only_the_optimum_passes)
{
    lp_problem p = standard_problem(2, 2, V(1, 2, 3, 1), V(4, 7), V(1, 1));
    GRADE(lp_check_optimal(&p, V(2, 1), V(0.4, 0.2), NULL), LP_STRICTLY);
    GRADE(lp_check_optimal(&p, V(2.001, 0.999), V(0.4, 0.2), NULL),
          LP_UNPROVED);                                                   /* a row is broken */
    GRADE(lp_check_optimal(&p, V(2, 1), V(0.75, 0), NULL), LP_UNPROVED);  /* a reduced cost is */
    GRADE(lp_check_optimal(&p, V(1, 1), V(0.4, 0.2), NULL), LP_UNPROVED); /* only the gap is */
    GRADE(lp_check_optimal(&p, V(2, NAN), V(0.4, 0.2), NULL), LP_UNPROVED);
    GRADE(lp_check_optimal(&p, V(2, INFINITY), V(0.4, 0.2), NULL), LP_UNPROVED);
    GRADE(lp_check_optimal(&p, V(2, 1), V(NAN, 0.2), NULL), LP_UNPROVED);
    GRADE(lp_check_infeasible(&p, V(-1, -1)), LP_UNPROVED);
    GRADE(lp_check_unbounded(&p, V(0, 0), V(1, 0), NULL), LP_UNPROVED);
    lp_destroy(&p);
}

TEST(no_number_may_be_off_in_the_twelfth_digit_in_any_units)
{
    for (int decade = -40; decade <= 40; decade += 4) {
        const double u = pow(10, decade), price = pow(10, decade % 7 * 5);
        lp_problem p = standard_problem(2, 2, V(1, 2, 3, 1), V(4 * u, 7 * u), V(price, price));
        if (decade % 8)
            make_sparse(&p);
        for (int k = -1; k < 8; k++) {
            double answer[] = {2 * u, u, 0.4 * price, 0.2 * price};
            if (k >= 0)
                answer[k / 2] *= k % 2 ? 1 + 1e-12 : 1 - 1e-12;
            assert_int_equal(lp_check_optimal(&p, answer, answer + 2, NULL).grade == LP_STRICTLY,
                             k < 0);
        }
        lp_destroy(&p);
    }
}

TEST(a_value_may_not_pass_its_bound_at_all)
{
    lp_problem p = standard_problem(1, 2, V(1, 1), V(1), V(1, 0));
    GRADE(lp_check_optimal(&p, V(1, 0), V(1), NULL), LP_STRICTLY);
    GRADE(lp_check_optimal(&p, V(1, -1e-300), V(1), NULL), LP_UNPROVED);
    lp_destroy(&p);
}

/* Minimise t subject to t >= 4 if a switch is on, and it is. */
TEST(a_big_m_hides_no_units)
{
    lp_problem p = standard_problem(1, 2, V(-1, 1e12), V(1e12 - 4), V(-1, 0));
    p.lower[1] = p.upper[1] = 1;
    GRADE(lp_check_optimal(&p, V(4, 1), V(1), NULL), LP_STRICTLY);
    GRADE(lp_check_optimal(&p, V(0, 1), V(0), NULL), LP_UNPROVED);
    GRADE(lp_check_optimal(&p, V(5, 1), V(1), NULL), LP_UNPROVED);
    lp_destroy(&p);
}

TEST(no_floor_hides_a_small_quantity)
{
    lp_problem p = standard_problem(1, 1, V(-1), V(-9e-12), V(-1e12));
    GRADE(lp_check_optimal(&p, V(9e-12), V(1e12), NULL), LP_STRICTLY);
    GRADE(lp_check_optimal(&p, V(0), V(0), NULL), LP_UNPROVED);
    lp_destroy(&p);
    p = standard_problem(1, 1, V(1), V(1e15), V(1e-15));
    GRADE(lp_check_optimal(&p, V(1e15), V(1e-15), NULL), LP_STRICTLY);
    GRADE(lp_check_optimal(&p, V(0), V(0), NULL), LP_UNPROVED);
    GRADE(lp_check_optimal(&p, V(0), V(1e-15), NULL), LP_UNPROVED);
    lp_destroy(&p);
}

TEST(a_thin_margin_is_no_noise)
{
    lp_problem p = standard_problem(1, 2, V(-1, 1), V(0), V(-4e11, 4e11 + 4));
    p.upper[0] = 1000;
    GRADE(lp_check_optimal(&p, V(1000, 1000), V(4e11 + 4), NULL), LP_STRICTLY);
    GRADE(lp_check_optimal(&p, V(0, 0), V(4e11 + 4), NULL), LP_UNPROVED);
    GRADE(lp_check_optimal(&p, V(0, 0), V(4e11 + 2), NULL), LP_UNPROVED);
    lp_destroy(&p);
}

TEST(a_large_part_of_the_objective_does_not_cover_for_a_small_one)
{
    lp_problem p = standard_problem(2, 2, V(1, 0, 0, 1), V(1e20, 1), V(1, 1));
    GRADE(lp_check_optimal(&p, V(1e20, 1), V(1, 1), NULL), LP_STRICTLY);
    GRADE(lp_check_optimal(&p, V(1e20, 0), V(1, 1), NULL), LP_UNPROVED);
    lp_destroy(&p);
}

TEST(tolerance_has_two_limits_and_names_the_worst_row)
{
    lp_problem p = standard_problem(2, 2, V(1, 0, 0, 1), V(1, 1e4), V(0, 0));
    const lp_proof proof = lp_check_optimal(&p, V(1 + 2e-9, 1e4 + 9e-7), V(0, 0), NULL);
    char text[200];
    lp_describe_flaw(&p, proof.worst, text, sizeof text);
    GRADE(proof, LP_WITHIN_TOLERANCE);
    assert_string_equal(text, "row 'R1' is off by 2e-09, which is 2e-09 of its terms");
    GRADE(lp_check_optimal(&p, V(1 + 2e-7, 1e4), V(0, 0), NULL), LP_UNPROVED);
    GRADE(lp_check_optimal(&p, V(1, 1e4 + 2e-6), V(0, 0), NULL), LP_UNPROVED);
    const lp_excuses rounded = {.rounded_terms = V(1, 1e4)};
    GRADE(lp_check_optimal(&p, V(1, 1e4 + 9e-4), V(0, 0), &rounded), LP_WITHIN_TOLERANCE);
    GRADE(lp_check_optimal(&p, V(1, 1e4 + 2e-3), V(0, 0), &rounded), LP_UNPROVED);
    p.tolerance = 0;
    GRADE(lp_check_optimal(&p, V(1 + 2e-9, 1e4), V(0, 0), &rounded), LP_UNPROVED);
    lp_destroy(&p);
}

TEST(errors_within_tolerance_may_not_decide_the_optimum)
{
    lp_problem p = standard_problem(2, 2, V(-1, 1e9, -1, 0), V(1e9 - 4.1, -1), V(-1, 0));
    const lp_excuses rounded = {.rounded_terms = V(1e9, 0)};
    p.lower[1] = p.upper[1] = 1;
    const lp_proof proof = lp_check_optimal(&p, V(2, 1), V(1, 0), &rounded);
    assert_true(proof.grade == LP_UNPROVED && proof.errors_move_optimum);
    lp_destroy(&p);
}

TEST(an_overflow_or_an_underflow_proves_nothing)
{
    lp_problem p = standard_problem(1, 1, V(1), V(1e200), V(1e200));
    GRADE(lp_check_optimal(&p, V(1e200), V(1e200), NULL), LP_UNPROVED);
    lp_destroy(&p);
    for (int is_sparse = 0; is_sparse < 2; is_sparse++) {
        p = standard_problem(1, 1, V(1e-200), V(0), V(-1));
        if (is_sparse)
            make_sparse(&p);
        p.lower[0] = 1e-200;
        GRADE(lp_check_optimal(&p, V(1e-200), V(0), NULL), LP_UNPROVED);
        p.cost[0] = 1e200;
        GRADE(lp_check_unbounded(&p, NULL, V(1e-200), NULL), LP_UNPROVED);
        p.cost[0] = p.lower[0] = 0;
        GRADE(lp_check_optimal(&p, V(0), V(0), NULL), LP_STRICTLY);
        p.lower[0] = -INFINITY;
        p.row_upper[0] = -1e100;
        GRADE(lp_check_infeasible(&p, V(-1e-200)), LP_UNPROVED);
        lp_destroy(&p);
    }
}

TEST(whole_numbers_and_short_fractions_are_exact)
{
    static const double exact[] = {0,         -3,     0.375, 0x1p-70, 1e15 + 1,
                                   1e9 + 0.5, 1.7e18, 1e22,  INFINITY},
                        rounded[] = {0.1, 1.0 / 3, (float)(1.0 / 30), 1e9 + 0.1, 1e23, 1e20 / 3};
    const lp_problem usual = {.tolerance = LP_DEFAULT_TOLERANCE}, strictest = {0};
    for (int k = 0; k < COUNT(exact); k++)
        REQUIRE(!lp_is_rounded(&usual, exact[k]), "%g", exact[k]);
    for (int k = 0; k < COUNT(rounded); k++)
        REQUIRE(lp_is_rounded(&usual, rounded[k]) && !lp_is_rounded(&strictest, rounded[k]), "%g",
                rounded[k]);
}

TEST(only_a_farkas_ray_proves_infeasibility)
{
    lp_problem p = standard_problem(2, 2, V(1, 1, -1, -1), V(1, -2), V(1, 1));
    GRADE(lp_check_infeasible(&p, V(-1, -1)), LP_STRICTLY);
    GRADE(lp_check_infeasible(&p, V(-1e-200, -1e-200)), LP_STRICTLY);
    GRADE(lp_check_infeasible(&p, V(0, -1)), LP_UNPROVED);
    GRADE(lp_check_infeasible(&p, V(0, 0)), LP_UNPROVED);
    GRADE(lp_check_infeasible(&p, V(NAN, -1)), LP_UNPROVED);
    GRADE(lp_check_infeasible(&p, V(-1, -1 - 1e-13)), LP_UNPROVED);
    lp_destroy(&p);
}

TEST(only_a_ray_from_a_feasible_point_proves_unboundedness)
{
    lp_problem p = standard_problem(1, 2, V(1, -1), V(1), V(1, 0));
    GRADE(lp_check_unbounded(&p, V(0, 0), V(1, 1), NULL), LP_STRICTLY);
    GRADE(lp_check_unbounded(&p, V(5, 0), V(1, 1), NULL), LP_UNPROVED);
    GRADE(lp_check_unbounded(&p, V(0, 0), V(0, 1), NULL), LP_UNPROVED);
    GRADE(lp_check_unbounded(&p, V(0, 0), V(1, NAN), NULL), LP_UNPROVED);
    GRADE(lp_check_unbounded(&p, V(0, 0), V(1, 1 - 1e-13), NULL), LP_UNPROVED);
    p.upper[1] = 1e20;
    GRADE(lp_check_unbounded(&p, V(0, 0), V(1, 1), NULL), LP_UNPROVED);
    lp_destroy(&p);
}

TEST(rows_that_meet_far_away_prove_nothing)
{
    const double slope = 1 + 0x1p-44;
    lp_problem p = standard_problem(2, 2, V(1, -1, -1, slope), V(2, 0), V(1, 0));
    GRADE(lp_check_unbounded(&p, V(0, 0), V(1, 1), NULL), LP_UNPROVED);
    lp_destroy(&p);
    p = standard_problem(2, 2, V(-1, 1, 1, -slope), V(-2, 0), V(-1, 0));
    GRADE(lp_check_infeasible(&p, V(-1, -1)), LP_UNPROVED);
    p.upper[1] = 1e20;
    GRADE(lp_check_infeasible(&p, V(-1, -1)), LP_UNPROVED);
    p.upper[1] = 1e6;
    GRADE(lp_check_infeasible(&p, V(-1, -1)), LP_STRICTLY);
    lp_destroy(&p);
}

TEST(a_gain_of_one_rounding_proves_nothing)
{
    lp_problem p = standard_problem(1, 2, V(1, 1), V(0.3), V(1, 1));
    p.lower[0] = 0.1;
    p.lower[1] = 0.2;
    GRADE(lp_check_infeasible(&p, V(-1)), LP_UNPROVED);
    lp_destroy(&p);
    p = standard_problem(2, 3, V(1, 0, -1, 0, 1, -1), V(0, 0), V(0.1, 0.2, -0.3));
    GRADE(lp_check_unbounded(&p, V(0, 0, 0), V(1, 1, 1), NULL), LP_UNPROVED);
    lp_destroy(&p);
}

RUN(CASE(only_the_optimum_passes), CASE(no_number_may_be_off_in_the_twelfth_digit_in_any_units),
    CASE(a_value_may_not_pass_its_bound_at_all), CASE(a_big_m_hides_no_units),
    CASE(no_floor_hides_a_small_quantity), CASE(a_thin_margin_is_no_noise),
    CASE(a_large_part_of_the_objective_does_not_cover_for_a_small_one),
    CASE(tolerance_has_two_limits_and_names_the_worst_row),
    CASE(errors_within_tolerance_may_not_decide_the_optimum),
    CASE(an_overflow_or_an_underflow_proves_nothing),
    CASE(whole_numbers_and_short_fractions_are_exact), CASE(only_a_farkas_ray_proves_infeasibility),
    CASE(only_a_ray_from_a_feasible_point_proves_unboundedness),
    CASE(rows_that_meet_far_away_prove_nothing), CASE(a_gain_of_one_rounding_proves_nothing))
