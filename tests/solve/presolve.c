/* The simplex on the original would mend any fault of presolve. So what postsolve gives is checked
 * by itself: its point and duals must be optimal, and its basis must need no pivot. */
#include "solve/presolve/presolve.h"

#include "lp/check.h"
#include "tests/planted.h"
#include "tests/problems.h"
#include "tests/solve/staged.h"

static int64_t count_basic(const lp_problem *p, lp_answer answer)
{
    int64_t basic = 0;
    for (int64_t v = 0; v < p->n + p->m; v++)
        basic += answer.basis_status[v] == LP_BASIC;
    return basic;
}

/* Adds to the rows and columns that presolve has removed, if there is an optimum. */
static void presolve_and_check(lp_problem *p, uint64_t seed, int64_t *removed)
{
    lp_outcome outcome;
    const lp_options options = {0};
    lp_run run = lp_run_start(&options, &outcome);
    presolver *done;
    lp_problem reduced;
    OK(presolve(p, &run, &done, &reduced, &error));
    const lp_answer inner = lp_answer_create(&reduced, &reduced.memory),
                    whole = lp_answer_create(p, &p->memory);
    const lp_outcome found = result_of((solve_request){&reduced, SOLVE_REVISED, .answer = inner})
                                 .outcome,
                     right = result_of((solve_request){p, SOLVE_TABLEAU}).outcome;
    REQUIRE((found.verdict == LP_OPTIMAL) == (right.verdict == LP_OPTIMAL), "seed %lu", seed);
    OK(postsolve(done, &reduced, inner, whole, &error));
    assert_int_equal(count_basic(p, whole), p->m);
    if (right.verdict == LP_OPTIMAL) {
        CLOSE(p->maximize ? -found.objective : found.objective, right.objective, 1e-9);
        const lp_outcome again =
            result_of((solve_request){p, SOLVE_REVISED, .start = whole.basis_status}).outcome;
        REQUIRE(again.iterations == 0, "seed %lu: %ld pivots", seed, (long)again.iterations);
        double objective = p->offset;
        for (int64_t j = 0; j < p->n; j++)
            objective += p->cost[j] * whole.values[j];
        CLOSE(objective, right.objective, 1e-9);
        *removed += p->m + p->n - reduced.m - reduced.n;
    }
    presolver_free(done);
    lp_destroy(&reduced);
}

TEST(postsolve_gives_an_optimal_basis)
{
    int64_t removed = 0, lines = 0;
    for (uint64_t seed = 0; seed < (uint64_t)setting("BU_TEST_CASES", 4000); seed++) {
        const int m = 2 + (int)(seed / 4 % 23), n = 2 + (int)(seed / 4 % 29);
        lp_problem p = seed % 4 == 1 ? random_problem(seed, 8)
                                     : planted_problem(seed, m, n,
                                                       MOSTLY_ZERO | (int)(seed / 4 % MOSTLY_ZERO));
        if (p.dense)
            make_sparse(&p);
        if (!lp_bounds_cross(&p))
            presolve_and_check(&p, seed, &removed);
        lines += p.m + p.n;
        lp_destroy(&p);
    }
    REQUIRE(4 * removed > lines, "%ld of %ld", (long)removed, (long)lines);
}

TEST(with_presolve_every_verdict_is_stock_glpks)
{
    int64_t verdicts[LP_VERDICTS] = {0};
    for (uint64_t seed = 0; seed < 60; seed++) {
        lp_problem p = planted_problem(seed, 200, 300, MOSTLY_ZERO | (int)(seed % MOSTLY_ZERO));
        if (seed % 3 == 0)
            disturb(&p, seed);
        make_sparse(&p);
        const solve_request request = {&p, seed % 5 ? SOLVE_AUTO : SOLVE_BARRIER,
                                       .may_presolve = true};
        const lp_outcome found = result_of(request).outcome;
        require_stock_outcome(&p, &found, format_short("seed %lu", seed).text);
        verdicts[found.verdict]++;
        lp_destroy(&p);
    }
    assert_true(verdicts[LP_OPTIMAL] && verdicts[LP_INFEASIBLE] && verdicts[LP_UNBOUNDED]);
}

/* x[i + 1] - x[i] = 1, with the least sum. */
TEST(a_chain_of_equations_takes_no_pivot)
{
    enum { M = 1000 };
    lp_problem p;
    OK(lp_create(&p, M, M + 1, &error));
    OK(lp_make_dense(&p, &error));
    for (int64_t i = 0; i < M; i++) {
        p.dense[i * p.ld + i] = -1;
        p.dense[i * p.ld + i + 1] = p.row_lower[i] = p.row_upper[i] = p.cost[i + 1] = 1;
    }
    make_sparse(&p);
    const lp_outcome found = result_of((solve_request){&p, .may_presolve = true}).outcome;
    assert_true(found.objective == M * (M + 1.0) / 2 && found.iterations == 0);
    assert_true(result_of((solve_request){&p}).outcome.iterations >= M / 2);
    lp_destroy(&p);
}

TEST(after_a_limit_the_basis_is_one_of_the_original)
{
    lp_problem p = planted_problem(1, 300, 400, MOSTLY_ZERO | WITH_SINGLETONS | WITH_DUPLICATES);
    make_sparse(&p);
    const lp_answer answer = lp_answer_create(&p, &p.memory);
    const lp_outcome stopped = result_of((solve_request){&p, .options.pivot_limit = 20,
                                                         .answer = answer, .may_presolve = true})
                                   .outcome;
    assert_true(stopped.verdict == LP_PIVOT_LIMIT && stopped.iterations == 20 && stopped.has_basis);
    assert_int_equal(count_basic(&p, answer), p.m);
    lp_destroy(&p);
}

RUN(CASE(postsolve_gives_an_optimal_basis), CASE(with_presolve_every_verdict_is_stock_glpks),
    CASE(a_chain_of_equations_takes_no_pivot), CASE(after_a_limit_the_basis_is_one_of_the_original))
