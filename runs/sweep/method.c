#include "runs/sweep/method.h"

#include <math.h>
#include <string.h>
#include <sys/stat.h>

#include "bu/scheme.h"
#include "cli/cli.h"
#include "glpk-patch/adapter.h"
#include "lp/mps.h"
#include "rsm/minimal.h"
#include "solve/program/ranks.h"
#include "solve/revised/revised.h"

const method methods[METHODS] = {
    [METHOD_MINIMAL] = {.name = "minimal",
                        .summary =
                            "the paper's baseline solver; the default for generated problems",
                        .has_scheme = true,
                        .has_pricing = false,
                        .needs_dense = true,
                        .copies_of_a = 1,
                        .solve = minimal_solve},
    [METHOD_GLPK] = {.name = "glpk",
                     .summary = "GLPK's primal simplex; the default for files",
                     .has_scheme = true,
                     .has_pricing = false,
                     .needs_dense = false,
                     .copies_of_a = 13,
                     .solve = glpk_solve},
    [METHOD_REVISED] = {.name = "revised",
                        .summary = "our general revised simplex, with proofs",
                        .has_scheme = true,
                        .has_pricing = true,
                        .needs_dense = false,
                        .copies_of_a = 2,
                        .solve = revised_solve,
                        .usual_scheme = REVISED_SCHEME},
    [METHOD_TABLEAU] = {.name = "tableau",
                        .summary =
                            "the same simplex on a delayed tableau, over any devices and MPI ranks",
                        .has_scheme = false,
                        .has_pricing = true,
                        .needs_dense = false,
                        .copies_of_a = 0,
                        .solve = ranks_solve_tableau},
};

const bu_scheme stock_scheme = {
    .name = "stock", .summary = "GLPK's own sparse LU, for --method glpk", .flags = BU_HOST_ONLY};

bu_status source_load(const problem_source *source, lp_problem *problem, bu_error *error)
{
    return source->path ? mps_read(source->path, NULL, problem, error)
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

bu_status source_from_file(const char *path, problem_source *source, bu_error *error)
{
    struct stat about;
    if (strcmp(path, "-") == 0 || (stat(path, &about) == 0 && S_ISFIFO(about.st_mode)))
        return FAIL(
            error, BU_INVALID,
            "%s: a sweep reads its problems more than once, so it needs a file, not a stream",
            path);
    lp_problem p;
    bu_status status = mps_read(path, &(mps_options){.warn = cli_warn}, &p, error);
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
