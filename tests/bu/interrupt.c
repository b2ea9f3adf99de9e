/* Loads that can be interrupted. A large dense block then goes by panels, and not by one call. */
#include "bu/device/table.h"
#include "tests/testing.h"

enum { M = 1550 };

typedef struct patience {
    int64_t asked, most;
} patience;

static bool has_run_out(void *user)
{
    patience *p = user;
    return ++p->asked > p->most;
}

/* Dense, with a few columns at the end that may be copies of the first. */
static int64_t column_of(void *user, int64_t k, int64_t *rows, double *values)
{
    const int64_t copies = *(const int64_t *)user;
    uint64_t random = (uint64_t)(k >= M - copies ? M - 1 - k : k) << 32;
    for (int64_t i = 0; i < M; i++) {
        rows[i] = i;
        values[i] = next_uniform(&random) - 0.5;
    }
    return M;
}

static bu_basis *create(const char *scheme, patience *p)
{
    bu_basis *basis;
    OK(bu_create(M, &(bu_options){.size = sizeof(bu_options), .scheme = scheme, .device = "cpu"},
                 &basis, &error));
    bu_set_interrupt(basis, has_run_out, p);
    return basis;
}

TEST(a_load_asks_within_its_elimination_and_is_right_if_it_may_go_on)
{
    static const char *const schemes[] = {"forrest-tomlin", "ele-pro"};
    int64_t copies = 0;
    for (int s = 0; s < COUNT(schemes); s++) {
        patience p = {.most = INT64_MAX};
        double residual;
        bu_basis *basis = create(schemes[s], &p);
        OK(bu_load_columns(basis, column_of, &copies));
        p = (patience){.most = p.asked - 3};
        assert_int_not_equal(bu_load_columns(basis, column_of, &copies), BU_OK);
        assert_int_equal(p.asked, p.most + 1);
        bu_destroy(basis);

        p.most = INT64_MAX;
        basis = create(schemes[s], &p);
        OK(bu_load_columns(basis, column_of, &copies));
        OK(bu_residual(basis, column_of, &copies, &residual));
        assert_true(residual < 1e-8);
        bu_destroy(basis);
    }
}

static int64_t repaired_column(void *user, int64_t k, int64_t *rows, double *values)
{
    const int64_t *row_of = user;
    if (row_of[k] < 0)
        return column_of(&(int64_t){7}, k, rows, values);
    rows[0] = row_of[k];
    values[0] = 1;
    return 1;
}

TEST(a_large_singular_block_names_its_repairs)
{
    int64_t row_of[M], repairs = 0, position, row;
    bu_basis *basis = create("forrest-tomlin", &(patience){.most = INT64_MAX});
    memset(row_of, -1, sizeof row_of);
    assert_int_equal(bu_load_columns(basis, repaired_column, row_of), BU_SINGULAR);
    for (; bu_get_repair(basis, repairs, &position, &row); repairs++)
        row_of[position] = row;
    assert_int_equal(repairs, 7);
    OK(bu_load_columns(basis, repaired_column, row_of));
    bu_destroy(basis);
}

RUN(CASE(a_load_asks_within_its_elimination_and_is_right_if_it_may_go_on),
    CASE(a_large_singular_block_names_its_repairs))
