/* The methods on problems that are sparse enough for listed pivots and sparse lines, against stock
 * GLPK. A later round would mend most faults of either, so the pivots are counted too. */
#include "solve/barrier/normal.h"
#include "solve/driver/warm.h"
#include "tests/planted.h"
#include "tests/problems.h"
#include "tests/solve/staged.h"

static const int shapes[][2] = {{700, 250}, {300, 500}, {400, 400}};

static lp_problem sparse_problem(uint64_t seed)
{
    const int *shape = shapes[seed % COUNT(shapes)];
    return planted_problem(seed, shape[0], shape[1], MOSTLY_ZERO | (int)(seed / 2 % MOSTLY_ZERO));
}

/* Only the costs make it infeasible, so that the primal method runs. */
static void start_feasible(lp_problem *p)
{
    for (int64_t j = 0; j < p->n; j++) {
        p->lower[j] = 0;
        p->upper[j] = j % 3 ? INFINITY : 1 + (double)(j % 5);
        p->dense[j] = 1;
    }
    for (int64_t i = 0; i < p->m; i++) {
        p->row_lower[i] = -INFINITY;
        p->row_upper[i] = i ? 20 + (double)(i % 37) : 1e4;
    }
}

/* Only a sparse form has a phase 1, so that is left out of the comparison. */
TEST(listed_pivots_take_the_path_of_dense_ones)
{
    for (lp_pricing pricing = LP_DANTZIG; pricing < LP_PRICINGS; pricing++) {
        int64_t listed = 0, apart = 0;
        for (uint64_t seed = 0; seed < 16; seed++) {
            lp_problem p = sparse_problem(seed);
            if (seed % 2)
                start_feasible(&p);
            make_sparse(&p);
            const lp_options options = {.basis = {.scheme = "adaptive", .threads = 1},
                                        .pricing = pricing};
            require_stock_answer(revised_solve, &p, options, format_short("seed %lu", seed).text);
            const lp_outcome found =
                result_of((solve_request){.problem = &p,
                                          .options = options,
                                          .method = SOLVE_REVISED,
                                          .heuristics_off = 1U << DUAL_PHASE_ONE})
                    .outcome;
            listed += found.iterations;
            apart +=
                labs(found.iterations -
                     solved_by(tableau_solve, &p, (lp_options){.pricing = pricing}).iterations);
            lp_destroy(&p);
        }
        REQUIRE(25 * apart < listed, "%s: %ld apart in %ld", lp_pricing_names[pricing], (long)apart,
                (long)listed);
    }
}

TEST(the_barrier_on_sparse_lines_saves_most_pivots)
{
    int64_t after_steps = 0, alone = 0;
    for (uint64_t seed = 0; seed < 16; seed++) {
        lp_problem p = sparse_problem(seed);
        if (seed % 3 == 0)
            change_units(&p, &(uint64_t){seed});
        make_sparse(&p);
        const lp_outcome found = solved_by(barrier_solve, &p, (lp_options){.basis.threads = 1}),
                         plain = solved_by(tableau_solve, &p, (lp_options){.basis.threads = 1});
        assert_int_equal(found.proof.grade, LP_STRICTLY);
        CLOSE(found.objective, plain.objective, 1e-12);
        after_steps += found.iterations;
        alone += plain.iterations;
        lp_destroy(&p);
    }
    REQUIRE(3 * after_steps < alone, "%ld pivots of %ld", (long)after_steps, (long)alone);
}

static int64_t steps_on(const lp_problem *p, uint32_t heuristics_off)
{
    return result_of((solve_request){
                         .problem = p, .method = SOLVE_BARRIER, .heuristics_off = heuristics_off})
        .outcome.barrier_steps;
}

/* Each starts from the targets of the last direction, which are found again from its dz. */
TEST(further_correctors_save_steps)
{
    int64_t with = 0, without = 0;
    for (uint64_t seed = 0; seed < 16; seed++) {
        lp_problem p = sparse_problem(seed);
        make_sparse(&p);
        with += steps_on(&p, 0);
        without += steps_on(&p, 1U << CORRECTORS);
        lp_destroy(&p);
    }
    REQUIRE(20 * with < 19 * without, "%ld steps of %ld", (long)with, (long)without);
}

