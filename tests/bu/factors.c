/* The factor schemes, on random sparse bases. */
#include "bu/device/table.h"
#include "bu/schemes/registry.h"
#include "tests/bu/walk.h"

static const char *const sparse_schemes[] = {
    "eta", "bartels-golub", "forrest-tomlin", "permuted", "middle-product", "schur", "adaptive"};

TEST(every_scheme_follows_sparse_pivots)
{
    static const int64_t orders[] = {1, 2, 5, 63, 64, 65, 130};
    const bu_scheme *scheme;
    for (int s = 0; (scheme = bu_registry_at(NULL, s)); s++) {
        for (int i = 0; i < COUNT(orders) - (scheme->factors ? 0 : 4); i++) {
            walk w = start(scheme->name, orders[i], (uint64_t)i);
            for (int p = 0; p < 400; p++)
                pivot(&w, 2 + i);
            finish(&w);
        }
    }
}

/* From bases that stay hypersparse, to one whose factors end in a dense block. */
TEST(large_sparse_bases_are_updated_and_renewed)
{
    static const struct {
        int64_t m, entries, pivots;
    } cases[] = {{3000, 2, 1500}, {700, 3, 1200}, {400, 8, 900}};
    for (int s = 0; s < COUNT(sparse_schemes); s++) {
        for (int c = 0; c < COUNT(cases); c++) {
            walk w = start(sparse_schemes[s], cases[c].m, (uint64_t)c);
            for (int p = 0; p < cases[c].pivots; p++)
                pivot(&w, cases[c].entries);
            const bu_stats stats = stats_of(&w);
            const bool only_permutes = c == 0 && strcmp(w.scheme, "permuted") == 0;
            REQUIRE((only_permutes || stats.loads >= 3) && stats.loads < cases[c].pivots / 8,
                    "%s: %ld loads", w.scheme, (long)stats.loads);
            finish(&w);
        }
    }
}

/* Arcs of a network, whose bases are trees. An arc to a node beyond m is a slack. */
static void pivot_on_arc(walk *w)
{
    const int64_t tail = below(w, w->m), head = tail + 1 + below(w, 9);
    sparse_spread(&w->rhs,
                  (bu_packed){head < w->m ? 2 : 1, (int32_t[]){(int32_t)tail, (int32_t)head},
                              (double[]){1, -1}},
                  w->m);
    pivot_on_rhs(w);
}

/* A tree's matrix is a permuted triangle, so a permutation is always enough. */
TEST(a_network_is_followed_exactly_and_with_few_factorisations)
{
    enum { ORDER = 300, PIVOTS = 3000 };
    for (int s = 0; s < COUNT(sparse_schemes); s++) {
        walk w = start(sparse_schemes[s], ORDER, 5);
        w.accuracy = 1e-13;
        for (int p = 0; p < PIVOTS; p++)
            pivot_on_arc(&w);
        const int64_t loads = stats_of(&w).loads;
        REQUIRE(loads < (strcmp(w.scheme, "permuted") == 0 ? 5 : PIVOTS / 8), "%s: %ld loads",
                w.scheme, (long)loads);
        finish(&w);
    }
}

TEST(sparse_schemes_need_nothing_of_size_m_squared)
{
    enum { ORDER = 100000 };
    for (int s = 0; s < COUNT(sparse_schemes); s++) {
        walk w = start(sparse_schemes[s], ORDER, 1);
        for (int p = 0; p < 5; p++)
            pivot(&w, 3);
        assert_in_range(stats_of(&w).bytes, ORDER, 1000L * ORDER);
        finish(&w);
    }
}

/* It holds an inverse exactly when its update has the inverse's step "slots". */
static bool pivot_takes_step(walk *w, int64_t entries, const char *name)
{
    bu_step_stats step = {.size = sizeof step};
    bool found = false;
    bu_clear_stats(w->basis);
    for (int p = 0; p < 5; p++)
        pivot(w, entries);
    for (int i = 0; bu_get_step(w->basis, i, &step); i++)
        found |= strcmp(step.name, name) == 0;
    return found;
}

