/* SPDX-License-Identifier: GPL-3.0-or-later
 * An lp_problem through GLPK's simplex. */
#include <glpk.h>
#include <math.h>
#include <setjmp.h>
#include <string.h>

#include "glpk-patch/adapter.h"
#include "glpk-patch/seam.h"
#include "glpk-patch/stock.h"

/* All that must be released, also after GLPK has jumped out of an error. */
typedef struct attempt {
    glpk_binding binding;
    arena memory;
    jmp_buf on_error;
    char complaint[256];
} attempt;

static int bound_type(double lower, double upper)
{
    if (lower == upper)
        return GLP_FX;
    if (isfinite(lower))
        return isfinite(upper) ? GLP_DB : GLP_LO;
    return isfinite(upper) ? GLP_UP : GLP_FR;
}

/* A problem that is too large for GLPK is skipped, where its own error would fail the run. */
static bu_status require_room(const lp_problem *p, bu_error *error)
{
    static const double MOST_NONZEROS = 5e8, BYTES_A_NONZERO = 100;
    double nonzeros = p->start ? (double)p->start[p->n] : (double)p->m * (double)p->n;
    if (nonzeros > MOST_NONZEROS)
        return FAIL(error, BU_UNSUPPORTED, "GLPK takes at most %.0f non-zeros", MOST_NONZEROS);
    return require_host_memory(nonzeros * BYTES_A_NONZERO, "GLPK's copy of the problem", error);
}

static bu_status transfer(const lp_problem *p, glp_prob *lp, arena *memory, bu_error *error)
{
    glp_set_obj_dir(lp, p->maximize ? GLP_MAX : GLP_MIN);
    glp_set_obj_coef(lp, 0, p->offset);
    if (p->m)
        glp_add_rows(lp, (int)p->m);
    if (p->n)
        glp_add_cols(lp, (int)p->n);
    for (int i = 0; i < p->m; i++)
        glp_set_row_bnds(lp, i + 1, bound_type(p->row_lower[i], p->row_upper[i]), p->row_lower[i],
                         p->row_upper[i]);
    int64_t *rows = ARENA_NEW(memory, int64_t, p->m);
    int *numbers = ARENA_NEW(memory, int, p->m + 1);
    double *values = ARENA_NEW(memory, double, p->m + 1);
    for (int j = 0; !memory->failed && j < p->n; j++) {
        int64_t count = lp_column(p, j, rows, values + 1);
        for (int64_t t = 0; t < count; t++)
            numbers[t + 1] = (int)rows[t] + 1;
        glp_set_mat_col(lp, j + 1, (int)count, numbers, values);
        glp_set_col_bnds(lp, j + 1, bound_type(p->lower[j], p->upper[j]), p->lower[j], p->upper[j]);
        glp_set_obj_coef(lp, j + 1, p->cost[j]);
    }
    return memory->failed ? OUT_OF_MEMORY(error) : BU_OK;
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
    else if (*binding->obstacle)
        lp_run_end(run, LP_FAILED, binding->obstacle);
    else
        lp_run_end(run, LP_FAILED, format_short("GLPK's simplex gave up with code %d", code).text);
    if (status == GLP_OPT)
        run->outcome->objective = glp_get_obj_val(lp);
}

/* The first factorisation is part of the set-up. If it fails, the simplex tries again, and says so.
 */
static void run_simplex(glp_prob *lp, glpk_binding *binding)
{
    lp_run *run = &binding->run;
    lp_outcome *outcome = run->outcome;
    const bu_scheme *stock = stock_of(&run->options->basis);
    if (stock)
        stock_choose(lp, stock);
    glp_scale_prob(lp, GLP_SF_AUTO);
    glp_adv_basis(lp, 0);
    if (glp_get_num_nz(lp))
        glp_factorize(lp);
    outcome->setup_s = lp_run_seconds(run);
    const int code = glp_simplex(lp, NULL);
    outcome->solve_s = lp_run_seconds(run);
    outcome->iterations = max64(outcome->iterations, glp_get_it_cnt(lp));
    if (outcome->verdict == LP_RUNNING)
        read_verdict(lp, code, binding);
}

/* With its terminal off, GLPK prints only an error: the cause, and then its place in the source. */
static int note_complaint(void *user, const char *text)
{
    attempt *s = user;
    if (!*s->complaint)
        format_into(s->complaint, sizeof s->complaint, "%.*s", (int)strcspn(text, "\n"), text);
    return 1;
}

static void leave_glpk(void *user)
{
    longjmp(((attempt *)user)->on_error, 1);
}

static bu_status solve_guarded(attempt *s, const lp_problem *problem, bu_error *error)
{
    if (setjmp(s->on_error)) {
        bu_seam_delete(s->binding.seam);
        bu_listener_delete(s->binding.listener);
        return FAIL(error, BU_FAILED, "GLPK stopped with an error: %s", s->complaint);
    }
    glp_term_out(GLP_OFF);
    glp_term_hook(note_complaint, s);
    glp_error_hook(leave_glpk, s);
    glp_prob *lp = glp_create_prob();
    const bu_status status = transfer(problem, lp, &s->memory, error);
    lp_run *run = &s->binding.run;
    *run = lp_run_start(run->options, run->outcome);
    if (status == BU_OK)
        run_simplex(lp, &s->binding);
    glp_delete_prob(lp);
    return status;
}

bu_status glpk_solve(const lp_problem *problem, const lp_options *options, lp_outcome *outcome,
                     bu_error *error)
{
    attempt s = {.binding.run = lp_run_start(options, outcome)};
    TRY(lp_require_double(options, "GLPK", error));
    TRY(require_room(problem, error));
    glpk_bind(&s.binding);
    const bu_status status = solve_guarded(&s, problem, error);
    glpk_bind(NULL);
    glp_free_env();
    arena_free(&s.memory);
    outcome->stats.loads -= s.binding.first_loads;
    const bu_error *own = &s.binding.error;
    return own->status == BU_OK ? status : FAIL(error, own->status, "%s", own->message);
}
