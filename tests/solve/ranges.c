/* Sensitivity ranges, against GLPK's and against their definition. */
#include "solve/analysis/ranges.h"

#include <glpk.h>

#include "lp/entries.h"
#include "solve/driver/driver.h"
#include "tests/problems.h"
#include "tests/testing.h"

typedef struct analysed {
    lp_answer answer;
    lp_ranges ranges;
    double objective;
} analysed;

static bool analyse(lp_problem *p, analysed *found)
{
    solve_result result;
    const solve_request request = {.problem = p,
                                   .options.basis.device = "cpu",
                                   .answer = found->answer = lp_answer_create(p, &p->memory)};
    OK(solve_lp(&request, &result, &error));
    found->objective = result.outcome.objective;
    if (result.outcome.verdict == LP_OPTIMAL)
        OK(find_ranges(p, found->answer, &request.options, &found->ranges, &p->memory, &error));
    return result.outcome.verdict == LP_OPTIMAL;
}

static void pick_bounds(uint64_t *random, double centre, double unit, double *lower, double *upper)
{
    const int kind = pick(random, 0, 11);
    *lower = kind == 0 ? centre : kind < 3 ? -INFINITY : centre - unit * next_uniform(random);
    *upper = kind == 0               ? centre
             : kind == 2 || kind > 9 ? INFINITY
                                     : centre + unit * next_uniform(random);
}

/* Feasible, badly scaled, and with random reals, so that no vertex is degenerate. */
static lp_problem generic_problem(uint64_t seed)
{
    uint64_t random = seed;
    lp_problem p;
    const int m = pick(&random, 1, 12);
    OK(lp_create(&p, m, m + pick(&random, 2, 10), &error));
    OK(lp_make_dense(&p, &error));
    p.maximize = pick(&random, 0, 1);
    for (int64_t j = 0; j < p.n; j++) {
        p.cost[j] = next_uniform(&random) - 0.5;
        pick_bounds(&random, 0, 1, &p.lower[j], &p.upper[j]);
    }
    for (int64_t i = 0; i < p.m; i++) {
        const double unit = pow(10, pick(&random, -2, 2));
        for (int64_t j = 0; j < p.n; j++)
            if (j == i || pick(&random, 0, 1))
                p.dense[i * p.ld + j] = unit * (next_uniform(&random) - 0.5);
        pick_bounds(&random, unit * 1e-2 * next_uniform(&random), unit, &p.row_lower[i],
                    &p.row_upper[i]);
    }
    if (seed % 2)
        make_sparse(&p);
    return p;
}

static int glpk_type(double lower, double upper)
{
    if (isinf(lower))
        return isinf(upper) ? GLP_FR : GLP_UP;
    return isinf(upper) ? GLP_LO : lower == upper ? GLP_FX : GLP_DB;
}

static glp_prob *solved_by_glpk(const lp_problem *p)
{
    glp_prob *lp = glp_create_prob();
    glp_set_obj_dir(lp, p->maximize ? GLP_MAX : GLP_MIN);
    glp_add_rows(lp, (int)p->m);
    glp_add_cols(lp, (int)p->n);
    for (int i = 0; i < p->m; i++)
        glp_set_row_bnds(lp, i + 1, glpk_type(p->row_lower[i], p->row_upper[i]), p->row_lower[i],
                         p->row_upper[i]);
    for (int j = 0; j < p->n; j++) {
        int rows[16];
        double values[16];
        for (int i = 0; i < p->m; i++) {
            rows[i + 1] = i + 1;
            values[i + 1] = lp_entry(p, i, j);
        }
        glp_set_mat_col(lp, j + 1, (int)p->m, rows, values);
        glp_set_col_bnds(lp, j + 1, glpk_type(p->lower[j], p->upper[j]), p->lower[j], p->upper[j]);
        glp_set_obj_coef(lp, j + 1, p->cost[j]);
    }
    REQUIRE(!glp_simplex(lp, NULL) && glp_get_status(lp) == GLP_OPT && !glp_factorize(lp),
            "GLPK fails");
    return lp;
}

static void require_range(interval ours, interval theirs, const char *what)
{
    const double ends[][2] = {{ours.from, theirs.from}, {ours.to, theirs.to}};
    for (int k = 0; k < 2; k++)
        REQUIRE(fabs(ends[k][1]) >= DBL_MAX ? ends[k][0] * ends[k][1] == INFINITY
                                            : is_close(ends[k][0], ends[k][1], 1e-7),
                "%s: %.12g to %.12g, and by GLPK %.12g to %.12g", what, ours.from, ours.to,
                theirs.from, theirs.to);
}

