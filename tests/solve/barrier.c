/* The barrier method and sifting on dense problems of every shape, against stock GLPK. The simplex
 * would mend any fault of the interior-point steps, so the pivots that they save are tested too. */
#include "solve/sifting/restricted.h"
#include "tests/planted.h"
#include "tests/problems.h"
#include "tests/solve/staged.h"
#include "tests/testing.h"

enum { IN_UNITS = MOSTLY_ZERO, FEATURES = 2 * IN_UNITS };

static const int shapes[][2] = {{300, 37}, {37, 300}, {101, 99}};

TEST(the_steps_save_most_pivots_with_every_kernel_set)
{
    static const char *const kernel_sets[] = {"portable", "avx2", "avx512"};
    for (int set = 0; set < COUNT(kernel_sets); set++) {
        const bu_options wanted = {.size = sizeof wanted,
                                   .device = "cpu",
                                   .kernels = kernel_sets[set],
                                   .threads = 1 + set % 2};
        if (!has_kernel_set(kernel_sets[set]))
            continue;
        for (int shape = 0; shape < COUNT(shapes); shape++) {
            int64_t after_steps = 0, alone = 0;
            for (int features = 0; features < FEATURES; features++) {
                const uint64_t seed = (uint64_t)set * 100 + (uint64_t)(features / 2 + shape);
                lp_problem p =
                    planted_problem(seed, shapes[shape][0], shapes[shape][1], features % IN_UNITS);
                const double optimum =
                    require_stock_answer(tableau_solve, &p, (lp_options){0}, "planted").objective;
                if (features & IN_UNITS)
                    change_units(&p, &(uint64_t){seed});
                if (seed % 3 == 0)
                    make_sparse(&p);
                const lp_outcome found =
                    solved_by(barrier_solve, &p, (lp_options){.basis = wanted});
                CLOSE(found.objective, optimum, 1e-11);
                CLOSE(solved_by(sifting_solve, &p, (lp_options){.basis = wanted}).objective,
                      optimum, 1e-11);
                assert_int_equal(found.proof.grade, LP_STRICTLY);
                after_steps += found.iterations;
                alone += solved_by(tableau_solve, &p, (lp_options){0}).iterations;
                lp_destroy(&p);
            }
            REQUIRE(4 * after_steps < alone, "%s, shape %d: %ld pivots of %ld", kernel_sets[set],
                    shape, (long)after_steps, (long)alone);
        }
    }
}

/* The slacks are then no leaders of their groups, and those of the equations are constants. */
TEST(the_steps_save_most_pivots_where_most_rows_are_equations)
{
    for (int is_sparse = 0; is_sparse < 2; is_sparse++) {
        int64_t after_steps = 0, alone = 0;
        for (int seed = 0; seed < 8; seed++) {
            lp_problem p =
                planted_problem((uint64_t)seed, is_sparse ? 300 : 90, seed < 4 ? 500 : 280,
                                MOSTLY_EQUATIONS | is_sparse * MOSTLY_ZERO | seed % 4);
            if (is_sparse)
                make_sparse(&p);
            after_steps +=
                require_stock_answer(barrier_solve, &p, (lp_options){0}, "planted").iterations;
            alone += solved_by(tableau_solve, &p, (lp_options){0}).iterations;
            lp_destroy(&p);
        }
        REQUIRE(3 * after_steps < alone, "%ld pivots of %ld", (long)after_steps, (long)alone);
    }
}

/* An estimate may have taken several singletons of a row for basic, in the set or outside it. */
TEST(a_row_that_is_left_out_keeps_just_one_basic_variable)
{
    for (int outside = 1; outside < 8; outside++) {
        lp_problem p;
        restricted_lp restricted;
        lp_basis_status status[] = {LP_BASIC, LP_BASIC, LP_BASIC};
        bool has[] = {!(outside & 1), !(outside & 2), !(outside & 4)};
        OK(lp_create(&p, 1, 2, &error));
        p.lower[0] = p.lower[1] = 3;
        OK(restricted_outline(&restricted, &(working_set){&p, (int32_t[3]){0}, has, status},
                              &error));
        for (int v = 0; v < 3; v++)
            assert_int_equal(status[v] == LP_BASIC, v == restricted.basic_singleton[0]);
        for (int j = 0; j < 2; j++)
            assert_true(restricted.x[j] == (status[j] == LP_BASIC ? 0 : 3));
        lp_destroy(&restricted.lp);
        lp_destroy(&p);
    }
}

TEST(problems_with_no_optimum_get_their_verdict)
{
    int seen[LP_VERDICTS] = {0};
    for (uint64_t seed = 0; seed < 60; seed++) {
        const int *shape = shapes[seed % COUNT(shapes)];
        lp_problem p = planted_problem(seed, shape[0], shape[1], (int)seed % IN_UNITS);
        disturb(&p, seed);
        const short_text what = format_short("seed %lu", seed);
        seen[require_stock_answer(barrier_solve, &p, (lp_options){0}, what.text).verdict]++;
        require_stock_answer(sifting_solve, &p, (lp_options){0}, what.text);
        lp_destroy(&p);
    }
    assert_true(seen[LP_INFEASIBLE] >= 5 && seen[LP_UNBOUNDED] >= 5);
}

