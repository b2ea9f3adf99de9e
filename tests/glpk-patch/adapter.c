/* SPDX-License-Identifier: GPL-3.0-or-later
 * A scheme inside GLPK, on bases that are far from well scaled. */
#include "glpk-patch/adapter.h"

#include <glpk.h>

#include "glpk-patch/seam.h"
#include "lp/mps.h"
#include "tests/awkward.h"
#include "tests/problems.h"
#include "tests/testing.h"

typedef struct ending {
    lp_verdict verdict;
    double objective;
    bool is_explained;
} ending;

/* As glpsol --nopresol --std does, with or without --noscale and --dual. */
static ending solve_file(const char *path, const char *scheme, bool scaled, bool dual)
{
    lp_outcome outcome;
    const lp_options options = {
        .basis = {.size = sizeof(bu_options), .scheme = scheme, .device = "cpu", .threads = 1}};
    glpk_binding binding = {.run = lp_run_start(&options, &outcome)};
    glp_term_out(GLP_OFF);
    glp_prob *lp = glp_create_prob();
    assert_int_equal(glp_read_mps(lp, GLP_MPS_FILE, NULL, path), 0);
    if (scaled)
        glp_scale_prob(lp, GLP_SF_AUTO);
    glp_smcp settings;
    glp_init_smcp(&settings);
    settings.it_lim = 2000;
    settings.tm_lim = 1000; /* GLPK may start again and again, with no pivot */
    settings.meth = dual ? GLP_DUALP : GLP_PRIMAL;
    glpk_bind(scheme ? &binding : NULL);
    const int status = glp_simplex(lp, &settings) == 0 ? glp_get_status(lp) : GLP_UNDEF;
    const ending end = {status == GLP_OPT      ? LP_OPTIMAL
                        : status == GLP_NOFEAS ? LP_INFEASIBLE
                        : status == GLP_UNBND  ? LP_UNBOUNDED
                                               : LP_FAILED,
                        glp_get_obj_val(lp), *binding.obstacle};
    glp_delete_prob(lp);
    glpk_bind(NULL);
    return end;
}

static bool is_right(ending end, exact_answer right)
{
    return end.verdict == right.verdict &&
           (end.verdict != LP_OPTIMAL ||
            fabs(end.objective - right.objective) <= 1e-6 * fabs(right.objective) + right.rounding);
}

/* GLPK's tolerances are absolute, so either may be lucky where the other is not. */
static void compare_with_stock(const char *const schemes[3])
{
    int solved = 0, lost = 0, explained = 0, gained = 0;
    for (uint64_t seed = 0; seed < 2000; seed++) {
        const awkward posed = awkward_problem(seed);
        const exact_answer right = exact_solve(posed.problem);
        lp_problem p = exact_rounded(posed.problem);
        const char *path = scratch_file("");
        FILE *file = fopen(path, "w");
        OK(mps_write(file, &p, "awkward", &error));
        assert_int_equal(fclose(file), 0);
        for (int way = 0; way < 4; way++) {
            const ending stock = solve_file(path, NULL, way % 2, way / 2),
                         ours = solve_file(path, schemes[seed % 3], way % 2, way / 2);
            solved += is_right(stock, right);
            gained += !is_right(stock, right) && is_right(ours, right);
            if (!is_right(stock, right) || is_right(ours, right))
                continue;
            explained += ours.is_explained;
            lost += !ours.is_explained;
            REQUIRE(strcmp(posed.family, "growth") != 0 || ours.is_explained, "seed %d is lost",
                    (int)seed);
        }
        lp_destroy(&p);
        exact_free(posed.problem);
    }
    glp_free_env();
    print_message("stock solves %d; schemes lose %d, stop on %d and gain %d\n", solved, lost,
                  explained, gained);
    REQUIRE(solved > 2000 && lost + explained <= solved / 80 && lost + explained <= gained,
            "stock solves %d; schemes lose %d, stop on %d and gain %d", solved, lost, explained,
            gained);
}

TEST(an_inverse_solves_what_stock_glpk_solves)
{
    compare_with_stock((const char *[]){"ele-pro", "active", "delayed"});
}

TEST(factors_solve_what_stock_glpk_solves)
{
    compare_with_stock((const char *[]){"adaptive", "bartels-golub", "schur"});
    compare_with_stock((const char *[]){"permuted", "middle-product", "eta"});
}

enum { M = 3 };

typedef struct spoiled {
    double columns[M][M + 1]; /* as GLPK holds them, from 1 */
    lp_options options;
    lp_outcome outcome;
    glpk_binding binding;
    bu_seam *seam;
} spoiled;

static int get_column(void *info, int j, int ind[], double val[])
{
    for (int i = 1; i <= M; i++) {
        ind[i] = i;
        val[i] = ((spoiled *)info)->columns[j - 1][i];
    }
    return M;
}

static void exchange_first(spoiled *s, double a, double b, double c)
{
    memcpy(s->columns[0], (double[]){0, a, b, c}, sizeof s->columns[0]);
    assert_int_equal(bu_seam_update(s->seam, 1, M, (int[]){0, 1, 2, 3}, s->columns[0]), 0);
}

/* A plain basis, whose inverse has come by way of one that is nearly singular. */
static void spoil(spoiled *s)
{
    *s = (spoiled){
        .columns = {{0, 1, 0.3, 0.2}, {0, 0.7, 1.1, 0.1}, {0, 0.3, 0.4, 1.3}},
        .options = {.basis = {.size = sizeof(bu_options), .scheme = "ele-pro", .device = "cpu"},
                    .reinvert = LP_REINVERT_NEVER}};
    s->binding.run = lp_run_start(&s->options, &s->outcome);
    glpk_bind(&s->binding);
    s->seam = bu_seam_create();
    glpk_bind(NULL);
    assert_int_equal(bu_seam_factorize(s->seam, M, get_column, s, false), 0);
    exchange_first(s, 1 + 1e-11, 1.5, 1.4);
    exchange_first(s, 1.7, 0.2, 0.9);
}

TEST(the_pivot_row_is_refined)
{
    spoiled s;
    spoil(&s);
    for (int k = 1; k <= M; k++) {
        double row[M + 1] = {0};
        row[k] = 1;
        bu_seam_btran(s.seam, row);
        for (int j = 0; j < M; j++) {
            const double *a = s.columns[j];
            CLOSE(row[1] * a[1] + row[2] * a[2] + row[3] * a[3], j + 1 == k, 1e-9);
        }
    }
    bu_seam_delete(s.seam);
}

TEST(a_recovery_gets_a_new_inverse_and_a_routine_factorisation_does_not)
{
    for (int is_recovery = 0; is_recovery < 2; is_recovery++) {
        spoiled s;
        spoil(&s);
        for (int again = 0; again < 2; again++)
            assert_int_equal(bu_seam_factorize(s.seam, M, get_column, &s, is_recovery), 0);
        bu_seam_delete(s.seam);
        assert_int_equal(s.outcome.stats.loads - s.binding.first_loads, is_recovery);
        assert_true((s.outcome.residual < 1e-12) == is_recovery);
    }
}

RUN(CASE(an_inverse_solves_what_stock_glpk_solves), CASE(factors_solve_what_stock_glpk_solves),
    CASE(the_pivot_row_is_refined),
    CASE(a_recovery_gets_a_new_inverse_and_a_routine_factorisation_does_not))