enum { SITES = 8, PLACINGS = SITES * SITES };

/* Row `line` of the 2 SITES that go with a placing, or with -1 of those that assign. */
static double *row_of(const lp_problem *p, int placing, int line)
{
    return p->dense + ((placing + 1) * 2 * SITES + line) * p->ld;
}

/* Adams and Johnson's relaxation of quadratic assignment, which is highly degenerate. The sites
 * are a grid of 2 by 4. */
static lp_problem assignment_problem(uint64_t seed)
{
    lp_problem p;
    OK(lp_create(&p, (PLACINGS + 1) * 2L * SITES,
                 PLACINGS + PLACINGS * (SITES - 1L) * (SITES - 1) / 2, &error));
    OK(lp_make_dense(&p, &error));
    for (int64_t i = 0; i < p.m; i++)
        p.row_lower[i] = p.row_upper[i] = i < 2L * SITES;
    for (int a = 0, pair = PLACINGS; a < PLACINGS; a++) {
        for (int line = 0; line < 2 * SITES; line++) {
            const bool is_own = line == a / SITES || line == SITES + a % SITES;
            row_of(&p, is_own ? -1 : a, line)[a] = is_own ? 1 : -1;
        }
        for (int b = 0; b < a; b++) {
            if (a / SITES == b / SITES || a % SITES == b % SITES)
                continue;
            row_of(&p, a, b / SITES)[pair] = row_of(&p, a, SITES + b % SITES)[pair] = 1;
            row_of(&p, b, a / SITES)[pair] = row_of(&p, b, SITES + a % SITES)[pair] = 1;
            uint64_t of_flow = seed + (uint64_t)(a / SITES * SITES + b / SITES);
            p.cost[pair++] =
                pick(&of_flow, 0, 5) * (abs(a % 4 - b % 4) + (a % SITES / 4 != b % SITES / 4));
        }
    }
    make_sparse(&p);
    return p;
}

/* Rounding decides the path. Over OpenBLAS's kernels the share of the pivots is 0.33 to 0.37, and
 * without the pushes of the reduced costs it is about 1. */
TEST(the_pushes_take_a_degenerate_optimum_to_a_vertex_in_few_pivots)
{
    int64_t after_steps = 0, alone = 0;
    for (uint64_t seed = 0; seed < 200; seed += 100) {
        lp_problem p = assignment_problem(seed);
        const lp_outcome found = solved_by(barrier_solve, &p, (lp_options){0}),
                         plain =
                             solved_by(revised_solve, &p, (lp_options){.basis.scheme = "adaptive"});
        CLOSE(found.objective, plain.objective, 1e-12);
        after_steps += found.iterations;
        alone += plain.iterations;
        lp_destroy(&p);
    }
    REQUIRE(2 * after_steps < alone, "%ld pivots of %ld", (long)after_steps, (long)alone);
}

TEST(auto_turns_to_the_barrier_with_or_without_an_optimum)
{
    lp_problem p = planted_problem(2, 500, 12000, MOSTLY_ZERO | WITH_DUPLICATES);
    make_sparse(&p);
    for (int64_t j = 0; j < p.n; j++) /* with more free columns than rows there is no centre */
        p.lower[j] = isinf(p.lower[j]) && isinf(p.upper[j]) ? -9 : p.lower[j];
    const lp_options of_simplex = {.basis.scheme = "adaptive"};
    solve_result found = result_of((solve_request){&p});
    assert_int_equal(found.method, SOLVE_BARRIER);
    assert_int_equal(found.heuristics.uses[TURN_TO_BARRIER], 1);
    CLOSE(found.outcome.objective, solved_by(revised_solve, &p, of_simplex).objective, 1e-12);

    found = result_of((solve_request){&p, .options.pivot_limit = 40});
    assert_true(found.outcome.verdict == LP_PIVOT_LIMIT && !found.outcome.barrier_steps);

    warm_start warm;
    assert_true(warm_create(&warm, &p));
    for (int stops = 1; stops >= 0; stops--) {
        const solve_request request = {
            &p, .options = {.basis.device = "cpu", .time_limit = stops * 1e-9}};
        OK(warm_solve(&warm, request, &found, &error));
        assert_true(warm.has_basis && found.method == (stops ? SOLVE_REVISED : SOLVE_BARRIER));
    }
    warm_free(&warm);

    p.upper[0] = p.upper[1] = INFINITY; /* these duplicates make a ray */
    p.cost[1] = -p.cost[0] - 1;
    found = result_of((solve_request){&p});
    REQUIRE(found.method == SOLVE_BARRIER && found.outcome.barrier_steps > 0, "%s after %ld steps",
            solve_method_names[found.method], (long)found.outcome.barrier_steps);
    assert_int_equal(found.outcome.verdict, LP_UNBOUNDED);
    lp_destroy(&p);
}

