/* The contract of bu.h. Random pivots and refusals are in the conformance suite, runs/check/. */
#include <bu/scheme.h>
#include <omp.h>
#include <pthread.h>

#include "bu/bu.h"
#include "tests/testing.h"

static bu_basis *create(const char *scheme, int64_t m)
{
    bu_basis *basis;
    OK(bu_create(m, &(bu_options){sizeof(bu_options), scheme, "cpu"}, &basis, &error));
    return basis;
}

TEST(bad_options_name_their_cause)
{
    bu_basis *basis;
    const size_t size = sizeof(bu_options);
    FAILS(bu_create(3, &(bu_options){size, "elepro"}, &basis, &error), BU_INVALID, "ele-pro");
    FAILS(bu_create(3, &(bu_options){size, .device = "gpu7"}, &basis, &error), BU_INVALID, "gpu7");
    FAILS(bu_create(3, &(bu_options){size, .device = "cpu", .kernels = "mmx"}, &basis, &error),
          BU_INVALID, "mmx");
    FAILS(bu_create(-1, NULL, &basis, &error), BU_INVALID, "-1");
    FAILS(bu_create(5000000, &(bu_options){size, .device = "cpu"}, &basis, &error), BU_NO_MEMORY,
          "200 TB");
    assert_int_equal(bu_create(3, &(bu_options){0}, &basis, NULL), BU_INVALID);
}

/* A program built against an earlier header passes shorter structs. */
TEST(shorter_structs_are_not_overrun)
{
    bu_options options = {.size = offsetof(bu_options, kernels),
                          .scheme = "ger",
                          .device = "cpu",
                          .kernels = "not read"};
    bu_basis *basis;
    OK(bu_create(2, &options, &basis, &error));
    OK(bu_update(basis, &(bu_pivot){offsetof(bu_pivot, column), 0, (double[]){2, 1}, .is_unit = 1,
                                    .unit_row = 99}));
    bu_stats stats = {.size = offsetof(bu_stats, ftrans), .ftrans = -7};
    OK(bu_get_stats(basis, &stats));
    assert_true(stats.updates == 1 && stats.ftrans == -7);
    bu_destroy(basis);
}

TEST(every_scheme_loads_and_repairs_a_singular_basis)
{
    const bu_scheme *scheme;
    for (int s = 0; (scheme = bu_registry_at(NULL, s)); s++) {
        double b[3][3] = {{1, 2, 3}, {2, 4, 1}, {3, 6, 2}}, x[3];
        bu_basis *basis = create(scheme->name, 3);
        assert_int_equal(bu_load(basis, b[0]), BU_SINGULAR);
        int64_t position, row;
        assert_true(bu_get_repair(basis, 0, &position, &row));
        for (int i = 0; i < 3; i++)
            b[i][position] = i == row;
        assert_false(bu_get_repair(basis, 1, &position, &row));
        OK(bu_load(basis, b[0]));
        OK(bu_ftran(basis, (double[]){5, 6, 7}, x));
        for (int i = 0; i < 3; i++)
            CLOSE(b[i][0] * x[0] + b[i][1] * x[1] + b[i][2] * x[2], 5 + i, 1e-13);
        bu_destroy(basis);
    }
}

enum { ORDER = 200, PIVOTS = 100 };

typedef struct worker {
    const char *scheme;
    int threads;
    double row[ORDER];
    bu_stats stats;
} worker;

static void *pivot_away(void *argument)
{
    worker *w = argument;
    bu_basis *basis;
    if (bu_create(ORDER,
                  &(bu_options){.size = sizeof(bu_options),
                                .scheme = w->scheme,
                                .device = "cpu",
                                .threads = w->threads},
                  &basis, NULL) != BU_OK)
        return NULL;
    uint64_t seed = 1;
    for (int k = 0; k < PIVOTS; k++) {
        for (int i = 0; i < ORDER; i++)
            w->row[i] = next_uniform(&seed) + (i == k);
        bu_update(basis, &(bu_pivot){.size = sizeof(bu_pivot), .leaving = k, .alpha = w->row});
    }
    bu_read_row(basis, 7, w->row);
    w->stats.size = sizeof w->stats;
    bu_get_stats(basis, &w->stats);
    bu_destroy(basis);
    return NULL;
}

TEST(two_bases_work_in_two_threads)
{
    worker alone = {.scheme = "pfi"}, pair[2] = {{.scheme = "ele-pro"}, {.scheme = "active"}};
    pivot_away(&alone);
    pthread_t threads[2];
    for (int t = 0; t < 2; t++)
        assert_int_equal(pthread_create(&threads[t], NULL, pivot_away, &pair[t]), 0);
    for (int t = 0; t < 2; t++) {
        pthread_join(threads[t], NULL);
        assert_int_equal(pair[t].stats.updates, PIVOTS);
        for (int i = 0; i < ORDER; i++)
            CLOSE(pair[t].row[i], alone.row[i], 1e-10);
    }
}

/* These schemes call the BLAS, whose results depend on its number of threads. */
TEST(bases_with_different_threads_leave_each_other_alone)
{
    worker alone[] = {{.scheme = "pfi", .threads = 1},
                      {.scheme = "pfi", .threads = 3},
                      {.scheme = "inv", .threads = 2},
                      {.scheme = "lu", .threads = 5}},
           together[COUNT(alone)];
    pthread_t threads[COUNT(alone)];
    const int own_setting = omp_get_max_threads();
    memcpy(together, alone, sizeof alone);
    for (int t = 0; t < COUNT(alone); t++)
        pivot_away(&alone[t]);
    assert_int_equal(omp_get_max_threads(), own_setting);
    for (int t = 0; t < COUNT(alone); t++)
        assert_int_equal(pthread_create(&threads[t], NULL, pivot_away, &together[t]), 0);
    for (int t = 0; t < COUNT(alone); t++)
        pthread_join(threads[t], NULL);
    for (int t = 0; t < COUNT(alone); t++) {
        assert_int_equal(together[t].stats.updates, PIVOTS);
        assert_memory_equal(together[t].row, alone[t].row, sizeof alone[t].row);
    }
}

TEST(schemes_hold_the_memory_of_the_papers_table_2)
{
    static const struct {
        const char *scheme;
        double matrices;
    } table[] = {{"pfi", 3},     {"mpfi", 2},    {"col-wise", 1}, {"ele-orig", 2},
                 {"ele-mod", 1}, {"ele-pro", 1}, {"ger", 1}};
    for (int s = 0; s < COUNT(table); s++) {
        worker w = {.scheme = table[s].scheme};
        pivot_away(&w);
        CLOSE((double)w.stats.bytes / (8.0 * ORDER * ORDER), table[s].matrices, 0.03);
    }
}

RUN(CASE(bad_options_name_their_cause), CASE(shorter_structs_are_not_overrun),
    CASE(every_scheme_loads_and_repairs_a_singular_basis), CASE(two_bases_work_in_two_threads),
    CASE(bases_with_different_threads_leave_each_other_alone),
    CASE(schemes_hold_the_memory_of_the_papers_table_2))
