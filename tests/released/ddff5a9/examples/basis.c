/* One pivot with libbu: (2, 1) replaces the first column of the identity. */
#include <bu/bu.h>
#include <stdio.h>

int main(void)
{
    bu_basis *basis;
    bu_error error;
    if (bu_create(2, &(bu_options){sizeof(bu_options), .scheme = "active"}, &basis, &error)) {
        fprintf(stderr, "%s\n", error.message);
        return 1;
    }
    double column[] = {2, 1}, alpha[2], x[] = {4, 5};
    const int failed =
        bu_ftran(basis, column, alpha) ||
        bu_update(basis, &(bu_pivot){sizeof(bu_pivot), .leaving = 0, .alpha = alpha}) ||
        bu_ftran(basis, x, x);
    if (failed)
        fprintf(stderr, "%s\n", bu_last_error(basis)->message);
    else
        printf("x = (%g, %g)\n", x[0], x[1]);
    bu_destroy(basis);
    return failed;
}
