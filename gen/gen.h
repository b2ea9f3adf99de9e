/* Random problems, the same on every machine. The dense families maximise c . x subject to
 * A x <= b and x >= 0. The sparse ones are in sparse.c. */
#ifndef GEN_GEN_H
#define GEN_GEN_H

#include "lp/problem.h"

typedef enum gen_family {
    GEN_SIGNED,
    GEN_POSITIVE,
    GEN_PLANTED,
    GEN_STAIRCASE,
    GEN_NETWORK,
    GEN_MULTICOMMODITY,
    GEN_FAMILIES
} gen_family;

#define GEN_FAMILY_HELP                                                                            \
    "signed (default), positive or planted, which are dense; or staircase, network or "            \
    "multicommodity, which are sparse"

static inline bool gen_is_sparse(gen_family family)
{
    return family >= GEN_STAIRCASE;
}

extern const char *const gen_family_names[GEN_FAMILIES];

typedef struct gen_spec {
    gen_family family;
    int64_t m, n, seed;
} gen_spec;

/* Gives an n of zero its default. A sparse family's n follows from m, and any other is refused. */
bu_status gen_set_columns(gen_spec *spec, bu_error *error);
/* The memory of the problem once its A is stored. */
double gen_bytes(gen_spec spec);

/* A dense A is not stored: each entry is computed from (family, seed, i, j) when it is asked for.
 * lp_make_dense stores it. Call lp_destroy whatever the result. */
bu_status gen_problem(gen_spec spec, lp_problem *problem, bu_error *error);

/* Only a dense A, for a problem of the right size whose vectors come from elsewhere. */
bu_status gen_matrix(gen_spec spec, lp_problem *problem, bu_error *error);
gen_spec gen_spec_of(const lp_problem *generated);

#endif
