/* Single precision through the public interface, against floats on the host. */
#include <bu/scheme.h>

#include "tests/problems.h"
#include "tests/testing.h"

enum { M = 37, PIVOTS = 6 };

static const char *const SCHEMES[] = {"pfi",      "mpfi",    "col-wise",   "col-split",
                                      "ele-orig", "ele-mod", "ele-mod-17", "ele-pro",
                                      "ger",      "delayed", "active"};

static bu_status create(int64_t m, bu_options options, bu_basis **basis)
{
    options.size = sizeof options;
    options.device = options.device ? options.device : "cpu";
    return bu_create(m, &options, basis, &error);
}

/* Eq. (17) has no multiply-add that a compiler could fuse, so its result is the same everywhere. */
static void pivot_on_host(float inverse[M][M], int k, const double *alpha)
{
    float row[M];
    memcpy(row, inverse[k], sizeof row);
    for (int i = 0; i < M; i++)
        for (int j = 0; j < M; j++)
            inverse[i][j] = i == k ? row[j] / (float)alpha[k]
                                   : inverse[i][j] - (float)alpha[i] * row[j] / (float)alpha[k];
}

/* The largest difference from eq. (17) in floats, after a few pivots. */
static double distance_from_equation_17(bu_options options)
{
    bu_basis *basis;
    float inverse[M][M] = {0};
    double alpha[M], largest = 0;
    uint64_t random = 1;
    options.precision = "single";
    OK(create(M, options, &basis));
    for (int i = 0; i < M; i++)
        inverse[i][i] = 1;
    for (int pivot = 0; pivot < PIVOTS; pivot++) {
        const int k = 7 * pivot;
        for (int i = 0; i < M; i++)
            alpha[i] = next_uniform(&random) + (i == k);
        assert_int_equal(bu_update(basis, &(bu_pivot){sizeof(bu_pivot), k, alpha}), BU_OK);
        pivot_on_host(inverse, k, alpha);
    }
    for (int i = 0; i < M; i++) {
        assert_int_equal(bu_read_row(basis, i, alpha), BU_OK);
        for (int j = 0; j < M; j++) {
            assert_true(alpha[j] == (float)alpha[j]);
            largest = worse(largest, fabs(alpha[j] - inverse[i][j]));
        }
    }
    bu_destroy(basis);
    return largest;
}

TEST(every_scheme_works_in_floats_and_only_one_rounds_as_equation_17)
{
    static const char *const sets[] = {"portable", "avx2", "avx512"};
    for (int set = 0; set < COUNT(sets); set++) {
        for (int s = 0; has_kernel_set(sets[set]) && s < COUNT(SCHEMES); s++) {
            const double distance =
                distance_from_equation_17((bu_options){.scheme = SCHEMES[s], .kernels = sets[set]});
            REQUIRE(distance < 1e-6 && (distance == 0) == (strcmp(SCHEMES[s], "ele-mod-17") == 0),
                    "%s is %g away", SCHEMES[s], distance);
        }
    }
    assert_true(distance_from_equation_17((bu_options){.scheme = "ele-mod-17", .device = "cuda"}) ==
                0);
    assert_true(distance_from_equation_17((bu_options){.scheme = "ele-mod", .device = "cuda"}) > 0);
}

TEST(single_precision_takes_half_the_memory)
{
    for (int s = 0; s < COUNT(SCHEMES); s++) {
        bu_stats stats[2] = {{.size = sizeof *stats}, {.size = sizeof *stats}};
        for (int is_single = 0; is_single < 2; is_single++) {
            bu_basis *basis;
            OK(create(784,
                      (bu_options){.scheme = SCHEMES[s], .precision = is_single ? "single" : NULL},
                      &basis));
            assert_int_equal(bu_get_stats(basis, &stats[is_single]), BU_OK);
            bu_destroy(basis);
        }
        CLOSE((double)stats[1].bytes / (double)stats[0].bytes, 0.5,
              strcmp(SCHEMES[s], "active") == 0 ? 0.06 : 0.001);
    }
}

TEST(what_a_float_cannot_hold_is_refused)
{
    const double columns[][2] = {{1e-7, 1}, {1e39, 1e39}};
    bu_basis *basis;
    for (int is_single = 0; is_single < 2; is_single++) {
        OK(create(2, (bu_options){.precision = is_single ? "single" : "double"}, &basis));
        for (int c = 0; c < COUNT(columns); c++)
            assert_int_equal(bu_update(basis, &(bu_pivot){sizeof(bu_pivot), 0, columns[c]}),
                             is_single ? BU_REFUSED : BU_OK);
        double x[2] = {3, 5};
        assert_int_equal(bu_load(basis, (double[]){1e-40, 0, 0, 1}),
                         is_single ? BU_SINGULAR : BU_OK);
        assert_int_equal(bu_load(basis, (double[]){1e50, 0, 1e50, 1}),
                         is_single ? BU_SINGULAR : BU_OK);
        assert_int_equal(bu_load(basis, (double[]){1e50, 1e50, 0, 1}),
                         is_single ? BU_SINGULAR : BU_OK);
        assert_int_equal(bu_btran(basis, (double[]){1e39, 1}, (double[2]){0}),
                         is_single ? BU_INVALID : BU_OK);
        assert_true(bu_ftran(basis, x, x) == BU_OK && (!is_single || (x[0] == 3 && x[1] == 5)));
        bu_destroy(basis);
    }
    FAILS(create(2, (bu_options){.precision = "half"}, &basis), BU_INVALID, "single");
    FAILS(create(2, (bu_options){.scheme = "eta", .precision = "single"}, &basis), BU_UNSUPPORTED,
          "eta has no single precision");
    FAILS(create(3000000, (bu_options){.precision = "single"}, &basis), BU_NO_MEMORY, "36 TB");
}

RUN(CASE(every_scheme_works_in_floats_and_only_one_rounds_as_equation_17),
    CASE(single_precision_takes_half_the_memory), CASE(what_a_float_cannot_hold_is_refused))
