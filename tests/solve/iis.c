/* Irreducible infeasible sets, judged in rational arithmetic. */
#include "solve/analysis/iis.h"

#include "lp/copy.h"
#include "tests/exact.h"
#include "tests/problems.h"
#include "tests/testing.h"

static bool is_feasible(const lp_problem *p, const int8_t *sides)
{
    lp_problem part;
    OK(lp_copy(p, &part, &error));
    OK(lp_make_dense(&part, &error));
    bool crosses = false;
    for (int64_t v = 0; v < p->n + p->m; v++) {
        double *lower = v < p->n ? part.lower + v : part.row_lower + (v - p->n),
               *upper = v < p->n ? part.upper + v : part.row_upper + (v - p->n);
        *lower = sides[v] & IIS_LOWER ? *lower : -INFINITY;
        *upper = sides[v] & IIS_UPPER ? *upper : INFINITY;
        crosses |= *lower > *upper;
    }
    exact_problem *exact = exact_of(&part);
    const bool feasible = !crosses && exact_solve(exact).verdict != LP_INFEASIBLE;
    exact_free(exact);
    lp_destroy(&part);
    return feasible;
}

static void require_irreducible(const lp_problem *p, int8_t *sides, uint64_t seed)
{
    for (int64_t v = 0; v < p->n + p->m; v++) {
        const int8_t own = sides[v];
        for (int side = IIS_LOWER; side <= IIS_UPPER; side++) {
            sides[v] = (int8_t)(own & ~side);
            REQUIRE(sides[v] == own || is_feasible(p, sides),
                    "problem %d does not need variable %d", (int)seed, (int)v);
        }
        sides[v] = own;
    }
}

/* False unless the problem is infeasible. Without its ray, the search starts from all the bounds.
 */
static bool search(lp_problem *p, lp_options limits, bool has_ray, lp_iis *iis)
{
    solve_result result;
    solve_request request = {
        .problem = p, .options.basis.device = "cpu", .answer = lp_answer_create(p, &p->memory)};
    OK(solve_lp(&request, &result, &error));
    if (result.outcome.verdict != LP_INFEASIBLE)
        return false;
    if (!has_ray)
        memset(request.answer.duals, 0, (size_t)p->m * sizeof(double));
    limits.basis = request.options.basis;
    request.options = limits;
    OK(find_iis(&request, iis, &p->memory, &error));
    REQUIRE(!is_feasible(p, iis->sides), "the set is feasible");
    return true;
}

TEST(the_set_is_infeasible_and_needs_each_member)
{
    int searches = 0;
    for (uint64_t seed = 0; seed < (uint64_t)setting("BU_TEST_CASES", 900); seed++) {
        lp_problem p = random_problem(seed, 10);
        if (seed % 41 == 0 && isfinite(p.lower[0]))
            p.upper[0] = p.lower[0] - 1;
        if (seed % 43 == 0 && p.m && isfinite(p.row_lower[0]))
            p.row_upper[0] = p.row_lower[0] - 1;
        lp_iis iis;
        if (search(&p, (lp_options){0}, seed % 3, &iis)) {
            assert_string_equal(iis.doubt, "");
            require_irreducible(&p, iis.sides, seed);
            searches++;
        }
        lp_destroy(&p);
    }
    assert_true(searches > 100);
}

TEST(a_limit_leaves_a_set_that_is_infeasible_and_says_so)
{
    int doubts[2] = {0};
    for (uint64_t seed = 0; seed < 300; seed++) {
        lp_problem p = random_problem(seed / 2, 10);
        const lp_options limits[] = {{.pivot_limit = 2}, {.time_limit = 1e-12}};
        lp_iis iis;
        if (search(&p, limits[seed % 2], false, &iis)) {
            if (*iis.doubt)
                doubts[seed % 2] += strstr(iis.doubt, seed % 2 ? "time limit" : "pivots") != NULL;
            else
                require_irreducible(&p, iis.sides, seed);
        }
        lp_destroy(&p);
    }
    assert_true(doubts[0] > 5 && doubts[1] > 5);
}

RUN(CASE(the_set_is_infeasible_and_needs_each_member),
    CASE(a_limit_leaves_a_set_that_is_infeasible_and_says_so))
