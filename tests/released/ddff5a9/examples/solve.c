/* Maximise 3x + 5y subject to x + y <= 4, x + 3y <= 6 and x, y >= 0, with libbu-solve. */
#include <bu/solve.h>
#include <stdio.h>

int main(void)
{
    const double a[] = {1, 1, 1, 3}, cost[] = {3, 5}, limits[] = {4, 6};
    const bu_lp lp = {sizeof lp,           .m = 2,       .n = 2, .a = a, .cost = cost,
                      .row_upper = limits, .maximize = 1};
    double x[2], y[2];
    bu_solution solution = {sizeof solution, .values = x, .duals = y};
    bu_error error;
    if (bu_solve(&lp, NULL, &solution, &error) != BU_OK) {
        fprintf(stderr, "%s\n", error.message);
        return 1;
    }
    if (solution.verdict != BU_LP_OPTIMAL)
        return 1;
    printf("%g at (%g, %g), with duals (%g, %g)\n", solution.objective, x[0], x[1], y[0], y[1]);
    return 0;
}
