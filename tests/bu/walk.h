/* Random pivots on a basis, with each solve checked against B itself. */
#ifndef TESTS_BU_WALK_H
#define TESTS_BU_WALK_H

#include "bu/columns.h"
#include "tests/testing.h"

typedef struct walk {
    int64_t m;
    const char *scheme;
    bu_basis *basis;
    column_store b;
    bu_sparse x, rhs;
    uint64_t random;
    double accuracy; /* of a solve, against its terms */
    arena memory;
} walk;

#define CALL(w, call)                                                                              \
    REQUIRE((call) == BU_OK, "%s: %s: %s", (w)->scheme, #call, bu_last_error((w)->basis)->message)

walk start_with(bu_options options, int64_t m, uint64_t seed);
walk start(const char *scheme, int64_t m, uint64_t seed);
void finish(walk *w);

int64_t below(walk *w, int64_t n);
/* Sets `rhs`. Half of the values are 1 or -1, so that sums cancel exactly, as in real problems. */
void randomize(walk *w, int64_t entries);

/* Solves for `rhs` into `x`, and leaves the residual in `rhs`. */
void solve(walk *w, bu_status (*call)(bu_basis *, bu_sparse *));
/* A row in which `x` is large. */
int64_t choose_leaving(walk *w);
/* Between the FTRAN and the update come other solves, as in a real simplex. */
void pivot_on_rhs(walk *w);
void pivot(walk *w, int64_t entries);

bu_stats stats_of(walk *w);

#endif
