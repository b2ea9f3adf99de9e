/* The choice of the stages, and their order. */
#include <assert.h>
#include <string.h>

#include "bu/device/table.h"
#include "solve/driver/costs.h"
#include "solve/driver/stages.h"
#include "solve/sifting/sifting.h"

const char *const solve_method_names[SOLVE_METHODS] = {"auto", "revised", "tableau", "barrier",
                                                       "sifting"};

/* Plans for inner solves, in either form of the simplex or only in the revised one. */
enum { EITHER_FORM, ONLY_REVISED, FORM_CHOICES };

static const plan_step simplex_alone[FORM_CHOICES][2] = {
    [EITHER_FORM] = {{&stages[STAGE_SIMPLEX]}}, [ONLY_REVISED] = {{&stages[STAGE_REVISED]}}};

static const plan_step barrier_and_simplex[FORM_CHOICES][4] = {
    [EITHER_FORM] = {{&stages[STAGE_BARRIER]},
                     {&stages[STAGE_SIFTING], simplex_alone[EITHER_FORM]},
                     {&stages[STAGE_SIMPLEX]}},
    [ONLY_REVISED] = {{&stages[STAGE_BARRIER]},
                      {&stages[STAGE_SIFTING], simplex_alone[ONLY_REVISED]},
                      {&stages[STAGE_REVISED]}}};

/* For what presolve leaves. A method that is asked for starts further on. */
enum { FROM_TRIAL, FROM_BARRIER, FROM_SIMPLEX = 3 };
static const plan_step after_presolve[] = {{&stages[STAGE_REVISED], .is_trial = true},
                                           {&stages[STAGE_BARRIER], .is_trial = true},
                                           {&stages[STAGE_SIFTING], simplex_alone[ONLY_REVISED]},
                                           {&stages[STAGE_REVISED]},
                                           {0}};

static bool is_simplex(solve_method method)
{
    return method == SOLVE_REVISED || method == SOLVE_TABLEAU;
}

static bu_status check_agreement(const bu_options *options, solve_method method, bu_error *error)
{
    const bool spans = lists_devices(options->device);
    if (spans && method != SOLVE_AUTO && method != SOLVE_TABLEAU &&
        !(method == SOLVE_REVISED && options->scheme))
        return FAIL(error, BU_INVALID,
                    "only the tableau method spans several devices, or the revised one with the "
                    "scheme ele-pro or delayed");
    if (options->scheme && method == SOLVE_TABLEAU)
        return FAIL(error, BU_INVALID, "the tableau method takes no scheme");
    if (options->record && spans && !options->scheme && method != SOLVE_TABLEAU)
        return FAIL(error, BU_INVALID,
                    "on several devices, a trace needs the scheme ele-pro or delayed, since the "
                    "tableau method has no basis to record");
    if (options->record && method == SOLVE_TABLEAU)
        return FAIL(error, BU_INVALID, "the tableau method has no basis to record");
    if (options->record && method != SOLVE_AUTO && !is_simplex(method))
        return FAIL(error, BU_INVALID,
                    "the %s method has several bases; record one with the revised method",
                    solve_method_names[method]);
    return BU_OK;
}

/* The method that is asked for, or that the options call for. SOLVE_AUTO if it is still open. */
static solve_method required_method(const solve_request *r, const char **why)
{
    const bu_options *options = &r->options.basis;
    *why = r->method != SOLVE_AUTO ? "as asked"
           : options->scheme       ? "for the scheme"
           : options->record       ? "for the trace"
                                   : "for several devices or ranks";
    return r->method != SOLVE_AUTO                      ? r->method
           : options->scheme || options->record         ? SOLVE_REVISED
           : lists_devices(options->device) || r->ranks ? SOLVE_TABLEAU
                                                        : SOLVE_AUTO;
}

static void add(solve_plan *plan, stage_name name, plan_step step)
{
    plan_step *next = plan->steps;
    while (next->stage)
        next++;
    assert(next < plan->steps + MOST_PLAN_STEPS - 1);
    step.stage = &stages[name];
    *next = step;
}

/* A scheme, a GPU or a trace is there to show the pivots of the problem as it is. */
static void add_presolve(const solve_request *r, solve_method method, solve_plan *plan)
{
    const lp_problem *p = r->problem;
    const bu_options *options = &r->options.basis;
    const bool may_turn = heuristic_is_on(&(heuristics){r->heuristics_off}, TURN_TO_BARRIER);
    if (!r->may_presolve || !p->start || r->start || options->scheme || options->record ||
        !may_use_cpu(options) || method == SOLVE_TABLEAU || method == SOLVE_SIFTING ||
        suits_tableau(p) || suits_barrier(p) || lp_bounds_cross(p))
        return;
    add(plan, STAGE_PRESOLVE,
        (plan_step){.inner = after_presolve + (method == SOLVE_BARRIER            ? FROM_BARRIER
                                               : method == SOLVE_AUTO && may_turn ? FROM_TRIAL
                                                                                  : FROM_SIMPLEX),
                    .is_trial = true});
}

