#include "rsm/minimal.h"

#include <bu/scheme.h>

#include "tests/exact.h"
#include "tests/problems.h"
#include "tests/testing.h"

TEST(all_schemes_take_the_same_pivots_to_glpks_optimum)
{
    for (gen_family family = 0; !gen_is_sparse(family); family++) {
        lp_problem p = generated_problem((gen_spec){.family = family, .m = 70, .n = 90, .seed = 3});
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

/* Small whole numbers, with rows and columns in units of their own, and costs that nearly tie. */
static lp_problem in_awkward_units(uint64_t seed)
{
    enum { MOST = 5 };
    uint64_t random = seed;
    const int m = pick(&random, 1, MOST), n = pick(&random, 1, MOST), reach = pick(&random, 0, 40);
    double a[MOST * MOST], b[MOST], c[MOST], row_unit[MOST];
    const double cost_unit = ldexp(1, pick(&random, -reach, reach)),
                 base = seed % 3 ? 0 : ldexp(1, pick(&random, 20, 36));
    for (int i = 0; i < m; i++) {
        row_unit[i] = ldexp(1, pick(&random, -reach, reach));
        b[i] = row_unit[i] * (base + pick(&random, 0, 9));
    }
    for (int j = 0; j < n; j++) {
        const double unit = ldexp(1, pick(&random, -reach, reach));
        c[j] = cost_unit * unit * (base + pick(&random, -3, 9));
        for (int i = 0; i < m; i++)
            a[i * n + j] = row_unit[i] * unit * pick(&random, -2, 4);
    }
    return standard_problem(m, n, a, b, c);
}

static void solve_in_awkward_units(const char *precision, lp_verdict if_wrong)
{
    int counts[LP_VERDICTS] = {0};
    for (uint64_t seed = 0; seed < 3000; seed++) {
        lp_problem p = in_awkward_units(seed);
        const lp_outcome ours = solved_by(
            minimal_solve, &p,
            (lp_options){.basis = {.threads = 1, .precision = precision}, .pivot_limit = 1000});
        for (int64_t j = 0; j < p.n; j++)
            p.cost[j] = -p.cost[j];
        exact_problem *exact = exact_of(&p);
        const exact_answer right = exact_solve(exact);
        counts[ours.verdict]++;
        if (ours.verdict == LP_OPTIMAL || ours.verdict == LP_UNBOUNDED)
            REQUIRE(ours.verdict == right.verdict &&
                        (ours.verdict == LP_UNBOUNDED ||
                         fabs(ours.objective + right.objective) <= 1e-13 * fabs(right.objective)),
                    "seed %d: %.17g for %.17g", (int)seed, ours.objective, -right.objective);
        if (ours.verdict == LP_NOT_OPTIMAL)
            REQUIRE(
                strstr(ours.reason, isnan(ours.dual_infeasibility) ? "singular" : "infeasibility"),
                "%s", ours.reason);
        exact_free(exact);
        lp_destroy(&p);
    }
    REQUIRE(counts[LP_OPTIMAL] > 1000 && counts[LP_UNBOUNDED] > 100 && counts[if_wrong] > 100,
            "%d optimal, %d unbounded, %d failed", counts[LP_OPTIMAL], counts[LP_UNBOUNDED],
            counts[if_wrong]);
}

TEST(in_awkward_units_it_is_right_or_says_failed)
{
    solve_in_awkward_units("double", LP_FAILED);
    solve_in_awkward_units("single", LP_NOT_OPTIMAL);
}

static lp_outcome in_single(const lp_problem *p, lp_options options)
{
    options.basis.precision = "single";
    return solved_by(minimal_solve, p, options);
}

/* The first column enters, and a float cannot tell its dual from the cost of the second. */
TEST(a_last_basis_in_single_is_measured_in_double)
{
    const double gain = 0x1p-28;
    lp_problem p = standard_problem(1, 2, (double[]){2, 1}, (double[]){3}, (double[]){2, 1 + gain});
    const lp_outcome found = in_single(&p, (lp_options){0});
    assert_true(found.verdict == LP_NOT_OPTIMAL && found.objective == 3);
    assert_true(found.dual_infeasibility == gain && found.primal_infeasibility == 0);
    assert_true(solved_by(minimal_solve, &p, (lp_options){0}).objective == 3 * (1 + gain));
    lp_destroy(&p);

    p = generated_problem((gen_spec){.family = GEN_SIGNED, .m = 60, .n = 60, .seed = 1});
    const lp_options few = {.pivot_limit = 9};
    const lp_outcome stopped = in_single(&p, few);
    assert_true(stopped.verdict == LP_PIVOT_LIMIT && stopped.dual_infeasibility > 0.1);
    CLOSE(stopped.objective, solved_by(minimal_solve, &p, few).objective, 1e-13);
    lp_destroy(&p);
}

TEST(single_reinverts_on_evidence_of_drift_unless_told_not_to)
{
    lp_problem p =
        generated_problem((gen_spec){.family = GEN_PLANTED, .m = 300, .n = 300, .seed = 1});
    lp_options options = {.basis = {.scheme = "delayed", .threads = 1}, .pivot_limit = 2000};
    const lp_outcome watched = in_single(&p, options);
    assert_int_equal(solved_by(minimal_solve, &p, options).stats.loads, 0);
    options.reinvert = LP_REINVERT_NEVER;
    assert_in_range(watched.stats.loads, 1, 20);
    assert_int_equal(in_single(&p, options).stats.loads, 0);
    lp_destroy(&p);
}

/* The costs are the sum of the rows, so at the optimum every reduced cost is noise. */
static lp_problem with_a_face_of_optima(int seed)
{
    lp_problem p =
        generated_problem((gen_spec){.family = GEN_SIGNED, .m = 40, .n = 400, .seed = seed});
    memset(p.cost, 0, (size_t)p.n * sizeof *p.cost);
    for (int i = 0; i < p.m; i++) {
        p.row_upper[i] = 0;
        for (int j = 0; j < p.n; j++) {
            p.cost[j] += p.dense[i * p.ld + j];
            p.row_upper[i] += p.dense[i * p.ld + j];
        }
    }
    return p;
}

TEST(single_does_not_wander_for_ever_among_optimal_vertices)
{
    enum { PATIENCE = 1400 };
    int64_t most = 0;
    for (int seed = 0; seed < 20; seed++) {
        lp_problem p = with_a_face_of_optima(seed);
        most = max64(most, in_single(&p, (lp_options){.pivot_limit = 20L * PATIENCE}).iterations);
        lp_destroy(&p);
    }
    assert_in_range(most, PATIENCE, 10 * PATIENCE);
}

/* The first two have a real pivot that is tiny beside its column, and the third a cost that is. */
TEST(single_takes_what_is_small_but_no_noise)
{
    lp_problem problems[] = {
        standard_problem(2, 1, (double[]){1, -2e5}, (double[]){1, 1}, (double[]){1}),
        standard_problem(2, 1, (double[]){1, 2e8}, (double[]){1, 1e9}, (double[]){1}),
        standard_problem(1, 2, (double[]){1, 1}, (double[]){1}, (double[]){1, -1e9})};
    for (lp_problem *p = problems; p < problems + COUNT(problems); p++) {
        const lp_outcome found = in_single(p, (lp_options){0});
        assert_true(found.verdict == LP_OPTIMAL && found.objective == 1);
        lp_destroy(p);
    }
}

/* Entries of -1, 0 and 1, and a b that is mostly zero. The last row keeps it bounded. */
static lp_problem degenerate(uint64_t seed)
{
    lp_problem p = generated_problem((gen_spec){.family = GEN_SIGNED, .m = 70, .n = 90, .seed = 1});
    for (int i = 0; i < p.m; i++) {
        p.row_upper[i] = i == p.m - 1 ? 100 : next_random(&seed) % 10 == 0;
        for (int j = 0; j < p.n; j++)
            p.dense[i * p.ld + j] = i == p.m - 1 ? 1 : (double)(next_random(&seed) % 3) - 1;
    }
    return p;
}

TEST(single_sees_drift_in_a_long_stall)
{
    for (int seed = 0; seed < 5; seed++) {
        lp_problem p = degenerate((uint64_t)seed);
        const lp_outcome found = in_single(&p, (lp_options){0});
        assert_int_equal(found.verdict, LP_OPTIMAL);
        CLOSE(found.objective, solved_by(minimal_solve, &p, (lp_options){0}).objective, 1e-12);
        lp_destroy(&p);
    }
}

RUN(CASE(single_takes_what_is_small_but_no_noise), CASE(single_sees_drift_in_a_long_stall),
    CASE(in_awkward_units_it_is_right_or_says_failed),
    CASE(a_last_basis_in_single_is_measured_in_double),
    CASE(single_reinverts_on_evidence_of_drift_unless_told_not_to),
    CASE(single_does_not_wander_for_ever_among_optimal_vertices),
    CASE(all_schemes_take_the_same_pivots_to_glpks_optimum),
    CASE(dantzigs_rule_visits_every_vertex_of_the_cube), CASE(beales_example_does_not_cycle),
    CASE(unbounded_is_reported_and_other_forms_are_refused))
