/* No wrong verdict: awkward problems against rational arithmetic.
 * BU_TEST_CASES sets the number of problems, and BU_TEST_SEED the first seed. */
#include "glpk-patch/adapter.h"
#include "lp/edit.h"
#include "rsm/minimal.h"
#include "solve/driver/warm.h"
#include "tests/awkward.h"
#include "tests/problems.h"
#include "tests/solve/staged.h"
#include "tests/testing.h"

/* A way to solve the request's problem, whose values it leaves in the answer. */
typedef lp_outcome way_fn(solve_request request);

typedef struct tally {
    int64_t results[JUDGEMENTS], verdicts[LP_VERDICTS], extended;
} tally;

static lp_outcome minimal_way(solve_request request)
{
    return solved_by(minimal_solve, request.problem, request.options);
}

static lp_outcome as_asked(solve_request request)
{
    return result_of(request).outcome;
}

typedef struct way {
    const char *name;
    way_fn *solve;
    solve_method method;
} way;

static void try_solver(way by, int64_t seed, awkward posed, const lp_problem *p, exact_answer right,
                       tally *all)
{
    static const char *const schemes[] = {"active", "ele-pro",       "delayed", "adaptive",
                                          "eta",    "bartels-golub", "schur"};
    double values[EXACT_MOST], duals[EXACT_MOST], ray[EXACT_MOST];
    lp_basis_status basis[2 * EXACT_MOST];
    const bool is_minimal = by.solve == minimal_way,
               has_scheme = by.method == SOLVE_REVISED || seed % 3 == 0;
    const lp_outcome ours = by.solve((solve_request){
        p,
        by.method,
        {.basis = {.scheme = has_scheme ? schemes[seed / 2 % COUNT(schemes)] : NULL, .threads = 1}},
        .answer = {values, duals, ray, basis}});
    const judgement found = awkward_judge(posed, right, &ours, is_minimal ? NULL : values);
    all->results[found]++;
    all->verdicts[ours.verdict]++;
    all->extended += ours.extended_pivots > 0;
    if (found == WRONG || (found == GAVE_UP && !is_minimal))
        print_message("seed %ld, %s: %s %.15g with proof %s, and exactly %s %.15g\n", (long)seed,
                      posed.family, lp_verdict_names[ours.verdict], ours.objective,
                      lp_grade_names[ours.proof.grade], lp_verdict_names[right.verdict],
                      right.objective);
}

static void report(const char *method, const tally *all)
{
    print_message("%s: %ld right, %ld optimal within tolerance, %ld failed, %ld wrong; %ld took "
                  "extended pivots\n",
                  method, (long)all->results[RIGHT], (long)all->results[TOLERATED],
                  (long)all->results[GAVE_UP], (long)all->results[WRONG], (long)all->extended);
}

/* With empty rows and columns, which leave the optimum as it is. */
static lp_problem padded(const lp_problem *p, int64_t more_rows, int64_t more_columns)
{
    lp_problem whole;
    int64_t rows[EXACT_MOST];
    double values[EXACT_MOST];
    OK(lp_create(&whole, p->m + more_rows, p->n + more_columns, &error));
    OK(lp_make_dense(&whole, &error));
    whole.maximize = p->maximize;
    whole.offset = p->offset;
    for (int64_t j = 0; j < p->n; j++) {
        for (int64_t t = 0, count = lp_column(p, j, rows, values); t < count; t++)
            whole.dense[rows[t] * whole.ld + j] = values[t];
        whole.cost[j] = p->cost[j];
        whole.lower[j] = p->lower[j];
        whole.upper[j] = p->upper[j];
    }
    memcpy(whole.row_lower, p->row_lower, (size_t)p->m * sizeof *p->row_lower);
    memcpy(whole.row_upper, p->row_upper, (size_t)p->m * sizeof *p->row_upper);
    for (int64_t j = p->n; j < whole.n; j++)
        whole.cost[j] = p->maximize ? -1 : 1;
    return whole;
}

