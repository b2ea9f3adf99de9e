/* The barrier method and sifting on dense problems of every shape, against stock GLPK. The simplex
 * would mend any fault of the interior-point steps, so the pivots that they save are tested too. */
#include "solve/tableau/tableau.h"
#include "tests/problems.h"
#include "tests/solve/staged.h"
#include "tests/testing.h"

enum { WITH_TWINS = 1, WITH_SINGLETONS = 2, DEGENERATE = 4, IN_UNITS = 8, FEATURES = 16 };

static double signed_draw(uint64_t *random)
{
    return 2 * next_uniform(random) - 1;
}

static void fill_matrix(lp_problem *p, uint64_t *random, int features)
{
    for (int64_t i = 0; i < p->m; i++) {
        double *row = p->dense + i * p->ld;
        for (int64_t j = 0; j < p->n; j++)
            row[j] = features & WITH_SINGLETONS && j % 4 == 3 ? (j / 4 % p->m == i) * -2.5
                     : features & WITH_TWINS && j % 4 == 1    ? -row[j - 1]
                                                              : pick(random, -50, 50);
    }
}

/* Bounds of any kind that hold the value. Returns a multiplier that they allow. */
static double bound_around(double value, double *lower, double *upper, uint64_t *random,
                           bool is_tight)
{
    const int kind = pick(random, 0, 19);
    *lower = kind < 10 || kind > 15 ? value - (is_tight ? 0 : pick(random, 1, 9)) : -INFINITY;
    *upper = kind > 10 ? value + (is_tight ? 0 : pick(random, 1, 9)) : INFINITY;
    return kind == 10  ? 0
           : kind < 10 ? next_uniform(random)
           : kind > 15 ? signed_draw(random)
                       : -next_uniform(random);
}

static void change_units(lp_problem *p, uint64_t *random)
{
    for (int64_t i = 0; i < p->m; i++) {
        const double unit = ldexp(1, pick(random, -12, 12));
        p->row_lower[i] *= unit;
        p->row_upper[i] *= unit;
        for (int64_t j = 0; j < p->n; j++)
            p->dense[i * p->ld + j] *= unit;
    }
}

/* Planted around a primal and a dual point, so it has an optimum. */
static lp_problem dense_problem(uint64_t seed, int m, int n, int features)
{
    lp_problem p;
    uint64_t random = seed;
    OK(lp_create(&p, m, n, &error));
    OK(lp_make_dense(&p, &error));
    fill_matrix(&p, &random, features);
    double *x = ARENA_NEW(&p.memory, double, n);
    for (int j = 0; j < n; j++) {
        x[j] = pick(&random, -3, 3);
        p.cost[j] =
            bound_around(x[j], &p.lower[j], &p.upper[j], &random, features & DEGENERATE && j % 8);
    }
    for (int i = 0; i < m; i++) {
        const double *row = p.dense + i * p.ld;
        double activity = 0;
        for (int j = 0; j < n; j++)
            activity += row[j] * x[j];
        const double y = bound_around(activity, &p.row_lower[i], &p.row_upper[i], &random,
                                      features & DEGENERATE && i % 2);
        for (int j = 0; j < n; j++)
            p.cost[j] += y * row[j] / 50;
    }
    p.maximize = seed % 2;
    for (int j = 0; p.maximize && j < n; j++)
        p.cost[j] = -p.cost[j];
    return p;
}

static const int shapes[][2] = {{300, 37}, {37, 300}, {101, 99}};

TEST(the_steps_save_most_pivots_with_every_kernel_set)
{
    static const char *const kernel_sets[] = {"portable", "avx2", "avx512"};
    for (int set = 0; set < COUNT(kernel_sets); set++) {
        bu_basis *probe;
        const bu_options wanted = {.size = sizeof wanted,
                                   .device = "cpu",
                                   .kernels = kernel_sets[set],
                                   .threads = 1 + set % 2};
        if (bu_create(1, &wanted, &probe, &error) != BU_OK)
            continue;
        bu_destroy(probe);
        for (int shape = 0; shape < COUNT(shapes); shape++) {
            int64_t after_steps = 0, alone = 0;
            for (int features = 0; features < FEATURES; features++) {
                const uint64_t seed = (uint64_t)set * 100 + (uint64_t)(features / 2 + shape);
                lp_problem p = dense_problem(seed, shapes[shape][0], shapes[shape][1], features);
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

TEST(problems_with_no_optimum_get_their_verdict)
{
    int seen[LP_VERDICTS] = {0};
    for (uint64_t seed = 0; seed < 60; seed++) {
        const int *shape = shapes[seed % COUNT(shapes)];
        lp_problem p = dense_problem(seed, shape[0], shape[1], (int)seed % IN_UNITS);
        uint64_t random = seed;
        for (int64_t j = 0; j < p.n; j++)
            p.cost[j] = pick(&random, -9, 9);
        for (int64_t i = 0; seed % 2 && i < p.m; i++) {
            const double shift = pick(&random, -900, 900);
            p.row_lower[i] += shift;
            p.row_upper[i] += shift;
        }
        const short_text what = format_short("seed %lu", seed);
        seen[require_stock_answer(barrier_solve, &p, (lp_options){0}, what.text).verdict]++;
        require_stock_answer(sifting_solve, &p, (lp_options){0}, what.text);
        lp_destroy(&p);
    }
    assert_true(seen[LP_INFEASIBLE] >= 5 && seen[LP_UNBOUNDED] >= 5);
}

TEST(the_threads_change_nothing)
{
    lp_problem p = dense_problem(1, 1500, 120, WITH_TWINS);
    lp_outcome found[2];
    for (int k = 0; k < COUNT(found); k++)
        found[k] = solved_by(barrier_solve, &p, (lp_options){.basis.threads = 1 + 2 * k});
    assert_true(found[0].barrier_steps > 0 && found[0].barrier_steps == found[1].barrier_steps);
    CLOSE(found[0].objective, found[1].objective, 0);
    lp_destroy(&p);
}

TEST(limits_hold_over_all_stages)
{
    lp_problem p = dense_problem(2, 300, 200, 0);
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
        lp_options options = {.basis.device = "cpu"};
        solve_method method = SOLVE_AUTO;
        short_text reason;
        lp_outcome found;
        OK(choose_method(&p, &options, &method, &reason, &error));
        OK(solve_by(&method, &p, &options, &found, &error));
        assert_int_equal(method, cases[k].method);
        CLOSE(found.objective, solved_by(tableau_solve, &p, options).objective, 1e-12);
        lp_destroy(&p);
    }
}

RUN(CASE(the_steps_save_most_pivots_with_every_kernel_set),
    CASE(problems_with_no_optimum_get_their_verdict), CASE(the_threads_change_nothing),
    CASE(limits_hold_over_all_stages),
    CASE(auto_sifts_where_few_columns_are_basic_and_takes_the_barrier_where_many_are))
