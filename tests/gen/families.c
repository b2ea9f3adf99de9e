#include <omp.h>

#include "glpk-patch/adapter.h"
#include "tests/problems.h"
#include "tests/testing.h"

TEST(entries_have_the_stated_ranges)
{
    for (gen_family family = 0; !gen_is_sparse(family); family++) {
        lp_problem p =
            generated_problem((gen_spec){.family = family, .m = 200, .n = 300, .seed = 1});
        double least = INFINITY, most = 0, negative = 0;
        for (int64_t i = 0; i < p.m; i++) {
            assert_true(p.row_upper[i] >= 1 && p.row_upper[i] == round(p.row_upper[i]));
            for (const double *a = p.dense + i * p.ld; a < p.dense + i * p.ld + p.n; a++) {
                assert_true(*a == round(*a));
                least = fmin(least, fabs(*a));
                most = fmax(most, fabs(*a));
                negative += *a < 0;
            }
        }
        CLOSE(least, 1, 0);
        CLOSE(most, family == GEN_POSITIVE ? 1000 : 99, 0);
        CLOSE(negative / 60000, family == GEN_POSITIVE ? 0 : 1.0 / 3, 0.01);
        lp_destroy(&p);
    }
}

TEST(an_entry_depends_only_on_family_seed_and_place)
{
    lp_problem large =
                   generated_problem((gen_spec){.family = GEN_SIGNED, .m = 50, .n = 70, .seed = 9}),
               other = generated_problem(
                   (gen_spec){.family = GEN_SIGNED, .m = 50, .n = 70, .seed = 10}),
               small;
    OK(gen_problem((gen_spec){GEN_SIGNED, 20, 33, 9}, &small, &error));
    int shared_with_other_seed = 0;
    for (int64_t i = 0; i < small.m; i++)
        for (int64_t first = 0; first < small.n; first++) {
            double slice[33];
            small.entries(small.source, i, first, small.n - first, slice);
            assert_memory_equal(slice, large.dense + i * large.ld + first,
                                (size_t)(small.n - first) * sizeof *slice);
            shared_with_other_seed += slice[0] == other.dense[i * other.ld + first];
        }
    assert_in_range(shared_with_other_seed, 0, 20);
    lp_destroy(&large);
    lp_destroy(&other);
    lp_destroy(&small);
}

TEST(planted_is_the_same_on_any_number_of_threads)
{
    lp_problem p[2];
    for (int t = 0; t < 2; t++) {
        omp_set_num_threads(1 + 2 * t);
        p[t] = generated_problem((gen_spec){.family = GEN_PLANTED, .m = 600, .n = 500, .seed = 4});
    }
    assert_memory_equal(p[0].cost, p[1].cost, 500 * sizeof(double));
    assert_memory_equal(p[0].row_upper, p[1].row_upper, 600 * sizeof(double));
    lp_destroy(&p[0]);
    lp_destroy(&p[1]);
}

static lp_problem sparse_problem(gen_spec spec)
{
    lp_problem p;
    OK(gen_set_columns(&spec, &error));
    OK(gen_problem(spec, &p, &error));
    return p;
}

TEST(a_sparse_family_has_an_optimum_at_any_m)
{
    for (gen_family family = GEN_STAIRCASE; family < GEN_FAMILIES; family++) {
        for (int64_t m = 1; m < 400; m += 1 + m / 8) {
            lp_problem p = sparse_problem((gen_spec){.family = family, .m = m, .seed = m});
            assert_int_equal(p.m, m);
            assert_int_equal(solved_by(glpk_solve, &p, (lp_options){0}).verdict, LP_OPTIMAL);
            lp_destroy(&p);
        }
    }
}

TEST(a_sparse_family_stays_sparse_and_differs_by_seed)
{
    for (gen_family family = GEN_STAIRCASE; family < GEN_FAMILIES; family++) {
        lp_problem p = sparse_problem((gen_spec){.family = family, .m = 200000, .seed = 1}),
                   other = sparse_problem((gen_spec){.family = family, .m = 200000, .seed = 2});
        assert_in_range(p.start[p.n], 3 * p.m, 6 * p.m);
        assert_memory_not_equal(p.cost, other.cost, 100 * sizeof *p.cost);
        lp_destroy(&p);
        lp_destroy(&other);
    }
    gen_spec with_columns = {.family = GEN_NETWORK, .m = 10, .n = 11};
    assert_int_equal(gen_set_columns(&with_columns, &error), BU_INVALID);
}

RUN(CASE(a_sparse_family_has_an_optimum_at_any_m),
    CASE(a_sparse_family_stays_sparse_and_differs_by_seed), CASE(entries_have_the_stated_ranges),
    CASE(an_entry_depends_only_on_family_seed_and_place),
    CASE(planted_is_the_same_on_any_number_of_threads))
