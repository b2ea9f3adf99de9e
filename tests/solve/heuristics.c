/* A fallback hides the loss of any heuristic, so each is run on problems that need it, with it and
 * without. Where its gain can be counted, that is required too. */
#include "solve/driver/warm.h"
#include "tests/awkward.h"
#include "tests/ill_posed.h"
#include "tests/planted.h"
#include "tests/problems.h"
#include "tests/solve/staged.h"

typedef struct comparison {
    lp_outcome with, without;
    int64_t uses;
} comparison;

static comparison compare(heuristic which, solve_request request)
{
    request.options.basis.threads = 1;
    const solve_result with = result_of(request);
    request.heuristics_off = 1U << which;
    const solve_result without = result_of(request);
    assert_int_equal(without.heuristics.uses[which], 0);
    return (comparison){with.outcome, without.outcome, with.heuristics.uses[which]};
}

/* Destroys the problem. */
static comparison compare_on(heuristic which, lp_problem p, solve_method method)
{
    const comparison both = compare(which, (solve_request){&p, method});
    REQUIRE(both.uses > 0, "%s is not used", heuristic_names[which]);
    assert_int_equal(both.with.verdict, LP_OPTIMAL);
    CLOSE(both.with.objective, both.without.objective, 1e-9);
    print_message("%s: %ld uses; pivots %ld and %ld without it; steps %ld and %ld\n",
                  heuristic_names[which], (long)both.uses, (long)both.with.iterations,
                  (long)both.without.iterations, (long)both.with.barrier_steps,
                  (long)both.without.barrier_steps);
    lp_destroy(&p);
    return both;
}

static void require_fewer_pivots(heuristic which, lp_problem p, solve_method method, double factor)
{
    const comparison both = compare_on(which, p, method);
    assert_true(factor * (double)both.with.iterations < (double)both.without.iterations);
}

static lp_problem dense_generated(gen_family family, int m)
{
    lp_problem p = generated_problem((gen_spec){.family = family, .m = m, .n = m, .seed = 2});
    OK(lp_make_dense(&p, &error));
    return p;
}

/* Basis pursuit of a signal with far fewer non-zeros than there are rows. */
static lp_problem sparse_recovery(int m, int n)
{
    uint64_t random = 1;
    lp_problem p;
    OK(lp_create(&p, m, 2 * (int64_t)n, &error));
    OK(lp_make_dense(&p, &error));
    for (int64_t i = 0; i < m; i++) {
        double *row = p.dense + i * p.ld, measured = 0;
        for (int j = 0; j < n; j++) {
            row[n + j] = -(row[j] = 2 * pick(&random, 0, 1) - 1);
            measured += j < m / 8 ? row[j] * (1 + j % 5) : 0;
            p.cost[j] = p.cost[n + j] = 1;
        }
        p.row_lower[i] = p.row_upper[i] = measured;
    }
    return p;
}

TEST(bound_flips_save_pivots_on_boxed_columns)
{
    require_fewer_pivots(BOUND_FLIPPING, long_problem(4, BOXED), SOLVE_TABLEAU, 3);
}

TEST(perturbation_ends_a_stall)
{
    require_fewer_pivots(PERTURBATION, sparse_recovery(160, 400), SOLVE_TABLEAU, 1);
}

TEST(a_trial_of_sifting_spares_the_barrier)
{
    const comparison both =
        compare_on(SIFTING_TRIAL, dense_generated(GEN_POSITIVE, 300), SOLVE_AUTO);
    assert_true(both.with.barrier_steps == 0 && both.without.barrier_steps > 0);
}

TEST(most_steps_are_in_single_precision)
{
    const comparison both =
        compare_on(SINGLE_PRECISION, dense_generated(GEN_PLANTED, 300), SOLVE_BARRIER);
    assert_true(2 * both.uses > both.with.barrier_steps);
    assert_true(both.with.barrier_steps <= both.without.barrier_steps + 1);
}

TEST(correctors_save_steps)
{
    const comparison both =
        compare_on(CORRECTORS, dense_generated(GEN_PLANTED, 500), SOLVE_BARRIER);
    assert_true(both.with.barrier_steps < both.without.barrier_steps);
}

TEST(constraint_reduction_costs_hardly_a_step)
{
    const comparison both =
        compare_on(CONSTRAINT_REDUCTION, planted_problem(1, 1500, 120, 0), SOLVE_BARRIER);
    assert_true(both.with.barrier_steps <= both.without.barrier_steps + 2);
}

TEST(the_barrier_perturbs_a_degenerate_problem)
{
    require_fewer_pivots(BARRIER_PERTURBATION, sparse_recovery(160, 400), SOLVE_BARRIER, 2);
}

/* A few flows pay, and only a row bounds them. */
TEST(a_few_costs_of_the_wrong_sign_get_a_phase_1)
{
    lp_problem p = sparse_generated(GEN_MULTICOMMODITY, 700);
    for (int64_t j = 100; j < p.n - 100; j += 50)
        p.cost[j] = p.start[j + 1] - p.start[j] == 3 ? -p.cost[j] : p.cost[j];
    assert_int_equal(compare_on(DUAL_PHASE_ONE, p, SOLVE_REVISED).uses, 1);
}

