/* A model through random changes, against stock GLPK on a plain copy that has had the same. */
#include "solve/api/api.h"
#include "tests/planted.h"
#include "tests/problems.h"
#include "tests/testing.h"

enum { SIDE = 70 };

/* Some rows and columns of a planted problem. */
typedef struct selection {
    lp_problem pool;
    int64_t count[2], line[2][SIDE]; /* of the columns, and of the rows */
    bu_model *model;
    uint64_t random;
    solve_result last;
} selection;

/* The lines from `first` on, as a problem that is held dense. */
static lp_problem part_of(const selection *s, int64_t first_row, int64_t first_column)
{
    const lp_problem *pool = &s->pool;
    const int64_t *columns = s->line[0] + first_column, *rows = s->line[1] + first_row;
    lp_problem p;
    OK(lp_create(&p, s->count[1] - first_row, s->count[0] - first_column, &error));
    OK(lp_make_dense(&p, &error));
    p.maximize = pool->maximize;
    for (int64_t j = 0; j < p.n; j++) {
        p.cost[j] = pool->cost[columns[j]];
        p.lower[j] = pool->lower[columns[j]];
        p.upper[j] = pool->upper[columns[j]];
    }
    for (int64_t i = 0; i < p.m; i++) {
        p.row_lower[i] = pool->row_lower[rows[i]];
        p.row_upper[i] = pool->row_upper[rows[i]];
        for (int64_t j = 0; j < p.n; j++)
            p.dense[i * p.ld + j] = pool->dense[rows[i] * pool->ld + columns[j]];
    }
    return p;
}

/* By rows or by columns, and dense or compressed. The latter has each entry in two halves. */
static bu_lp as_given(lp_problem *p, int layout)
{
    const bool by_columns = layout % 2, is_compressed = layout / 2;
    const int64_t lines = by_columns ? p->n : p->m, length = by_columns ? p->m : p->n;
    double *a = ARENA_NEW(&p->memory, double, 2 * p->m * p->n);
    int64_t *start = ARENA_NEW(&p->memory, int64_t, lines + 1),
            *index = ARENA_NEW(&p->memory, int64_t, 2 * p->m * p->n), count = 0;
    for (int64_t k = 0; k < lines; start[++k] = count) {
        for (int64_t t = 0; t < (1 + is_compressed) * length; t++) {
            const int64_t at = index[count] = t % length;
            a[count++] =
                p->dense[by_columns ? at * p->ld + k : k * p->ld + at] / (1 + is_compressed);
        }
    }
    return (bu_lp){sizeof(bu_lp),
                   p->m,
                   p->n,
                   a,
                   p->cost,
                   p->row_lower,
                   p->row_upper,
                   p->lower,
                   p->upper,
                   p->maximize,
                   .by_columns = by_columns,
                   .start = is_compressed ? start : NULL,
                   .index = index};
}

/* Bounds around zero keep most selections feasible and bounded. */
static void begin(selection *s, uint64_t seed, int rows, int columns)
{
    *s = (selection){.pool = planted_problem(seed, SIDE, SIDE, seed % 4 == 3 ? MOSTLY_ZERO : 0),
                     .count = {columns, rows},
                     .random = seed};
    for (int k = 0; k < SIDE; k++) {
        s->line[0][k] = s->line[1][k] = k;
        s->pool.lower[k] = k % 23 == 9 ? -INFINITY : -(double)(k % 3);
        s->pool.upper[k] = pick(&s->random, 1, 9);
        s->pool.row_lower[k] = k % 2 ? -INFINITY : -(double)pick(&s->random, 0, 90);
        s->pool.row_upper[k] = pick(&s->random, 0, 90);
    }
    lp_problem first = part_of(s, 0, 0);
    const bu_lp lp = as_given(&first, (int)(seed / 4 % 4));
    OK(bu_model_create(&lp, &s->model, &error));
    lp_destroy(&first);
}

static void end(selection *s)
{
    bu_model_destroy(s->model);
    lp_destroy(&s->pool);
}

static void add(selection *s, bool of_rows, int most)
{
    const int64_t m = s->count[1], n = s->count[0];
    s->count[of_rows] = min64(SIDE, s->count[of_rows] + pick(&s->random, 1, most));
    lp_problem more = part_of(s, of_rows ? m : 0, of_rows ? 0 : n);
    const bu_lp lp = as_given(&more, pick(&s->random, 0, 3));
    OK((of_rows ? bu_model_add_rows : bu_model_add_columns)(s->model, &lp, &error));
    lp_destroy(&more);
}

