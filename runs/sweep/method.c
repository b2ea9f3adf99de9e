#include "runs/sweep/method.h"

#include <math.h>
#include <string.h>
#include <sys/stat.h>

#include "base/files.h"
#include "cli/cli.h"
#include "glpk-patch/adapter.h"
#include "lp/files.h"
#include "rsm/minimal.h"
#include "solve/program/ranks.h"

const method methods[METHODS] = {
    [METHOD_MINIMAL] = {.name = "minimal",
                        .summary = "the paper's baseline solver; the default for dense families",
                        .has_scheme = true,
                        .has_pricing = false,
                        .takes_single = true,
                        .searches_on_device = true,
                        .needs_dense = true,
                        .copies_of_a = 1,
                        .solve = minimal_solve},
    [METHOD_GLPK] = {.name = "glpk",
                     .summary = "GLPK's primal simplex; the default for files",
                     .has_scheme = true,
                     .has_pricing = false,
                     .needs_dense = false,
                     .takes_stock = true,
                     .copies_of_a = 13,
                     .solve = glpk_solve},
    [METHOD_REVISED] =
        {.name = "revised",
         .summary = "our general revised simplex, with proofs; the default for sparse families",
         .has_scheme = true,
         .has_pricing = true,
         .needs_dense = false,
         .copies_of_a = 2,
         .solve = revised_solve,
         .usual_scheme = DENSE_SCHEME},
    [METHOD_TABLEAU] = {.name = "tableau",
                        .summary =
                            "the same simplex on a delayed tableau, over any devices and MPI ranks",
                        .has_scheme = false,
                        .has_pricing = true,
                        .needs_dense = false,
                        .copies_of_a = 0,
                        .solve = ranks_solve_tableau},
    [METHOD_REPLAY] = {.name = "replay",
                       .summary = "the calls of one recorded solve, the same for every scheme",
                       .has_scheme = true,
                       .takes_stock = true,
                       .takes_single = true,
                       .replays = true,
                       .copies_of_a = 1},
};

bu_status method_run(const method *by, const lp_problem *problem, const trace_facts *trace,
                     const lp_options *options, run_result *result, bu_error *error)
{
    return by->replays ? replay_trace(trace, options, &result->outcome, &result->replay, error)
                       : by->solve(problem, options, &result->outcome, error);
}

const method *method_for_probes(const method *of, const bu_options *options)
{
    return of->replays ? &methods[options->precision ? METHOD_MINIMAL : METHOD_GLPK] : of;
}

const method *source_usual_method(const problem_source *source)
{
    return &methods[source->trace.path                ? METHOD_REPLAY
                    : source->path                    ? METHOD_GLPK
                    : source_is_sparse_family(source) ? METHOD_REVISED
                                                      : METHOD_MINIMAL];
}

bu_status source_load(const problem_source *source, lp_problem *problem, bu_error *error)
{
    return source->path ? lp_read(source->path, NULL, problem, error)
                        : gen_problem(source->spec, problem, error);
}

static uint64_t mix(uint64_t digest, const double *values, int64_t count)
{
    for (int64_t i = 0; i < count; i++) {
        uint64_t bits;
        memcpy(&bits, &values[i], sizeof bits);
        digest ^= bits;
        digest = next_random(&digest);
    }
    return digest;
}

static uint64_t digest_of(const lp_problem *p)
{
    uint64_t digest = mix(mix(mix(p->maximize, p->cost, p->n), p->lower, p->n), p->upper, p->n);
    digest = mix(mix(mix(digest, p->row_lower, p->m), p->row_upper, p->m), &p->offset, 1);
    return p->dense ? mix(digest, p->dense, p->m * p->ld) : mix(digest, p->value, p->start[p->n]);
}

static bu_status refuse_stream(const char *path, bu_error *error)
{
    struct stat about;
    if (strcmp(path, "-") == 0 || (stat(path, &about) == 0 && S_ISFIFO(about.st_mode)))
        return FAIL(
            error, BU_INVALID,
            "%s: a sweep reads its problems more than once, so it needs a file, not a stream",
            path);
    return BU_OK;
}

bu_status source_from_trace(const char *path, problem_source *source, bu_error *error)
{
    trace_facts t;
    TRY(refuse_stream(path, error));
    TRY(trace_survey(path, &t, error));
    *source = (problem_source){
        .path = path, .spec = {.m = t.m, .n = t.m, .seed = -1}, .digest = t.digest, .trace = t};
    return BU_OK;
}

bu_status source_record(const problem_source *source, const lp_options *like, const char *path,
                        trace_facts *trace, bu_error *error)
{
    const method *by = source_usual_method(source);
    const lp_options options = {.basis = {.size = sizeof(bu_options),
                                          .scheme = by->takes_stock   ? "stock"
                                                    : by->needs_dense ? DENSE_SCHEME
                                                                      : SPARSE_SCHEME,
                                          .device = "cpu",
                                          .record = path},
                                .pivot_limit = like->pivot_limit,
                                .time_limit = like->time_limit,
                                .watch = like->watch,
                                .user = like->user};
    lp_problem p = {0};
    lp_outcome outcome;
    bu_status status = source_load(source, &p, error);
    if (status == BU_OK && by->needs_dense)
        status = lp_make_dense(&p, error);
    if (status == BU_OK)
        status = by->solve(&p, &options, &outcome, error);
    lp_destroy(&p);
    TRY(status);
    return file_exists(path) ? trace_survey(path, trace, error)
                             : FAIL(error, BU_UNSUPPORTED, "its solve has no basis to record");
}

bu_status source_from_file(const char *path, problem_source *source, bu_error *error)
{
    TRY(refuse_stream(path, error));
    lp_problem p;
    bu_status status = lp_read(path, &(mps_options){.warn = cli_warn}, &p, error);
    if (status == BU_OK)
        *source = (problem_source){
            .path = path, .spec = {.m = p.m, .n = p.n, .seed = -1}, .digest = digest_of(&p)};
    lp_destroy(&p);
    return status;
}

agreement compare_optima(double a, double b, double tolerance)
{
    static const double NEAR_ZERO = 1e-13;
    const double size = worse(fabs(a), fabs(b));
    return fabs(a - b) <= tolerance * size && isfinite(size) ? SAME_OPTIMUM
           : size < NEAR_ZERO                                ? BOTH_NEAR_ZERO
                                                             : ANOTHER_OPTIMUM;
}
