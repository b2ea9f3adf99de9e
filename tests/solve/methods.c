/* The general methods, against stock GLPK and known optima. */
#include "tests/problems.h"
#include "tests/solve/staged.h"
#include "tests/testing.h"

static lp_solver_fn *const solvers[] = {revised_solve, tableau_solve, barrier_solve, sifting_solve};

TEST(random_problems_get_glpks_answer)
{
    static const char *const schemes[] = {"active",   "ele-pro",  "delayed",
                                          "adaptive", "eta",      "bartels-golub",
                                          "schur",    "permuted", "middle-product"};
    int seen[LP_VERDICTS] = {0};
    for (uint64_t seed = 0; seed < 4000; seed++) {
        lp_problem p = random_problem(seed, seed % 20 < 2 ? 60 : 10);
        const lp_options options = {.basis = {.scheme = schemes[seed / 2 % COUNT(schemes)],
                                              .delay = (int64_t)(seed % 7),
                                              .threads = 1},
                                    .pricing = seed % LP_PRICINGS};
        for (int s = 0; s < COUNT(solvers); s++)
            seen[require_stock_answer(solvers[s], &p, options,
                                      format_short("seed %lu by method %d", seed, s).text)
                     .verdict]++;
        lp_destroy(&p);
    }
    assert_true(seen[LP_OPTIMAL] > 1000 && seen[LP_INFEASIBLE] > 500 && seen[LP_UNBOUNDED] > 500);
}

TEST(beale_and_klee_minty_are_solved_under_every_pricing)
{
    lp_problem beale = beale_problem(), cube = klee_minty_problem(14);
    for (int s = 0; s < COUNT(solvers); s++)
        for (lp_pricing pricing = 0; pricing < LP_PRICINGS; pricing++) {
            const lp_options options = {.pricing = pricing, .pivot_limit = 100000};
            CLOSE(solved_by(solvers[s], &beale, options).objective, 0.05, 1e-12);
            CLOSE(solved_by(solvers[s], &cube, options).objective, pow(5, 14), 1e-12);
        }
    lp_destroy(&beale);
    lp_destroy(&cube);
}

TEST(tall_and_wide_problems_are_solved_with_and_without_rebuilding)
{
    static const gen_spec specs[] = {{.family = GEN_PLANTED, .m = 400, .n = 15, .seed = 1},
                                     {.family = GEN_PLANTED, .m = 15, .n = 400, .seed = 2},
                                     {.family = GEN_SIGNED, .m = 150, .n = 150, .seed = 3}};
    for (int i = 0; i < COUNT(specs); i++) {
        lp_problem p = generated_problem(specs[i]);
        for (int s = 0; s < COUNT(solvers); s++) {
            require_stock_answer(solvers[s], &p, (lp_options){0}, "a generated problem");
            assert_true(require_stock_answer(solvers[s], &p, (lp_options){.reinvert = 5},
                                             "a rebuilt problem")
                            .stats.loads > 0);
        }
        lp_destroy(&p);
    }
}

/* Small problems leave some of the slices empty. */
TEST(a_tableau_may_be_split_over_cpu_slices)
{
    static const char *const splits[] = {"cpu,cpu", "cpu,cpu,cpu", "cpu,cpu,cpu,cpu,cpu"};
    for (uint64_t seed = 0; seed < 150; seed++) {
        lp_problem p = seed < 6
                           ? generated_problem((gen_spec){
                                 .family = GEN_PLANTED, .m = 61, .n = 47, .seed = (int64_t)seed})
                           : random_problem(seed, 8);
        require_stock_answer(
            tableau_solve, &p,
            (lp_options){.basis = {.device = splits[seed % 3], .delay = (int64_t)(seed % 4)},
                         .pricing = seed % LP_PRICINGS},
            format_short("seed %lu", seed).text);
        lp_destroy(&p);
    }
}

/* Of any size and rank, and with bounds that the variables lack. */
TEST(any_start_leads_to_the_answer_and_the_last_basis_needs_no_pivot)
{
    enum { LARGEST = 25 };
    int64_t optima = 0, restarts = 0;
    for (uint64_t seed = 0; seed < 1500; seed++) {
        lp_problem p = random_problem(seed, LARGEST);
        const lp_answer answer = lp_answer_create(&p, &p.memory);
        lp_basis_status start[2 * LARGEST];
        uint64_t random = seed;
        for (int64_t v = 0; v < p.n + p.m; v++)
            start[v] = (lp_basis_status)pick(&random, LP_AT_LOWER, LP_BASIC);
        solve_request request = {&p,
                                 SOLVE_REVISED + seed / 2 % COUNT(solvers),
                                 {.basis.threads = 1},
                                 .start = start,
                                 .answer = answer};
        const short_text what = format_short("seed %lu", seed);
        lp_outcome found = result_of(request).outcome;
        require_stock_outcome(&p, &found, what.text);
        int64_t basic = 0;
        for (int64_t v = 0; v < p.n + p.m; v++)
            basic += answer.basis_status[v] == LP_BASIC;
        REQUIRE(basic == p.m, "%s: %ld basic of %ld", what.text, (long)basic, (long)p.m);
        if (found.verdict == LP_OPTIMAL) {
            request.start = answer.basis_status;
            request.method = SOLVE_REVISED + seed % 2;
            found = result_of(request).outcome;
            require_stock_outcome(&p, &found, what.text);
            optima++;
            restarts += found.iterations;
        }
        lp_destroy(&p);
    }
    assert_true(optima > 200);
    assert_int_equal(restarts, 0);
}

RUN(CASE(any_start_leads_to_the_answer_and_the_last_basis_needs_no_pivot),
    CASE(random_problems_get_glpks_answer),
    CASE(beale_and_klee_minty_are_solved_under_every_pricing),
    CASE(tall_and_wide_problems_are_solved_with_and_without_rebuilding),
    CASE(a_tableau_may_be_split_over_cpu_slices))