static const stage *first_after_presolve(const solve_plan *plan)
{
    return plan->steps[plan->steps->stage == &stages[STAGE_PRESOLVE]].stage;
}

static void choose_stages(const solve_request *r, solve_method method, solve_plan *plan)
{
    const lp_problem *p = r->problem;
    const heuristics switches = {.switched_off = r->heuristics_off};
    const bool is_open = method == SOLVE_AUTO && may_use_cpu(&r->options.basis),
               is_cold = is_open && !r->start, is_dense = is_cold && suits_barrier(p),
               is_sparse = is_open && (!r->start || r->resumes) && p->start && !suits_tableau(p) &&
                           !suits_barrier(p),
               is_revised = method == SOLVE_REVISED || is_sparse || r->options.basis.scheme,
               has_last_optimum = r->has_last_optimum && p->dense && p->m && p->n &&
                                  heuristic_is_on(&switches, WARM_SIFTING);
    const int form = is_revised ? ONLY_REVISED : EITHER_FORM;
    const plan_step with_simplex = {.inner = simplex_alone[form]};

    if (has_last_optimum &&
        (method == SOLVE_SIFTING || (is_open && suits_warm_sifting(p, r->answer.basis_status)))) {
        plan->reads_singletons = true;
        add(plan, STAGE_LAST_OPTIMUM, (plan_step){0});
        add(plan, STAGE_SIFTING, with_simplex);
    } else if (method == SOLVE_SIFTING) {
        add(plan, STAGE_SIFTING_FROM_SLACKS, with_simplex);
    } else if (method == SOLVE_BARRIER || is_dense ||
               (is_sparse && heuristic_is_on(&switches, TURN_TO_BARRIER))) {
        /* Nothing tells beforehand how many pivots a sparse problem needs, nor how many columns are
         * basic at the optimum of a dense one. So the method that may be far cheaper has a trial.
         */
        if (is_sparse)
            add(plan, STAGE_REVISED, (plan_step){.is_trial = true});
        if (is_dense && suits_sifting(p) && heuristic_is_on(&switches, SIFTING_TRIAL))
            add(plan, STAGE_SIFTING_FROM_SLACKS,
                (plan_step){.inner = simplex_alone[form], .is_trial = true});
        if (suits_sampling(p) && heuristic_is_on(&switches, SAMPLING))
            add(plan, STAGE_SAMPLING, (plan_step){.inner = barrier_and_simplex[form]});
        add(plan, STAGE_BARRIER, (plan_step){.is_trial = method == SOLVE_AUTO});
        add(plan, STAGE_SIFTING, with_simplex);
    }
    const bool takes_tableau = method == SOLVE_TABLEAU || (!is_revised && suits_tableau(p));
    add(plan, takes_tableau ? STAGE_TABLEAU : STAGE_REVISED, (plan_step){0});
}

/* Only a simplex on the whole problem can repay a GPU, or keep its form for the next solve. */
static void choose_hardware(const solve_request *r, solve_plan *plan)
{
    bu_options *options = &plan->options.basis;
    const bool is_revised = first_after_presolve(plan) == &stages[STAGE_REVISED],
               is_simplex_alone = !plan->steps[1].stage;
    if (is_revised)
        choose_scheme(r->problem, options);
    const int64_t threads = options->threads ? options->threads : default_threads();
    if (names_device(options, "auto") &&
        (!is_simplex_alone || is_too_small_for_gpu(r->problem, is_revised, threads)))
        options->device = "cpu";
    if (r->held && is_simplex_alone && is_too_small_for_threads(r->problem))
        options->threads = 1;
}

bu_status make_plan(const solve_request *r, solve_plan *plan, bu_error *error)
{
    const lp_problem *p = r->problem;
    const char *why;
    TRY(lp_require_double(&r->options, "the general solver", error));
    TRY(check_agreement(&r->options.basis, r->method, error));
    const solve_method method = required_method(r, &why);
    *plan = (solve_plan){.options = r->options};
    plan->options.basis.size = sizeof plan->options.basis;
    add_presolve(r, method, plan);
    choose_stages(r, method, plan);
    choose_hardware(r, plan);
    plan->method = method_of(first_after_presolve(plan));
    const double places = fmax((double)p->m * (double)p->n, 1);
    const short_text entries =
        p->start ? format_short("with %.3g%% non-zeros", 100 * entries_of(p) / places)
                 : format_short("held dense");
    plan->reason = method != SOLVE_AUTO
                       ? format_short("%s", why)
                       : format_short("chosen for %ld by %ld %s%s", (long)p->m, (long)p->n,
                                      entries.text, r->start ? ", and a basis" : "");
    return BU_OK;
}