TEST(weights_stand_for_cost_on_a_network)
{
    compare_on(SPARSE_ROWS_FIRST, sparse_generated(GEN_NETWORK, 3000), SOLVE_REVISED);
}

TEST(a_large_model_with_a_small_basis_is_sifted_again)
{
    lp_problem p = dense_generated(GEN_POSITIVE, 700);
    warm_start warm;
    solve_result found;
    assert_true(warm_create(&warm, &p));
    for (int round = 0; round < 3; round++) {
        p.cost[round] += 500;
        const solve_request request = {&p, .options.basis.device = "cpu",
                                       .heuristics_off = round == 2 ? 1U << WARM_SIFTING : 0};
        OK(warm_solve(&warm, request, &found, &error));
        assert_int_equal(found.heuristics.uses[WARM_SIFTING], round == 1);
        assert_int_equal(found.method, round == 2 ? SOLVE_TABLEAU : SOLVE_SIFTING);
    }
    warm_free(&warm);
    lp_destroy(&p);
}

typedef struct totals {
    int64_t uses;
    int64_t extended_pivots[2], not_right[2]; /* with it, and without */
} totals;

/* Over some awkward problems, each from a random basis. */
static totals on_awkward_problems(heuristic which, uint64_t first, uint64_t count)
{
    totals all = {0};
    for (uint64_t seed = first; seed < first + count; seed++) {
        const awkward posed = awkward_problem(seed);
        const exact_answer right = exact_solve(posed.problem);
        lp_problem p = exact_rounded(posed.problem);
        const comparison both =
            compare(which, (solve_request){&p, SOLVE_REVISED, .start = random_basis(&p, seed)});
        all.uses += both.uses;
        for (int k = 0; both.uses && k < 2; k++) {
            const lp_outcome *outcome = k ? &both.without : &both.with;
            all.extended_pivots[k] += outcome->extended_pivots;
            all.not_right[k] += awkward_judge(posed, right, outcome, NULL) >= GAVE_UP;
        }
        lp_destroy(&p);
        exact_free(posed.problem);
    }
    assert_int_equal(all.not_right[0], 0);
    return all;
}

/* Without that, a rare one of these problems cycles, and which one depends on rounding. */
TEST(small_pivots_are_checked)
{
    assert_true(on_awkward_problems(PIVOT_CHECK, 0, 200).uses > 0);
}

TEST(refining_the_lp_spares_the_extended_simplex)
{
    const totals all = on_awkward_problems(LP_REFINEMENT, 0, 400);
    assert_true(2 * all.extended_pivots[0] < all.extended_pivots[1]);
}

TEST(slight_violations_are_repaired_beside_a_big_m)
{
    static const uint64_t seeds[] = {9591, 30720, 32037, 33904};
    int64_t not_right = 0;
    for (int k = 0; k < COUNT(seeds); k++)
        not_right += on_awkward_problems(BIG_M_REPAIR, seeds[k], 1).not_right[1];
    assert_true(not_right > 0);
}

TEST(a_careful_restart_keeps_noise_from_acting_as_a_constraint)
{
    int64_t wrong[2] = {0};
    for (uint64_t seed = 0; seed < 600; seed++) {
        ill_posed posed = ill_posed_problem(seed);
        lp_problem *p = &posed.problem;
        const comparison both = compare(
            CAREFUL_RESTART, (solve_request){p, SOLVE_REVISED, .start = random_basis(p, seed)});
        wrong[0] += !is_answer_of(&posed, &both.with);
        wrong[1] += !is_answer_of(&posed, &both.without);
        lp_destroy(p);
    }
    assert_true(wrong[0] == 0 && wrong[1] >= 3);
}

TEST(far_bounds_are_reset)
{
    assert_true(on_awkward_problems(FAR_BOUND_RESET, 400, 400).not_right[1] > 0);
}

RUN(CASE(bound_flips_save_pivots_on_boxed_columns), CASE(perturbation_ends_a_stall),
    CASE(a_trial_of_sifting_spares_the_barrier), CASE(most_steps_are_in_single_precision),
    CASE(correctors_save_steps), CASE(constraint_reduction_costs_hardly_a_step),
    CASE(the_barrier_perturbs_a_degenerate_problem),

    CASE(a_few_costs_of_the_wrong_sign_get_a_phase_1), CASE(weights_stand_for_cost_on_a_network),
    CASE(a_large_model_with_a_small_basis_is_sifted_again), CASE(small_pivots_are_checked),
    CASE(refining_the_lp_spares_the_extended_simplex),
    CASE(slight_violations_are_repaired_beside_a_big_m),
    CASE(a_careful_restart_keeps_noise_from_acting_as_a_constraint), CASE(far_bounds_are_reset))