/* The line goes back to the pool. */
static void drop(selection *s, bool of_rows, int64_t at)
{
    int64_t *lines = s->line[of_rows];
    const int64_t gone = lines[at];
    OK((of_rows ? bu_model_delete_rows : bu_model_delete_columns)(s->model, 2, (int64_t[]){at, at},
                                                                  &error));
    memmove(lines + at, lines + at + 1, (size_t)(SIDE - 1 - at) * sizeof *lines);
    lines[SIDE - 1] = gone;
    s->count[of_rows]--;
}

static void change_number(selection *s, bool of_rows, int64_t at)
{
    const int64_t k = s->line[of_rows][at];
    const bu_lp_vector which = of_rows ? BU_ROW_UPPER : pick(&s->random, 0, 1) ? BU_COST : BU_UPPER;
    double *number = &(of_rows            ? s->pool.row_upper
                       : which == BU_COST ? s->pool.cost
                                          : s->pool.upper)[k];
    *number = which == BU_COST ? pick(&s->random, -9, 9) : pick(&s->random, -1, 30);
    OK(bu_model_set(s->model, which, 1, &at, number, &error));
}

/* A gentle change deletes only what leaves the basis whole. */
static void change(selection *s, bool is_gentle)
{
    const int kind = pick(&s->random, 0, 2);
    const bool of_rows = pick(&s->random, 0, 1);
    const int64_t at = pick(&s->random, 0, (int)max64(s->count[of_rows] - 1, 0));
    int8_t basis[2][SIDE];
    if (kind == 0 || !s->count[of_rows])
        add(s, of_rows, is_gentle ? 3 : 6);
    else if (kind == 1)
        change_number(s, of_rows, at);
    else if (!is_gentle || (bu_model_get_basis(s->model, basis[0], basis[1], NULL) == BU_OK &&
                            (basis[of_rows][at] == BU_BASIC) == of_rows))
        drop(s, of_rows, at);
}

static lp_outcome require_answer(selection *s, solve_method method, const char *scheme,
                                 const char *what)
{
    lp_problem plain = part_of(s, 0, 0);
    const solve_request asked = {.problem = &s->model->problem,
                                 .method = method,
                                 .options.basis = {.scheme = scheme, .device = "cpu"}};
    OK(warm_solve(&s->model->warm, asked, &s->last, &error));
    require_stock_outcome(&plain, &s->last.outcome, what);
    lp_destroy(&plain);
    return s->last.outcome;
}

TEST(any_series_of_changes_gets_glpks_answers)
{
    int seen[LP_VERDICTS] = {0};
    for (uint64_t seed = 0; seed < 160; seed++) {
        selection s;
        begin(&s, seed, (int)(seed % 13), 1 + (int)(seed % 11));
        for (int round = 0; round < 40; round++) {
            for (int k = pick(&s.random, 1, 3); k > 0; k--)
                change(&s, false);
            const solve_method method = (seed + (round % 10 == 9)) % SOLVE_METHODS;
            if (s.count[0])
                seen[require_answer(&s, method, NULL,
                                    format_short("seed %lu, round %d", seed, round).text)
                         .verdict]++;
        }
        end(&s);
    }
    assert_true(seen[LP_OPTIMAL] > 2000 && seen[LP_INFEASIBLE] > 100 && seen[LP_UNBOUNDED] > 10);
}

/* Refinement would find a wrong entry of the tableau out, and have it rebuilt. */
TEST(the_tableau_outlasts_new_and_idle_lines)
{
    for (uint64_t seed = 0; seed < 24; seed++) {
        selection s;
        begin(&s, seed, seed % 3 ? 20 : 50, seed % 3 == 1 ? 50 : 20);
        const bool was_sparse = s.model->problem.start;
        for (int round = 0; round < 40 && was_sparse == !s.model->problem.dense; round++) {
            const short_text what = format_short("seed %lu, round %d", seed, round);
            const lp_outcome found = require_answer(&s, SOLVE_TABLEAU, NULL, what.text);
            REQUIRE(!found.stats.loads && !found.extended_pivots, "%s has rebuilt", what.text);
            for (int k = pick(&s.random, 1, 3); k > 0; k--)
                change(&s, true);
        }
        end(&s);
    }
}

TEST(factors_outlast_new_columns_and_numbers)
{
    static const char *const schemes[] = {"forrest-tomlin", "delayed", "lu-dense"};
    for (uint64_t seed = 0; seed < 12; seed++) {
        selection s;
        begin(&s, 2 * seed, 30, 30);
        int64_t updates = 0;
        for (int round = 0; round < 20; round++) {
            const lp_outcome found =
                require_answer(&s, SOLVE_REVISED, schemes[seed % 3], "a round");
            assert_true(found.stats.updates >=
                        max64(updates, 1)); /* a new basis would count anew */
            updates = found.stats.updates;
            add(&s, false, 2);
            change_number(&s, round % 2, round);
        }
        end(&s);
    }
}