TEST(a_filter_with_uneven_ripples_needs_few_pivots)
{
    lp_problem p = filter_problem();
    const lp_outcome found = solved_by(barrier_solve, &p, (lp_options){0});
    REQUIRE(found.proof.grade == LP_STRICTLY && found.iterations < p.n, "%ld pivots",
            (long)found.iterations);
    lp_destroy(&p);
}

TEST(a_sample_leads_to_the_optimum_of_a_long_problem)
{
    for (uint64_t seed = 0; seed < 2 * (uint64_t)LONG_KINDS; seed++) {
        lp_problem p = long_problem(seed, (int)(seed / 2));
        const solve_result sampled = result_of((solve_request){&p, SOLVE_BARRIER});
        const lp_outcome found = sampled.outcome;
        assert_int_equal(sampled.heuristics.uses[SAMPLING], 1);
        assert_int_equal(found.verdict, LP_OPTIMAL);
        CLOSE(found.objective, solved_by(tableau_solve, &p, (lp_options){0}).objective, 1e-12);
        lp_destroy(&p);
    }
}

static void keep_ending_of_sampling(const char *line, void *ending)
{
    if (strncmp(line, "sampling", strlen("sampling")) == 0)
        *(bool *)ending = strstr(line, "give an estimate");
}

TEST(boxes_are_sampled_wherever_they_lie)
{
    static const double shifts[] = {0, 0.3, 1000, -0.7};
    for (int k = 0; k < COUNT(shifts); k++) {
        lp_problem p = long_problem(4, BOXED);
        for (int64_t j = 0; j < p.n; j++) {
            p.lower[j] += shifts[k];
            p.upper[j] += shifts[k];
            for (int64_t i = 0; i < p.m; i++)
                p.row_lower[i] = p.row_upper[i] += shifts[k] * p.dense[i * p.ld + j];
        }
        bool has_estimate = false;
        const solve_result found = result_of(
            (solve_request){&p, SOLVE_BARRIER, .log = {keep_ending_of_sampling, &has_estimate}});
        REQUIRE(has_estimate && found.outcome.verdict == LP_OPTIMAL, "shifted by %g", shifts[k]);
        lp_destroy(&p);
    }
}

TEST(the_threads_change_nothing)
{
    lp_problem p = planted_problem(1, 1500, 120, WITH_DUPLICATES);
    lp_outcome found[2];
    for (int k = 0; k < COUNT(found); k++)
        found[k] = solved_by(barrier_solve, &p, (lp_options){.basis.threads = 1 + 2 * k});
    assert_true(found[0].barrier_steps > 0 && found[0].barrier_steps == found[1].barrier_steps);
    CLOSE(found[0].objective, found[1].objective, 0);
    lp_destroy(&p);
}

TEST(limits_hold_over_all_stages)
{
    lp_problem p = planted_problem(2, 300, 200, 0);
    lp_outcome found = solved_by(sifting_solve, &p, (lp_options){.pivot_limit = 150});
    assert_true(found.verdict == LP_PIVOT_LIMIT && found.iterations == 150);
    found = solved_by(barrier_solve, &p, (lp_options){.time_limit = 1e-9});
    assert_true(found.verdict == LP_STOPPED_EARLY && found.barrier_steps == 1);
    lp_destroy(&p);
}

TEST(auto_sifts_where_few_columns_are_basic_and_takes_the_barrier_where_many_are)
{
    static const struct {
        gen_spec spec;
        solve_method method;
    } cases[] = {{{.family = GEN_SIGNED, .m = 500, .n = 500, .seed = 2}, SOLVE_SIFTING},
                 {{.family = GEN_POSITIVE, .m = 500, .n = 500, .seed = 2}, SOLVE_SIFTING},
                 {{.family = GEN_PLANTED, .m = 300, .n = 300, .seed = 2}, SOLVE_BARRIER},
                 {{.family = GEN_PLANTED, .m = 50, .n = 50, .seed = 2}, SOLVE_TABLEAU}};
    for (int k = 0; k < COUNT(cases); k++) {
        lp_problem p = generated_problem(cases[k].spec);
        OK(lp_make_dense(&p, &error));
        const solve_result chosen = result_of((solve_request){&p});
        const lp_outcome found = chosen.outcome;
        assert_int_equal(chosen.method, cases[k].method);
        CLOSE(found.objective, solved_by(tableau_solve, &p, (lp_options){0}).objective, 1e-12);
        lp_destroy(&p);
    }
}

RUN(CASE(the_steps_save_most_pivots_with_every_kernel_set),
    CASE(the_steps_save_most_pivots_where_most_rows_are_equations),
    CASE(a_row_that_is_left_out_keeps_just_one_basic_variable),
    CASE(problems_with_no_optimum_get_their_verdict),

    CASE(a_sample_leads_to_the_optimum_of_a_long_problem),
    CASE(boxes_are_sampled_wherever_they_lie), CASE(a_filter_with_uneven_ripples_needs_few_pivots),
    CASE(the_threads_change_nothing), CASE(limits_hold_over_all_stages),
    CASE(auto_sifts_where_few_columns_are_basic_and_takes_the_barrier_where_many_are))