/* Many small blocks make it sparse. */
static lp_problem with_ballast(const lp_problem *p)
{
    enum { BALLAST = 120 };
    lp_problem whole = padded(p, BALLAST, BALLAST);
    for (int64_t k = 0; k < BALLAST; k++) {
        whole.dense[(p->m + k) * whole.ld + p->n + k] = 2;
        whole.dense[(p->m + (k ^ 1)) * whole.ld + p->n + k] = 1;
        whole.row_upper[p->m + k] = 3;
    }
    make_sparse(&whole);
    return whole;
}

/* Destroys `whole`. */
static lp_outcome solve_within(lp_problem whole, solve_request request)
{
    solve_request of_whole = request;
    of_whole.problem = &whole;
    of_whole.answer = lp_answer_create(&whole, &whole.memory);
    const lp_outcome outcome = as_asked(of_whole);
    memcpy(request.answer.values, of_whole.answer.values,
           (size_t)request.problem->n * sizeof(double));
    lp_destroy(&whole);
    return outcome;
}

static lp_outcome in_sparse_problem(solve_request request)
{
    if (request.method == SOLVE_REVISED)
        request.options.basis.scheme = "adaptive";
    return solve_within(with_ballast(request.problem), request);
}

static lp_outcome presolved(solve_request request)
{
    request.options.basis.scheme = NULL;
    request.may_presolve = true;
    return solve_within(with_ballast(request.problem), request);
}

static lp_outcome in_long_problem(solve_request request)
{
    const lp_problem *p = request.problem;
    const bool is_tall = p->start;
    return solve_within(padded(p, is_tall ? 100 * p->n : 0, is_tall ? 0 : 100 * p->m), request);
}

/* It borrows p's arrays. */
static lp_problem block_of(const lp_problem *p, int64_t top, int64_t m, int64_t left, int64_t n)
{
    lp_problem block = *p;
    block.memory = (arena){0};
    block.borrows_dense = true;
    block.m = m;
    block.n = n;
    block.dense += top * p->ld + left;
    block.row_lower += top;
    block.row_upper += top;
    block.cost += left;
    block.lower += left;
    block.upper += left;
    return block;
}

/* Grows the problem from nothing, by halves of its columns and its rows, and solves it each time.
 */
static lp_outcome grown(solve_request request)
{
    const lp_problem *p = request.problem;
    solve_result found;
    lp_problem whole = padded(p, 0, 0), part;
    warm_start warm, fresh;
    OK(lp_create(&part, 0, 0, &error));
    OK(lp_make_dense(&part, &error));
    part.maximize = p->maximize;
    part.offset = p->offset;
    assert_true(warm_create(&warm, &part));
    for (int step = 0; step < 4; step++) {
        const reshaping change = {part.m, part.n, .of_rows = step % 2};
        const int64_t m = step < 1 ? 0 : step < 3 ? p->m / 2 : p->m, n = step < 2 ? p->n / 2 : p->n;
        lp_problem more = change.of_rows ? block_of(&whole, part.m, m - part.m, 0, n)
                                         : block_of(&whole, 0, m, part.n, n - part.n);
        OK(lp_append(&part, change.of_rows, &more, &error));
        assert_true(warm_create(&fresh, &part));
        warm_follow(&warm, &part, change, &fresh);
        lp_destroy(&more);
        const solve_request of_part = {&part, step == 3 && p->start ? SOLVE_SIFTING : SOLVE_AUTO,
                                       request.options};
        OK(warm_solve(&warm, of_part, &found, &error));
    }
    memcpy(request.answer.values, warm.answer.values, (size_t)p->n * sizeof(double));
    warm_free(&warm);
    lp_destroy(&part);
    lp_destroy(&whole);
    return found.outcome;
}

/* From a basis that is drawn with the costs as the seed. */
static lp_outcome from_random_basis(solve_request request)
{
    lp_problem p = padded(request.problem, 0, 0);
    uint64_t seed = (uint64_t)(p.m * EXACT_MOST + p.n);
    for (int64_t j = 0; j < p.n; j++)
        seed += (uint64_t)(1e6 * fabs(frexp(p.cost[j], &(int){0})));
    request.start = random_basis(&p, seed);
    const lp_outcome outcome = as_asked(request);
    lp_destroy(&p);
    return outcome;
}

