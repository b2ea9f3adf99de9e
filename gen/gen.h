/* Random dense problems: maximise c . x subject to A x <= b, x >= 0. */
#ifndef GEN_GEN_H
#define GEN_GEN_H

#include "lp/problem.h"

typedef enum gen_family { GEN_SIGNED, GEN_POSITIVE, GEN_PLANTED, GEN_FAMILIES } gen_family;

extern const char *const gen_family_names[GEN_FAMILIES];

typedef struct gen_spec {
    gen_family family;
    int64_t m, n, seed;
} gen_spec;

/* A is not stored: each entry is computed from (family, seed, i, j) when it is asked for, the same
 * on every machine. lp_make_dense stores it. Call lp_destroy whatever the result. */
bu_status gen_problem(gen_spec spec, lp_problem *problem, bu_error *error);

/* Only A, for a problem of the right size whose vectors come from elsewhere. */
bu_status gen_matrix(gen_spec spec, lp_problem *problem, bu_error *error);
gen_spec gen_spec_of(const lp_problem *generated);

#endif
