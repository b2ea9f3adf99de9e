/* The sparse families, for gen.c. */
#ifndef GEN_SPARSE_H
#define GEN_SPARSE_H

#include "gen/gen.h"

int64_t sparse_family_columns(gen_family which, int64_t m);
double sparse_family_bytes(gen_spec spec);
/* Fills a problem that lp_create has made. */
bu_status sparse_family_fill(gen_spec spec, lp_problem *p, bu_error *error);

#endif
