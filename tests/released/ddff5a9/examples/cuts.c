/* Cutting planes with libbu-solve: maximise 3x + 4y over the unit disc. */
#include <bu/solve.h>
#include <math.h>
#include <stdio.h>

int main(void)
{
    const double cost[] = {3, 4}, lower[] = {-1, -1}, upper[] = {1, 1};
    const bu_lp square = {sizeof square,  .n = 2,         .cost = cost,
                          .lower = lower, .upper = upper, .maximize = 1};
    double x[2];
    bu_solution solution = {sizeof solution, .values = x};
    bu_model *model;
    bu_error error;
    bu_status status = bu_model_create(&square, &model, &error);
    while (status == BU_OK && (status = bu_model_solve(model, NULL, &solution, &error)) == BU_OK &&
           solution.verdict == BU_LP_OPTIMAL && hypot(x[0], x[1]) > 1 + 1e-9) {
        const double length = hypot(x[0], x[1]);
        const bu_lp cut = {sizeof cut, .m = 1, .n = 2, .a = x, .row_upper = &length};
        status = bu_model_add_rows(model, &cut, &error);
    }
    if (status == BU_OK)
        printf("%g after %ld cuts\n", solution.objective, (long)bu_model_rows(model));
    else
        fprintf(stderr, "%s\n", error.message);
    bu_model_destroy(model);
    return status != BU_OK || solution.verdict != BU_LP_OPTIMAL;
}
