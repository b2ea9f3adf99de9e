/* How long a run of bu-bench paper will take. */
#include <math.h>
#include <string.h>

#include "runs/paper/parts.h"
#include "runs/sweep/sweep.h"

enum { SMALL_ORDER = 800, PROBE_PIVOTS = 3, PROFILED_PIVOTS = 25 };

/* Seconds a pivot on a square problem, all included; 0 if it cannot be timed. */
static double probe(const setting *s, int64_t m)
{
    lp_problem p;
    lp_outcome outcome;
    lp_options options = s->options;
    options.pivot_limit = PROBE_PIVOTS;
    /* GLPK's own work on a dense problem would say nothing of a sparse one. */
    const method *by = s->method->has_scheme ? &methods[METHOD_MINIMAL] : s->method;
    double seconds = 0;
    if (gen_problem((gen_spec){.family = GEN_SIGNED, .m = m, .n = m, .seed = 1}, &p, NULL) ==
            BU_OK &&
        lp_make_dense(&p, NULL) == BU_OK &&
        by->solve(&p, &options, &outcome, &(bu_error){0}) == BU_OK)
        seconds =
            (outcome.stats.update_s + outcome.stats.ftran_s + outcome.stats.btran_s) / PROBE_PIVOTS;
    lp_destroy(&p);
    return seconds > 0 ? seconds : 0;
}

/* Rules of thumb, from solves of each family and of the large Netlib problems. */
static double likely_pivots(const problem_source *source)
{
    const double m = (double)source->spec.m;
    if (source->path)
        return 2 * (m + (double)source->spec.n);
    return source->spec.family == GEN_PLANTED  ? m * m / 45
           : source->spec.family == GEN_SIGNED ? 0.7 * m
                                               : 20;
}

static double plan_seconds(const plan *p, bool is_profile)
{
    double total = 0, small = 0, large = 0;
    for (const setting *s = p->settings; s < p->settings + p->setting_count; s++) {
        if (s == p->settings || s->scheme != s[-1].scheme || !s->scheme) {
            sweep_warm_up(s);
            small = probe(s, SMALL_ORDER);
            large = probe(s, 2 * (int64_t)SMALL_ORDER);
        }
        const double power = large > 6 * small ? 3 : 2;
        const double limit = is_profile               ? PROFILED_PIVOTS
                             : s->options.pivot_limit ? (double)s->options.pivot_limit
                                                      : INFINITY;
        for (const problem_source *q = p->problems; q < p->problems + p->problem_count; q++) {
            const double run = fmin(limit, likely_pivots(q)) * large *
                               pow((double)q->spec.m / (2 * SMALL_ORDER), power);
            if (plan_includes(p, q, s))
                total += (double)p->reps * (p->time_limit > 0 ? fmin(run, p->time_limit) : run);
        }
    }
    return total;
}

bu_status estimate_seconds(const part_list *list, const bu_registry *registry, double *seconds,
                           bu_error *error)
{
    *seconds = 0;
    for (const part *q = list->parts; q < list->parts + list->count; q++) {
        if (q->is_elsewhere)
            continue;
        cli_arguments arguments;
        plan p;
        TRY(part_arguments(q, &arguments, error));
        const bu_status status = plan_make(&p, &arguments, registry, error);
        if (status == BU_OK)
            *seconds += plan_seconds(&p, q->is_profile);
        plan_free(&p);
        if (status != BU_NO_MEMORY)
            TRY(status);
    }
    return BU_OK;
}