/* Each column in turn gives way to the unit vector that suits it best. */
static void return_to_units(walk *w)
{
    for (int32_t k = 0, row; k < w->m; k++) {
        sparse_spread(&w->rhs, (bu_packed){1, &k, &(double){1}}, w->m);
        solve(w, bu_btran_sparse);
        row = (int32_t)choose_leaving(w);
        assert_true(store_set(&w->b, k, (bu_packed){1, &row, &(double){1}}));
        CALL(w, bu_replace(w->basis, k, w->b.columns[k]));
    }
}

TEST(adaptive_follows_the_density_there_and_back)
{
    walk w = start_with((bu_options){.scheme = "adaptive", .time_steps = 1}, 120, 3);
    for (int phase = 0; phase < 4; phase++) {
        const int64_t entries = phase % 2 ? 200 : 2;
        return_to_units(&w);
        for (int p = 0; p < 300; p++)
            pivot(&w, entries);
        assert_int_equal(pivot_takes_step(&w, entries, "slots"), phase % 2);
        assert_int_equal(pivot_takes_step(&w, entries, "replace") ||
                             pivot_takes_step(&w, entries, "permute"),
                         !(phase % 2));
    }
    finish(&w);
}

static void replace_unit_vectors(walk *w, int pivots)
{
    for (int p = 0; p < pivots; p++) {
        const int32_t row = (int32_t)below(w, w->m);
        sparse_spread(&w->rhs, w->b.columns[row], w->m);
        solve(w, bu_ftran_entering);
        CALL(w, bu_replace(w->basis, row, w->b.columns[row]));
    }
}

/* Dense solves count against `permuted`, and pivots without them against forrest-tomlin. */
TEST(adaptive_permutes_while_the_results_are_hypersparse)
{
    walk w = start_with((bu_options){.scheme = "adaptive", .time_steps = 1}, 2000, 4);
    for (int phase = 0; phase < 2; phase++) {
        replace_unit_vectors(&w, 1500);
        assert_true(pivot_takes_step(&w, 2, "permute"));
        for (int p = 0; p < 100; p++) {
            randomize(&w, w.m);
            solve(&w, bu_ftran_sparse);
            pivot_on_arc(&w);
        }
        assert_true(pivot_takes_step(&w, 2, "replace"));
    }
    finish(&w);
}

static void make_dependent(walk *w, column_store *broken, int kind)
{
    const int64_t k = below(w, w->m);
    sparse_clear(&w->rhs, w->m);
    for (int term = 0; term < kind; term++) {
        const bu_packed other = broken->columns[(k + 1 + term) % w->m];
        for (int64_t t = 0; t < other.count; t++)
            w->rhs.values[other.rows[t]] += (term + 2) * other.values[t];
    }
    w->rhs.count = BU_UNLISTED;
    sparse_list(&w->rhs, w->m);
    assert_true(store_set_listed(broken, k, &w->rhs));
}

/* With an empty column, a multiple of another, or a sum of two. */
TEST(a_singular_load_changes_nothing_and_its_repairs_mend_it)
{
    const bu_scheme *scheme;
    for (int s = 0; (scheme = bu_registry_at(NULL, s)); s++) {
        for (int seed = 0; scheme->factors && seed < 12; seed++) {
            walk w = start(scheme->name, seed % 2 ? 90 : 12, (uint64_t)seed);
            column_store broken;
            for (int p = 0; p < 3 * w.m; p++)
                pivot(&w, seed % 4 == 1 ? 40 : 3);
            assert_true(store_create(&broken, w.m, 1));
            for (int64_t k = 0; k < w.m; k++)
                assert_true(store_set(&broken, k, w.b.columns[k]));
            for (int count = 0; count <= seed / 6; count++)
                make_dependent(&w, &broken, seed % 3);
            REQUIRE(bu_load_columns(w.basis, packed_column, broken.columns) == BU_SINGULAR,
                    "%s, seed %d", w.scheme, seed);
            pivot(&w, 3);
            int64_t repairs = 0;
            for (int64_t k, row; bu_get_repair(w.basis, repairs, &k, &row); repairs++)
                assert_true(
                    store_set(&broken, k, (bu_packed){1, &(int32_t){(int32_t)row}, &(double){1}}));
            assert_in_range(repairs, 1, 1 + seed / 6);
            CALL(&w, bu_load_columns(w.basis, packed_column, broken.columns));
            store_trade(&w.b, &broken);
            pivot(&w, 3);
            store_destroy(&broken);
            finish(&w);
        }
    }
}

