#include "base/residuals.h"

#include <string.h>

#include "base/base.h"
#include "base/vectors.h"

probe_result probe_system(linear_system system, uint64_t seed, double *work)
{
    double *x = work, *r = work + system.order;
    for (int64_t i = 0; i < system.order; i++) {
        const double size = 0.5 + 0.5 * next_uniform(&seed);
        x[i] = r[i] = next_random(&seed) & 1 ? size : -size;
    }
    probe_result found = {.rhs = largest_magnitude(r, system.order)};
    system.solve(system.user, x);
    found.terms = system.subtract(system.user, x, r);
    for (int64_t i = 0; i < system.order; i++)
        found.residual = worse(found.residual, fabs(r[i]));
    return found;
}

int refine_solution(linear_system system, refinement_rule until, const double *b, double *x,
                    double *work)
{
    const size_t bytes = (size_t)system.order * sizeof *work;
    int steps = 0;
    while (steps < until.most_steps) {
        const double terms =
            system.subtract(system.user, x, b ? memcpy(work, b, bytes) : memset(work, 0, bytes));
        if (until.residual > 0 && largest_magnitude(work, system.order) <=
                                      fmax(until.residual, until.residual_over_terms * terms))
            break;
        system.solve(system.user, work);
        for (int64_t i = 0; i < system.order; i++)
            x[i] += work[i];
        steps++;
        if (until.correction > 0 && largest_magnitude(work, system.order) <= until.correction)
            break;
    }
    return steps;
}
