#include "rsm/minimal.h"

#include <bu/scheme.h>

#include "tests/problems.h"
#include "tests/testing.h"

TEST(all_schemes_take_the_same_pivots_to_glpks_optimum)
{
    for (gen_family family = 0; family < GEN_FAMILIES; family++) {
        lp_problem p = generated_problem((gen_spec){family, 70, 90, 3});
        const int64_t pivots = solved_by(minimal_solve, &p, (lp_options){0}).iterations;
        const bu_scheme *scheme;
        for (int s = 0; (scheme = bu_registry_at(NULL, s)); s++)
            assert_int_equal(require_stock_answer(minimal_solve, &p,
                                                  (lp_options){.basis.scheme = scheme->name},
                                                  scheme->name)
                                 .iterations,
                             pivots);
        lp_destroy(&p);
    }
}

TEST(dantzigs_rule_visits_every_vertex_of_the_cube)
{
    lp_problem p = klee_minty_problem(8);
    const lp_outcome outcome = solved_by(minimal_solve, &p, (lp_options){0});
    assert_int_equal(outcome.iterations, 255);
    CLOSE(outcome.objective, pow(5, 8), 1e-12);
    const lp_outcome stopped = solved_by(minimal_solve, &p, (lp_options){.pivot_limit = 10});
    assert_true(stopped.verdict == LP_PIVOT_LIMIT && stopped.iterations == 10);
    lp_destroy(&p);
}

TEST(beales_example_does_not_cycle)
{
    lp_problem p = beale_problem();
    CLOSE(solved_by(minimal_solve, &p, (lp_options){.pivot_limit = 100000}).objective, 0.05, 1e-12);
    lp_destroy(&p);
}

TEST(unbounded_is_reported_and_other_forms_are_refused)
{
    lp_problem p = standard_problem(1, 2, (double[]){1, -1}, (double[]){1}, (double[]){1, 1});
    assert_int_equal(solved_by(minimal_solve, &p, (lp_options){0}).verdict, LP_UNBOUNDED);
    p.row_upper[0] = -1;
    assert_int_equal(minimal_accepts(&p, &error), BU_UNSUPPORTED);
    lp_destroy(&p);
}

RUN(CASE(all_schemes_take_the_same_pivots_to_glpks_optimum),
    CASE(dantzigs_rule_visits_every_vertex_of_the_cube), CASE(beales_example_does_not_cycle),
    CASE(unbounded_is_reported_and_other_forms_are_refused))