enum { SPARSE = 4, SAMPLED = 6, WARM };
static const way methods[] = {{"revised", as_asked, SOLVE_REVISED},
                              {"tableau", as_asked, SOLVE_TABLEAU},
                              {"barrier", as_asked, SOLVE_BARRIER},
                              {"sifting", as_asked, SOLVE_SIFTING},
                              [SPARSE] = {"sparse revised", in_sparse_problem, SOLVE_REVISED},
                              {"sparse barrier", in_sparse_problem, SOLVE_BARRIER},

                              [SAMPLED] = {"sampled barrier", in_long_problem, SOLVE_BARRIER},
                              [WARM] = {"warm", grown},
                              {"any start", from_random_basis},
                              {"presolved", presolved}};

TEST(awkward_problems_get_the_exact_answer)
{
    const int64_t cases = setting("BU_TEST_CASES", 1500), first = setting("BU_TEST_SEED", 0);
    tally general[COUNT(methods)] = {0}, minimal = {0};
    for (int64_t seed = first; seed < first + cases; seed++) {
        const awkward posed = awkward_problem((uint64_t)seed);
        const exact_answer right = exact_solve(posed.problem);
        lp_problem p = exact_rounded(posed.problem);
        if (minimal_accepts(&p, NULL) == BU_OK)
            try_solver((way){"minimal", minimal_way}, seed, posed, &p, right, &minimal);
        if (seed % 2)
            make_sparse(&p);
        for (int k = 0; k < COUNT(methods); k++)
            try_solver(methods[k], seed, posed, &p, right, &general[k]);
        lp_destroy(&p);
        exact_free(posed.problem);
    }
    for (int k = 0; k < COUNT(methods); k++)
        report(methods[k].name, &general[k]);
    report("minimal", &minimal);
    assert_int_equal(minimal.results[WRONG], 0);
    for (const tally *all = general; all < general + COUNT(general); all++) {
        assert_int_equal(all->results[WRONG], 0);
        assert_true(all->results[GAVE_UP] <= cases / 500);
        for (lp_verdict verdict = LP_OPTIMAL; verdict <= LP_UNBOUNDED; verdict++)
            assert_true(all->verdicts[verdict] >= cases / 50);
    }
}

static void require_right(way by, int64_t seed)
{
    const awkward posed = awkward_problem((uint64_t)seed);
    lp_problem p = exact_rounded(posed.problem);
    tally found = {0};
    if (seed % 2)
        make_sparse(&p);
    try_solver(by, seed, posed, &p, exact_solve(posed.problem), &found);
    assert_int_equal(found.results[RIGHT], 1);
    lp_destroy(&p);
    exact_free(posed.problem);
}

TEST(a_cost_that_a_basic_singleton_cancels_draws_no_column_to_a_far_bound)
{
    require_right(methods[WARM], 3171);
}

TEST(a_tie_that_the_rows_need_may_stay_at_its_far_bound)
{
    static const int64_t seeds[] = {4859, 5205, 8454};
    for (int k = 0; k < COUNT(seeds); k++)
        require_right(methods[SPARSE], seeds[k]);
}

TEST(no_start_passes_for_optimal_by_a_rounding_of_a_big_m)
{
    static const int64_t seeds[] = {25367, 27820, 28077};
    for (int k = 0; k < COUNT(seeds); k++)
        require_right(methods[SAMPLED], seeds[k]);
}

static void require_right_from_random_basis(uint64_t seed)
{
    const awkward posed = awkward_problem(seed);
    lp_problem p = exact_rounded(posed.problem);
    const lp_answer answer = lp_answer_create(&p, &p.memory);
    const lp_outcome ours = as_asked(
        (solve_request){&p, SOLVE_REVISED, .start = random_basis(&p, seed), .answer = answer});
    assert_int_equal(awkward_judge(posed, exact_solve(posed.problem), &ours, answer.values), RIGHT);
    lp_destroy(&p);
    exact_free(posed.problem);
}