/* With a fixed threshold of 0.1, the solves lose most of their digits. */
TEST(growth_on_a_banded_basis_is_kept_in_check)
{
    enum { ORDER = 1000, WIDTH = 10 };
    for (uint64_t seed = 0; seed < 3; seed++) {
        walk w = start("forrest-tomlin", ORDER, seed);
        for (int p = 0; p < 3 * ORDER; p++) {
            const int64_t first = below(&w, ORDER);
            sparse_clear(&w.rhs, ORDER);
            for (int64_t d = 0; d < WIDTH; d++)
                w.rhs.values[(first + d) % ORDER] =
                    (double)((1 + below(&w, 9)) * (below(&w, 2) ? 1 : -1));
            w.rhs.count = BU_UNLISTED;
            sparse_list(&w.rhs, ORDER);
            pivot_on_rhs(&w);
        }
        finish(&w);
    }
}

static void load_band(walk *w, double above, double beneath)
{
    for (int32_t k = 0; k < w->m; k++) {
        const int32_t rows[] = {k - 1, k, k + 1}, first = k == 0, end = 3 - (k + 1 == w->m);
        const double values[] = {above, 1, beneath};
        assert_true(store_set(&w->b, k, (bu_packed){end - first, rows + first, values + first}));
    }
    CALL(w, bu_load_columns(w->basis, packed_column, w->b.columns));
}

/* The values decay over thousands of rows, which are still few beside m. */
TEST(a_solve_along_a_chain_keeps_its_list)
{
    static const double bands[][2] = {{-0.96, 0}, {0, -0.96}, {-0.499, -0.499}};
    for (int b = 0; b < COUNT(bands); b++) {
        walk w = start("forrest-tomlin", 100000, (uint64_t)b);
        load_band(&w, bands[b][0], bands[b][1]);
        for (int s = 0; s < 12; s++) {
            randomize(&w, 1);
            sparse_copy(&w.x, &w.rhs, w.m);
            CALL(&w, (s % 2 ? bu_btran_sparse : bu_ftran_sparse)(w.basis, &w.x));
            assert_in_range(w.x.count, 1, w.m / 10);
            solve(&w, s % 2 ? bu_btran_sparse : bu_ftran_sparse);
        }
        for (int p = 0; p < 12; p++)
            pivot(&w, 2);
        finish(&w);
    }
}

TEST(a_few_dense_columns_do_not_make_adaptive_invert)
{
    walk w = start("adaptive", 3000, 1);
    for (int p = 0; p < 5; p++) {
        randomize(&w, w.m);
        pivot_on_rhs(&w);
    }
    assert_true(stats_of(&w).bytes < 1000 * w.m);
    finish(&w);
}

TEST(a_tiny_column_can_enter)
{
    for (int s = 0; s < COUNT(sparse_schemes); s++) {
        walk w = start(sparse_schemes[s], 60, 2);
        for (int p = 0; p < 200; p++) {
            randomize(&w, 3);
            for (int64_t i = 0; p % 4 == 0 && i < w.m; i++)
                w.rhs.values[i] *= 1e-4;
            pivot_on_rhs(&w);
        }
        finish(&w);
    }
}

TEST(rows_and_columns_in_any_units_are_not_singular)
{
    for (int s = 0; s < COUNT(sparse_schemes); s++) {
        enum { ORDER = 3 };
        const double rows[ORDER] = {1e-20, 1, 1e25}, columns[ORDER] = {1, 1e-9, 1};
        double b[ORDER * ORDER] = {4, 1, 2, 1, 5, 1, 2, 1, 6}, x[ORDER];
        for (int i = 0; i < ORDER * ORDER; i++)
            b[i] *= rows[i / ORDER] * columns[i % ORDER];
        walk w = start(sparse_schemes[s], ORDER, 0);
        CALL(&w, bu_load(w.basis, b));
        CALL(&w, bu_ftran(w.basis, (double[]){0, 0, 103e25}, x));
        CLOSE(x[0], -9 * 103.0 / 94, 1e-13);
        CLOSE(x[2], 19 * 103.0 / 94, 1e-13);
        finish(&w);
    }
}