/* GLPK lets a bound move past the other one. */
static void compare_variable(const lp_problem *p, glp_prob *lp, lp_ranges ours, int v)
{
    const bool is_row = v >= p->n;
    const int own = is_row ? v - (int)p->n + 1 : v + 1, k = is_row ? own : (int)p->m + own,
              status = (is_row ? glp_get_row_stat : glp_get_col_stat)(lp, own);
    const double lower = (is_row ? glp_get_row_lb : glp_get_col_lb)(lp, own),
                 upper = (is_row ? glp_get_row_ub : glp_get_col_ub)(lp, own),
                 value = (is_row ? glp_get_row_prim : glp_get_col_prim)(lp, own);
    interval moves = {value, value}, cost = {-INFINITY, INFINITY};
    if (status != GLP_BS)
        glp_analyze_bound(lp, k, &moves.from, NULL, &moves.to, NULL);
    require_range(ours.lower[v],
                  lower == upper     ? moves
                  : status == GLP_NL ? (interval){moves.from, fmin(moves.to, upper)}
                                     : (interval){-INFINITY, value},
                  "lower");
    require_range(ours.upper[v],
                  lower == upper     ? moves
                  : status == GLP_NU ? (interval){fmax(moves.from, lower), moves.to}
                                     : (interval){value, INFINITY},
                  "upper");
    if (is_row)
        return;
    if (status == GLP_BS)
        glp_analyze_coef(lp, k, &cost.from, NULL, NULL, &cost.to, NULL, NULL);
    else if (status != GLP_NS)
        *((status == GLP_NL) != p->maximize ? &cost.from : &cost.to) =
            p->cost[v] - glp_get_col_dual(lp, own);
    require_range(ours.cost[v], cost, "cost");
}

TEST(the_ranges_are_those_of_glpk)
{
    int compared = 0;
    glp_term_out(GLP_OFF);
    for (uint64_t seed = 0; seed < 300; seed++) {
        lp_problem p = generic_problem(seed);
        analysed found;
        if (analyse(&p, &found)) {
            glp_prob *lp = solved_by_glpk(&p);
            for (int v = 0; v < p.n + p.m; v++)
                compare_variable(&p, lp, found.ranges, v);
            glp_delete_prob(lp);
            compared++;
        }
        lp_destroy(&p);
    }
    assert_true(compared > 100);
}

/* With `number` and `twin` at each end of their range, the optimum has moved at the same rate. */
static void require_linear(lp_problem *p, double objective, double rate, double *number,
                           double *twin, interval range)
{
    const double given = *number,
                 ends[] = {fmax(range.from, given - 64), fmin(range.to, given + 64)};
    for (int k = 0; isfinite(given) && k < 2; k++) {
        *number = *twin = given + 0.999 * (ends[k] - given);
        require_stock_outcome(
            p,
            &(lp_outcome){.verdict = LP_OPTIMAL, .objective = objective + rate * (*number - given)},
            "a problem within the range");
        *number = *twin = given;
    }
}

TEST(the_optimum_is_linear_within_the_ranges_of_a_degenerate_problem)
{
    for (uint64_t seed = 0; seed < 150; seed++) {
        lp_problem p = random_problem(seed, 7);
        analysed found;
        const bool is_optimal = analyse(&p, &found);
        for (int64_t j = 0; is_optimal && j < p.n; j++)
            require_linear(&p, found.objective, found.answer.values[j], &p.cost[j], &p.cost[j],
                           found.ranges.cost[j]);
        for (int64_t i = 0; is_optimal && i < p.m; i++) {
            const double dual = found.answer.duals[i];
            const bool is_equation = p.row_lower[i] == p.row_upper[i];
            require_linear(&p, found.objective, is_equation || (dual > 0) != p.maximize ? dual : 0,
                           &p.row_lower[i], is_equation ? &p.row_upper[i] : &p.row_lower[i],
                           found.ranges.lower[p.n + i]);
        }
        lp_destroy(&p);
    }
}

/* The first column is 0.9 + 0.3 z - 0.1 (3 z), which depends on z only by rounding. */
TEST(rounding_noise_does_not_close_a_range)
{
    lp_problem p = standard_problem(2, 3, (double[]){1, 0.1, -0.3, 0, 1, -3}, (double[]){1, 1},
                                    (double[]){0, 0, 0});
    p.row_lower[0] = p.row_lower[1] = 1;
    analysed found = {.answer = {.values = (double[]){0.9, 1, 0},
                                 .duals = (double[]){0, 0},
                                 .basis_status = (lp_basis_status[]){
                                     LP_BASIC, LP_BASIC, LP_AT_LOWER, LP_AT_LOWER, LP_AT_LOWER}}};
    OK(find_ranges(&p, found.answer, &(lp_options){0}, &found.ranges, &p.memory, &error));
    require_range(found.ranges.cost[0], (interval){-INFINITY, INFINITY}, "the first cost");
    FAILS(find_ranges(&p, found.answer, &(lp_options){.time_limit = 1e-12}, &found.ranges,
                      &p.memory, &error),
          BU_FAILED, "time limit");
    lp_destroy(&p);
}

TEST(a_distant_bound_changes_no_range)
{
    lp_problem p = standard_problem(1, 1, (double[]){2}, (double[]){6}, (double[]){1});
    p.row_lower[0] = -1e25;
    analysed found;
    REQUIRE(analyse(&p, &found), "no optimum");
    found.answer.basis_status[1] = LP_AT_LOWER;
    OK(find_ranges(&p, found.answer, &(lp_options){0}, &found.ranges, &p.memory, &error));
    require_range(found.ranges.upper[1], (interval){0, INFINITY}, "the row");
    lp_destroy(&p);
}

RUN(CASE(a_distant_bound_changes_no_range), CASE(the_ranges_are_those_of_glpk),
    CASE(the_optimum_is_linear_within_the_ranges_of_a_degenerate_problem),
    CASE(rounding_noise_does_not_close_a_range))
