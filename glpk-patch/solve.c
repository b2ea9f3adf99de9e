/* SPDX-License-Identifier: GPL-3.0-or-later
 * An lp_problem through GLPK's simplex. */
#include <glpk.h>
#include <limits.h>
#include <math.h>

#include "glpk-patch/adapter.h"

static int bound_type(double lower, double upper)
{
    if (lower == upper)
        return GLP_FX;
    if (isfinite(lower))
        return isfinite(upper) ? GLP_DB : GLP_LO;
    return isfinite(upper) ? GLP_UP : GLP_FR;
}

/* GLPK aborts when it runs out of memory or passes its own limit, so both are checked first. */
static bu_status require_room(const lp_problem *p, bu_error *error)
{
    static const double MOST_NONZEROS = 5e8, BYTES_A_NONZERO = 100;
    double nonzeros = p->start ? (double)p->start[p->n] : (double)p->m * (double)p->n;
    if (nonzeros > MOST_NONZEROS)
        return FAIL(error, BU_UNSUPPORTED, "GLPK takes at most %.0f non-zeros", MOST_NONZEROS);
    return require_host_memory(nonzeros * BYTES_A_NONZERO, "GLPK's copy of the problem", error);
}

static bu_status transfer(const lp_problem *p, glp_prob *lp, bu_error *error)
{
    TRY(require_room(p, error));
    glp_set_obj_dir(lp, p->maximize ? GLP_MAX : GLP_MIN);
    glp_set_obj_coef(lp, 0, p->offset);
    if (p->m)
        glp_add_rows(lp, (int)p->m);
    if (p->n)
        glp_add_cols(lp, (int)p->n);
    for (int i = 0; i < p->m; i++)
        glp_set_row_bnds(lp, i + 1, bound_type(p->row_lower[i], p->row_upper[i]), p->row_lower[i],
                         p->row_upper[i]);
    arena memory = {0};
    int64_t *rows = ARENA_NEW(&memory, int64_t, p->m);
    int *numbers = ARENA_NEW(&memory, int, p->m + 1);
    double *values = ARENA_NEW(&memory, double, p->m + 1);
    for (int j = 0; !memory.failed && j < p->n; j++) {
        int64_t count = lp_column(p, j, rows, values + 1);
        for (int64_t t = 0; t < count; t++)
            numbers[t + 1] = (int)rows[t] + 1;
        glp_set_mat_col(lp, j + 1, (int)count, numbers, values);
        glp_set_col_bnds(lp, j + 1, bound_type(p->lower[j], p->upper[j]), p->lower[j], p->upper[j]);
        glp_set_obj_coef(lp, j + 1, p->cost[j]);
    }
    bu_status status = memory.failed ? OUT_OF_MEMORY(error) : BU_OK;
    arena_free(&memory);
    return status;
}

static void read_verdict(glp_prob *lp, int code, glpk_binding *binding)
{
    lp_run *run = &binding->run;
    int status = code == 0 ? glp_get_status(lp) : GLP_UNDEF;
    if (status == GLP_OPT)
        lp_run_end(run, LP_OPTIMAL, NULL);
    else if (status == GLP_NOFEAS || code == GLP_EBOUND)
        lp_run_end(run, LP_INFEASIBLE, NULL);
    else if (status == GLP_UNBND)
        lp_run_end(run, LP_UNBOUNDED, NULL);
    else if (code == GLP_EITLIM)
        lp_run_end(run, LP_PIVOT_LIMIT, "stopped at the pivot limit");
    else if (code == GLP_ETMLIM)
        lp_run_end(run, LP_TIME_LIMIT, "stopped early at the time limit");
    else if (*binding->obstacle)
        lp_run_end(run, LP_FAILED, binding->obstacle);
    else
        lp_run_end(run, LP_FAILED, format_short("GLPK's simplex gave up with code %d", code).text);
    if (status == GLP_OPT)
        run->outcome->objective = glp_get_obj_val(lp);
}

/* GLPK's own LU never reaches the adapter. Its progress lines are the only chance to watch it. */
static int watch_stock_run(void *user, const char *text)
{
    (void)text;
    lp_run *run = user;
    if (lp_run_watch_due(run))
        lp_run_watch(run, (lp_progress){.objective = NAN});
    return 1;
}

static void run_simplex(glp_prob *lp, glpk_binding *binding)
{
    lp_run *run = &binding->run;
    const lp_options *options = run->options;
    glp_smcp settings;
    glp_init_smcp(&settings);
    if (options->pivot_limit)
        settings.it_lim = (int)min64(options->pivot_limit, INT_MAX);
    if (!options->basis.scheme) {
        if (options->time_limit > 0)
            settings.tm_lim = (int)fmin(1e3 * options->time_limit, INT_MAX);
        settings.out_frq = 200;
        glp_term_hook(watch_stock_run, run);
    }
    glp_scale_prob(lp, GLP_SF_AUTO);
    glp_adv_basis(lp, 0);
    run->outcome->setup_s = lp_run_seconds(run);
    glp_term_out(options->basis.scheme ? GLP_OFF : GLP_ON);
    int code = glp_simplex(lp, &settings);
    glp_term_out(GLP_OFF);
    glp_term_hook(NULL, NULL);
    run->outcome->solve_s = lp_run_seconds(run);
    run->outcome->iterations = glp_get_it_cnt(lp);
    if (!binding->stopped_glpk)
        read_verdict(lp, code, binding);
}

bu_status glpk_solve(const lp_problem *problem, const lp_options *options, lp_outcome *outcome,
                     bu_error *error)
{
    glp_term_out(GLP_OFF);
    glp_prob *lp = glp_create_prob();
    bu_status status = transfer(problem, lp, error);
    glpk_binding binding = {.run = lp_run_start(options, outcome)};
    glpk_bind(options->basis.scheme ? &binding : NULL);
    if (status == BU_OK)
        run_simplex(lp, &binding);
    glp_delete_prob(lp);
    glpk_bind(NULL);
    glp_free_env();
    outcome->stats.loads -= binding.first_loads;
    if (binding.error.status != BU_OK)
        status = FAIL(error, binding.error.status, "%s", binding.error.message);
    return status;
}