/* Column 0 gives way to one that all but equals column 1, and then to an ordinary one. B is well
 * conditioned again, but what was updated through the B between has lost about ten digits. */
static void pass_through_an_ill_conditioned_basis(walk *w, int64_t entries)
{
    for (int step = 0; step < 2; step++) {
        sparse_spread(&w->rhs, w->b.columns[step ? w->m : 0], w->m);
        w->rhs.count = BU_UNLISTED;
        for (int64_t i = 0; i < w->m; i++)
            w->rhs.values[i] *= step ? 1 + 0.01 * next_uniform(&w->random) : 1e-10;
        for (int64_t t = 0; !step && t < w->b.columns[1].count; t++)
            w->rhs.values[w->b.columns[1].rows[t]] += w->b.columns[1].values[t];
        sparse_list(&w->rhs, w->m);
        assert_true(store_set_listed(&w->b, w->m, &w->rhs));
        CALL(w, bu_replace(w->basis, 0, w->b.columns[w->m]));
        store_swap(&w->b, 0, w->m);
    }
    for (int p = 0; p < 70; p++) {
        randomize(w, entries);
        assert_true(store_set_listed(&w->b, w->m, &w->rhs));
        sparse_copy(&w->x, &w->rhs, w->m);
        CALL(w, bu_ftran_entering(w->basis, &w->x));
        const int64_t k = choose_leaving(w);
        CALL(w, bu_replace(w->basis, k, w->b.columns[w->m]));
        store_swap(&w->b, k, w->m);
    }
}

/* Not every such loss is seen: two pivots from the same factors may agree and both be wrong. */
TEST(an_update_that_has_lost_its_accuracy_is_noticed)
{
    static const char *const schemes[] = {"forrest-tomlin", "permuted", "bartels-golub",
                                          "adaptive"};
    for (int s = 0; s < COUNT(schemes); s++) {
        const bool is_inverted = strcmp(schemes[s], "adaptive") == 0;
        int64_t noticed = 0;
        for (uint64_t seed = 0; seed < 8; seed++) {
            walk w = start(schemes[s], 40, seed);
            w.accuracy = 1e-9; /* as the pivots must agree */
            for (int p = 0; p < 200; p++)
                pivot(&w, 60);
            bu_stats stats = stats_of(&w);
            assert_int_equal(stats.pivot_error_loads + stats.drift_loads, 0);
            const int64_t loads_before = stats.loads;
            pass_through_an_ill_conditioned_basis(&w, 60);
            stats = stats_of(&w);
            const int64_t loads = is_inverted ? stats.drift_loads : stats.pivot_error_loads;
            assert_true(loads <= stats.loads - loads_before);
            noticed += loads > 0;
            finish(&w);
        }
        REQUIRE(noticed >= 3, "%s has noticed %ld", schemes[s], (long)noticed);
    }
}

RUN(CASE(every_scheme_follows_sparse_pivots), CASE(large_sparse_bases_are_updated_and_renewed),
    CASE(a_network_is_followed_exactly_and_with_few_factorisations),
    CASE(sparse_schemes_need_nothing_of_size_m_squared),
    CASE(adaptive_follows_the_density_there_and_back),
    CASE(adaptive_permutes_while_the_results_are_hypersparse),
    CASE(a_singular_load_changes_nothing_and_its_repairs_mend_it),
    CASE(growth_on_a_banded_basis_is_kept_in_check), CASE(a_solve_along_a_chain_keeps_its_list),
    CASE(a_few_dense_columns_do_not_make_adaptive_invert), CASE(a_tiny_column_can_enter),
    CASE(rows_and_columns_in_any_units_are_not_singular),
    CASE(an_update_that_has_lost_its_accuracy_is_noticed))