TEST(a_rounding_in_another_row_does_not_end_the_repair_of_a_seeming_tail)
{
    require_right_from_random_basis(3406);
    require_right_from_random_basis(34708);
}

TEST(the_extended_simplex_outlasts_the_growth_of_its_shifted_costs)
{
    require_right_from_random_basis(625);
    require_right_from_random_basis(1534);
}

TEST(huge_duals_do_not_excuse_a_real_gain)
{
    const awkward posed = awkward_problem(22487);
    lp_problem p = exact_rounded(posed.problem);
    tally all = {0};
    make_sparse(&p);
    for (int k = 0; k < COUNT(methods); k++)
        try_solver(methods[k], 22487, posed, &p, exact_solve(posed.problem), &all);
    assert_int_equal(all.results[WRONG], 0);
    lp_destroy(&p);
    exact_free(posed.problem);
}

/* Such problems may fail, and their values overflow on the way. */
TEST(entries_near_the_ends_of_the_range_get_no_wrong_strict_verdict)
{
    int64_t strict = 0, solves = 0;
    for (uint64_t seed = 0; seed < (uint64_t)setting("BU_TEST_CASES", 1000) / 4; seed++) {
        uint64_t random = seed;
        lp_problem p;
        const int m = pick(&random, 2, 5), n = pick(&random, 2, 5);
        OK(lp_create(&p, m, n, &error));
        OK(lp_make_dense(&p, &error));
        p.tolerance = 0;
        for (int i = 0; i <= m; i++) {
            for (int j = 0; j < n + (i < m); j++) {
                double *number = i == m   ? &p.cost[j]
                                 : j == n ? &p.row_upper[i]
                                          : &p.dense[i * p.ld + j];
                *number = pick(&random, -3, 3);
                *number *= pick(&random, 0, 4) ? 1 : seed % 2 ? 1e200 : 1e-200;
            }
        }
        for (int j = 0; j < n; j++)
            p.upper[j] = pick(&random, 0, 1) ? 1 : INFINITY;
        exact_problem *exact = exact_of(&p);
        const lp_verdict right = exact_solve(exact).verdict;
        for (solve_method by = SOLVE_REVISED; by < SOLVE_METHODS; by++, solves++) {
            const lp_outcome ours = as_asked((solve_request){&p, by, .options.pivot_limit = 500});
            strict += ours.proof.grade == LP_STRICTLY;
            if (ours.proof.grade == LP_STRICTLY)
                assert_int_equal(ours.verdict, right);
        }
        exact_free(exact);
        lp_destroy(&p);
    }
    assert_true(strict > solves / 2);
}

TEST(the_exact_solver_agrees_with_stock_glpk_on_plain_problems)
{
    for (uint64_t seed = 0; seed < 600; seed += 2) {
        lp_problem p = random_problem(seed, 10);
        p.maximize = false;
        p.offset = 0;
        exact_problem *exact = exact_of(&p);
        const exact_answer right = exact_solve(exact);
        const lp_outcome stock = solved_by(glpk_solve, &p, (lp_options){0});
        assert_int_equal(right.verdict, stock.verdict);
        if (right.verdict == LP_OPTIMAL)
            CLOSE(right.objective, stock.objective, 1e-9);
        exact_free(exact);
        lp_destroy(&p);
    }
}

RUN(CASE(the_exact_solver_agrees_with_stock_glpk_on_plain_problems),
    CASE(a_cost_that_a_basic_singleton_cancels_draws_no_column_to_a_far_bound),
    CASE(a_tie_that_the_rows_need_may_stay_at_its_far_bound),
    CASE(no_start_passes_for_optimal_by_a_rounding_of_a_big_m),
    CASE(a_rounding_in_another_row_does_not_end_the_repair_of_a_seeming_tail),
    CASE(the_extended_simplex_outlasts_the_growth_of_its_shifted_costs),
    CASE(entries_near_the_ends_of_the_range_get_no_wrong_strict_verdict),
    CASE(huge_duals_do_not_excuse_a_real_gain), CASE(awkward_problems_get_the_exact_answer))
