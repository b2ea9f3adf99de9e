#include "solve/warm.h"

#include <string.h>

#include "solve/methods.h"
#include "solve/sifting/again.h"

/* A part's tableau is made anew for each solve. That pays if A has this many places, and so many
 * more for each of the part's, which has about as many rows as the basis has columns. */
static const double PLACES_FOR_SIFTING = 3e5, PLACES_A_PLACE = 40;

/* With fewer entries than this, a re-solve is over before a sleeping thread would help. */
static const double ENTRIES_FOR_THREADS = 2e5;

bool warm_create(warm_start *w, const lp_problem *p)
{
    *w = (warm_start){0};
    w->answer = lp_answer_create(p, &w->memory);
    for (int64_t i = 0; !w->memory.failed && i < p->m; i++)
        w->answer.standing[p->n + i] = LP_BASIC;
    return !w->memory.failed;
}

void warm_free(warm_start *w)
{
    held_release(&w->held);
    arena_free(&w->memory);
}

void warm_forget(warm_start *w)
{
    held_release(&w->held);
    w->has_basis = w->has_optimum = false;
}

void warm_set_basis(warm_start *w, const lp_problem *p, const lp_standing *standing)
{
    warm_forget(w);
    memcpy(w->answer.standing, standing, (size_t)(p->n + p->m) * sizeof *standing);
    w->has_basis = true;
}

void warm_follow(warm_start *w, const lp_problem *p, reshaping change, warm_start *fresh)
{
    const lp_answer from = w->answer, to = fresh->answer;
    const int64_t *of_rows = change.of_rows ? change.place : NULL,
                  *of_columns = change.of_rows ? NULL : change.place;
    for (int64_t j = 0; j < max64(change.n, p->n); j++) {
        const int64_t now = of_columns ? of_columns[j] : j;
        if (now < 0)
            continue;
        to.standing[now] =
            j < change.n ? from.standing[j] : lp_nearer_to_zero(p->lower[j], p->upper[j]);
        to.values[now] = j < change.n ? from.values[j]
                                      : lp_resting_value(to.standing[j], p->lower[j], p->upper[j]);
    }
    for (int64_t i = 0; i < change.m; i++) {
        const int64_t now = of_rows ? of_rows[i] : i;
        if (now < 0)
            continue;
        to.standing[p->n + now] = from.standing[change.n + i];
        to.duals[now] = from.duals[i];
    }
    if (change.place)
        held_renumber(&w->held, change.of_rows, change.place);
    arena_free(&w->memory);
    arena_take(&w->memory, &fresh->memory);
    w->answer = to;
    w->only_rows = NULL;
}

static bool suits_sifting(const warm_start *w, const lp_problem *p)
{
    double basic = 0;
    for (int64_t j = 0; j < p->n; j++)
        basic += w->answer.standing[j] == LP_BASIC;
    return (double)p->m * (double)p->n > PLACES_FOR_SIFTING + PLACES_A_PLACE * basic * basic;
}

static bu_status sift(warm_start *w, const lp_problem *given, const lp_options *options,
                      lp_outcome *outcome, bu_error *error)
{
    lp_problem p = lp_with_threads(given, options);
    lp_run run = lp_run_start(options, outcome);
    if (!w->only_rows) {
        if (!(w->only_rows = ARENA_NEW(&w->memory, int32_t, p.n + p.m)))
            return OUT_OF_MEMORY(error);
        find_only_rows(&p, w->only_rows);
    }
    p.only_row = w->only_rows;
    TRY(sift_again(&p, best_simplex, &run, error));
    outcome->solve_s = lp_run_seconds(&run);
    return BU_OK;
}

static void hold_form(warm_start *w, const lp_problem *p, lp_options *options)
{
    bu_options *b = &options->basis;
    if (p->dense && (double)p->m * (double)p->n < ENTRIES_FOR_THREADS)
        b->threads = 1;
    const short_text wanted = format_short("%ld %s %s", (long)b->threads,
                                           b->scheme ? b->scheme : "", b->device ? b->device : "");
    if (strcmp(wanted.text, w->held_for.text) != 0)
        held_release(&w->held);
    w->held_for = wanted;
    options->held = &w->held;
}

static bu_status dispatch(warm_start *w, solve_method method, const lp_problem *p,
                          lp_options options, lp_outcome *outcome, bu_error *error)
{
    const bool sifts =
        w->has_optimum && p->dense && p->m && p->n &&
        (method == SOLVE_SIFTING ||
         (method == SOLVE_AUTO && is_left_to_choose(&options) && suits_sifting(w, p)));
    short_text reason;
    method = sifts ? SOLVE_SIFTING : method;
    options.answer = &w->answer;
    options.start =
        w->has_basis && (method == SOLVE_AUTO || is_simplex(method)) ? w->answer.standing : NULL;
    TRY(choose_method(p, &options, &method, &reason, error));
    if (is_too_small_for_gpu(p, &options, method))
        options.basis.device = "cpu";
    if (is_simplex(method))
        hold_form(w, p, &options);
    else
        held_release(&w->held);
    return sifts ? sift(w, p, &options, outcome, error)
                 : solve_by(&method, p, &options, outcome, error);
}

bu_status warm_solve(warm_start *w, solve_method method, const lp_problem *p, lp_options options,
                     lp_outcome *outcome, bu_error *error)
{
    TRY(dispatch(w, method, p, options, outcome, error));
    w->has_optimum = outcome->verdict == LP_OPTIMAL;
    w->has_basis = outcome->has_basis ? outcome->verdict != LP_FAILED : w->has_basis;
    return BU_OK;
}