/* A few rows and columns that reach everywhere would fill the normal equations. */
static lp_problem with_long_lines(uint64_t seed)
{
    enum { LONG_LINES = 3 };
    lp_problem p = planted_problem(seed, seed % 4 < 2 ? 900 : 1500, 1200, MOSTLY_ZERO);
    for (int64_t i = 0; i < p.m; i++)
        for (int64_t j = 0; j < p.n; j++)
            p.dense[i * p.ld + j] = i < LONG_LINES || j < LONG_LINES || labs(i * p.n / p.m - j) < 3
                                        ? pick(&seed, 1, 5)
                                        : 0;
    for (int64_t j = 0; j < p.n; j++) {
        p.lower[j] = -pick(&seed, 1, 9);
        p.upper[j] = pick(&seed, 1, 9);
    }
    for (int64_t i = 0; i < p.m; i++) {
        p.row_lower[i] = i % 3 ? -INFINITY : 0;
        p.row_upper[i] = i % 3 ? pick(&seed, 1, 9) : 0;
    }
    make_sparse(&p);
    return p;
}

TEST(a_sparse_factor_with_long_lines_set_apart_takes_the_steps_of_a_dense_one)
{
    for (uint64_t seed = 0; seed < 4; seed++) {
        lp_problem p = with_long_lines(seed);
        const solve_result sparse = result_of((solve_request){&p, SOLVE_BARRIER}),
                           dense = result_of((solve_request){
                               &p, SOLVE_BARRIER, .heuristics_off = 1U << SPARSE_CHOLESKY});
        assert_int_equal(sparse.heuristics.uses[SPARSE_CHOLESKY], 1);
        require_stock_outcome(&p, &sparse.outcome, "long lines");
        assert_in_range(sparse.outcome.barrier_steps, 5, dense.outcome.barrier_steps + 2);
        assert_in_range(sparse.outcome.iterations, 0, p.m / 20);
        lp_destroy(&p);
    }
}

TEST(a_product_before_the_first_factorisation_has_every_line)
{
    lp_problem p = sparse_generated(GEN_NETWORK, 300);
    arena memory = {0};
    scaled_model lp;
    normal_system s;
    bu_device *cpu;
    lp_run run = lp_run_start(&(lp_options){0}, &(lp_outcome){0});
    p.threads = 1;
    OK(bu_device_open(&(bu_options){.size = sizeof(bu_options), .device = "cpu"}, &cpu, &error));
    OK(model_create(&lp, &p, NULL, &error));
    const grouping g = group_variables(&lp, &memory);
    OK(normal_create(&s, &lp, &g, (barrier_context){cpu, &run, &(heuristics){0}}, &memory, &error));
    const int64_t last = s.w.count - 1, first_entry = s.w.start[last];
    s.v[last] = 2;
    normal_multiply(&s);
    assert_true(s.sum[s.w.index[first_entry]] == 2 * s.w.entries[first_entry]);
    normal_free(&s);
    arena_free(&memory);
    model_free(&lp);
    cpu->ops->close(cpu);
    lp_destroy(&p);
}

RUN(CASE(a_product_before_the_first_factorisation_has_every_line),
    CASE(a_sparse_factor_with_long_lines_set_apart_takes_the_steps_of_a_dense_one),
    CASE(listed_pivots_take_the_path_of_dense_ones),
    CASE(the_barrier_on_sparse_lines_saves_most_pivots), CASE(further_correctors_save_steps),
    CASE(the_pushes_take_a_degenerate_optimum_to_a_vertex_in_few_pivots),
    CASE(auto_turns_to_the_barrier_with_or_without_an_optimum))