static bu_solution solved(bu_model *model)
{
    bu_solution found = {.size = sizeof found};
    OK(bu_model_solve(model, NULL, &found, &error));
    return found;
}

TEST(a_refused_change_leaves_the_model_as_it_was)
{
    selection s;
    begin(&s, 0, 3, 2);
    bu_model *model = s.model;
    const double optimum = solved(model).objective, ones[] = {1, 1, 1}, bad[] = {-99, NAN, 1};
    FAILS(bu_model_set(model, BU_COST, 2, NULL, bad, &error), BU_INVALID, "cost[1] is nan");
    FAILS(bu_model_set(model, BU_UPPER, 1, NULL, (double[]){-INFINITY}, &error), BU_INVALID,
          "upper[0]");
    FAILS(bu_model_set(model, BU_COST, 2, (int64_t[]){0, 2}, (double[]){-99, 1}, &error),
          BU_INVALID, "no column 2");
    FAILS(bu_model_set(model, 7, 1, NULL, ones, &error), BU_INVALID, "no vector 7");
    FAILS(bu_model_delete_rows(model, 2, (int64_t[]){0, -1}, &error), BU_INVALID, "no row -1");
    FAILS(bu_model_add_rows(model, &(bu_lp){sizeof(bu_lp), 1, 3, ones}, &error), BU_INVALID,
          "3 entries");
    FAILS(bu_model_add_rows(model, &(bu_lp){sizeof(bu_lp), 1, 2, bad}, &error), BU_INVALID, "a[1]");
    FAILS(bu_model_add_columns(model, &(bu_lp){sizeof(bu_lp), 3, 1, ones}, &error), BU_INVALID,
          "`cost`");
    bu_lp compressed = {
        sizeof(bu_lp), 1, 2, ones, .start = (int64_t[]){0, 2}, .index = (int64_t[]){0, 2}};
    FAILS(bu_model_add_rows(model, &compressed, &error), BU_INVALID, "index[1] is 2");
    compressed.start = (int64_t[]){0, -1};
    FAILS(bu_model_add_rows(model, &compressed, &error), BU_INVALID, "start[1]");
    FAILS(bu_model_set_basis(model, (int8_t[]){2, 2}, (int8_t[]){0, 3, 0}, &error), BU_INVALID,
          "row 1");
    const bu_solution again = solved(model);
    assert_true(again.objective == optimum && again.iterations == 0);
    assert_true(bu_model_rows(model) == 3 && bu_model_columns(model) == 2);
    end(&s);
}

TEST(a_batch_gets_each_answer_whatever_the_threads)
{
    enum { COUNT_OF = 90, M = 25, N = 30 };
    static double cost[COUNT_OF][N], upper[COUNT_OF][M], values[2][COUNT_OF][N];
    double objectives[COUNT_OF];
    bu_verdict verdicts[COUNT_OF];
    selection s;
    begin(&s, 2, M, N);
    for (int k = 0; k < COUNT_OF; k++)
        for (int j = 0; j < N; j++) {
            cost[k][j] = pick(&s.random, -9, 9);
            upper[k][j % M] = pick(&s.random, k % 9 ? 0 : -2000, 90);
        }
    for (int run = 0; run < 2; run++)
        OK(bu_model_solve_batch(
            s.model,
            &(bu_batch){sizeof(bu_batch), COUNT_OF, cost[0], .row_upper = upper[0],
                        .verdicts = verdicts, .objectives = objectives, .values = values[run][0]},
            &(bu_solve_options){sizeof(bu_solve_options), .threads = 1 + 2 * run}, &error));
    assert_memory_equal(values[0], values[1], sizeof values[0]);
    for (int k = 0; k < COUNT_OF; k++) {
        memcpy(s.pool.cost, cost[k], sizeof cost[k]);
        memcpy(s.pool.row_upper, upper[k], sizeof upper[k]);
        lp_problem plain = part_of(&s, 0, 0);
        const lp_verdict verdict = verdicts[k] == BU_LP_OPTIMAL ? LP_OPTIMAL : LP_INFEASIBLE;
        require_stock_outcome(&plain, &(lp_outcome){.verdict = verdict, .objective = objectives[k]},
                              "a problem of the batch");
        assert_int_equal(verdicts[k], k % 9 ? BU_LP_OPTIMAL : BU_LP_INFEASIBLE);
        lp_destroy(&plain);
    }
    assert_int_equal(bu_model_get_basis(s.model, NULL, NULL, NULL), BU_INVALID);
    end(&s);
}

RUN(CASE(any_series_of_changes_gets_glpks_answers), CASE(the_tableau_outlasts_new_and_idle_lines),
    CASE(factors_outlast_new_columns_and_numbers),
    CASE(a_refused_change_leaves_the_model_as_it_was),
    CASE(a_batch_gets_each_answer_whatever_the_threads))
