#include <math.h>

#include "runs/check/check.h"
#include "runs/sweep/method.h"

static const double TOLERANCE = 1e-9, TOLERANCE_OF_FILE = 1e-6;

/* The scheme must get there by its own updates, and not by starting again after each. Factors are
 * renewed now and then. */
static bu_status compare_with(const lp_outcome *stock, const lp_outcome *ours,
                              const problem_source *source, const char *by, bool has_factors,
                              bu_precision precision, bu_error *error)
{
    const int64_t most_loads = has_factors ? 1 + ours->stats.updates / 2 : 0;
    const double tolerance = source->path ? TOLERANCE_OF_FILE : TOLERANCE;
    if (ours->verdict != stock->verdict)
        return FAIL(error, BU_FAILED, "%s by %s is %s, and by stock GLPK %s", source->name, by,
                    lp_verdict_names[ours->verdict], lp_verdict_names[stock->verdict]);
    if (ours->verdict == LP_OPTIMAL &&
        compare_optima(ours->objective, stock->objective, tolerance) == ANOTHER_OPTIMUM)
        return FAIL(error, BU_FAILED, "%s by %s has the optimum %.12g, and by stock GLPK %.12g",
                    source->name, by, ours->objective, stock->objective);
    if (!source->path &&
        (ours->stats.loads > most_loads || !(ours->residual <= check_bound(precision))))
        return FAIL(error, BU_FAILED,
                    "%s by %s needed %ld reinversions, and has a residual of %.1e", source->name,
                    by, (long)ours->stats.loads, ours->residual);
    return BU_OK;
}

static bu_status solve_with_each(check_job *job, const problem_source *source, lp_problem *p,
                                 bu_error *error)
{
    enum { PLENTY_OF_PIVOTS = 1000000 };
    TRY(source_load(source, p, error));
    if (!source->path)
        TRY(lp_make_dense(p, error));
    const bool has_factors =
        bu_registry_find(job->options.registry, job->options.scheme, NULL)->factors;
    const bu_precision precision = precision_named(job->options.precision);
    lp_outcome stock, ours;
    lp_options options = {.basis = job->options,
                          .pivot_limit = source->path ? PLENTY_OF_PIVOTS : 100 * p->m,
                          .reinvert = precision == BU_SINGLE ? LP_REINVERT_NEVER : 0};
    TRY(methods[METHOD_GLPK].solve(p, &(lp_options){0}, &stock, error));
    for (int m = source->path ? METHOD_GLPK : METHOD_MINIMAL; m < METHODS; m++) {
        if (!methods[m].has_scheme || methods[m].replays ||
            (precision == BU_SINGLE && !methods[m].takes_single))
            continue;
        TRY(methods[m].solve(p, &options, &ours, error));
        TRY(compare_with(&stock, &ours, source, methods[m].name, has_factors, precision, error));
    }
    return BU_OK;
}

bu_status check_solves(check_job *job, bu_error *error)
{
    static const gen_spec specs[] = {{.family = GEN_SIGNED, .m = 60, .n = 70, .seed = 1},
                                     {.family = GEN_POSITIVE, .m = 50, .n = 30, .seed = 2},
                                     {.family = GEN_PLANTED, .m = 40, .n = 40, .seed = 3}};
    bu_status status = BU_OK;
    for (int i = 0; status == BU_OK && i < COUNT(specs) + job->file_count; i++) {
        const char *file = i < COUNT(specs) ? NULL : job->files[i - COUNT(specs)];
        problem_source source = file ? (problem_source){.name = file, .path = file}
                                     : (problem_source){.name = gen_family_names[specs[i].family],
                                                        .path = NULL,
                                                        .spec = specs[i]};
        lp_problem p = {0};
        status = solve_with_each(job, &source, &p, error);
        lp_destroy(&p);
    }
    return status;
}
