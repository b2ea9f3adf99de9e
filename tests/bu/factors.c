/* The factor schemes and the sparse calls, on random sparse bases, against B itself. */
#include "bu/columns.h"
#include "bu/device/table.h"
#include "bu/schemes/registry.h"
#include "tests/testing.h"

static const char *const sparse_schemes[] = {
    "eta", "bartels-golub", "forrest-tomlin", "permuted", "middle-product", "schur", "adaptive"};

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

static walk start_with(bu_options options, int64_t m, uint64_t seed)
{
    walk w = {.m = m, .scheme = options.scheme, .random = seed, .accuracy = 1e-10};
    options.size = sizeof options;
    options.device = "cpu";
    OK(bu_create(m, &options, &w.basis, &error));
    w.x = sparse_create(&w.memory, m);
    w.rhs = sparse_create(&w.memory, m);
    assert_true(store_create(&w.b, m, 1) && !w.memory.failed);
    return w;
}

static walk start(const char *scheme, int64_t m, uint64_t seed)
{
    return start_with((bu_options){.scheme = scheme, .threads = 1}, m, seed);
}

static void finish(walk *w)
{
    bu_destroy(w->basis);
    store_destroy(&w->b);
    arena_free(&w->memory);
}

#define CALL(w, call)                                                                              \
    REQUIRE((call) == BU_OK, "%s: %s: %s", (w)->scheme, #call, bu_last_error((w)->basis)->message)

static int64_t below(walk *w, int64_t n)
{
    return (int64_t)(next_random(&w->random) % (uint64_t)n);
}

/* Half of the values are 1 or -1, so that sums cancel exactly, as in real problems. */
static void randomize(walk *w, int64_t entries)
{
    sparse_clear(&w->rhs, w->m);
    for (int64_t t = 0; t < entries; t++)
        w->rhs.values[below(w, w->m)] =
            (below(w, 2) ? 1 : 0.5 + next_uniform(&w->random)) * (below(w, 4) ? 1 : -1);
    w->rhs.count = BU_UNLISTED;
    sparse_list(&w->rhs, w->m);
}

static void require_listed(const walk *w)
{
    bu_sparse all = {BU_UNLISTED, calloc((size_t)w->m, sizeof(int32_t)), w->x.values};
    int64_t listed = 0;
    sparse_list(&all, w->m);
    free(all.index);
    for (int64_t t = 0; t < w->x.count; t++)
        listed += w->x.values[w->x.index[t]] != 0;
    REQUIRE(w->x.count == BU_UNLISTED || listed == all.count, "%s lists %ld of %ld", w->scheme,
            (long)listed, (long)all.count);
}

static void solve(walk *w, bu_status (*call)(bu_basis *, bu_sparse *))
{
    sparse_copy(&w->x, &w->rhs, w->m);
    if (!below(w, 4))
        w->x.count = BU_UNLISTED;
    CALL(w, call(w->basis, &w->x));
    require_listed(w);
    const double terms = (call == bu_btran_sparse ? packed_subtract_t : packed_subtract)(
        w->b.columns, w->m, w->x.values, w->rhs.values);
    w->rhs.count = BU_UNLISTED;
    const double residual = sparse_largest(&w->rhs, w->m);
    REQUIRE(residual <= w->accuracy * terms,
            "%s at m = %ld: a residual of %.1e, with terms of %.1e", w->scheme, (long)w->m,
            residual, terms);
}

static int64_t choose_leaving(walk *w)
{
    const double least = 0.5 * sparse_largest(&w->x, w->m);
    int64_t k = below(w, w->m);
    while (fabs(w->x.values[k]) < least)
        k = (k + 1) % w->m;
    return k;
}

/* Between the FTRAN and the update come other solves, as in a real simplex. */
static void pivot_on_rhs(walk *w)
{
    assert_true(store_set_listed(&w->b, w->m, &w->rhs));
    solve(w, bu_ftran_entering);
    const int64_t k = choose_leaving(w), extra = below(w, 8);
    if (extra < 5) {
        sparse_spread(
            &w->rhs,
            (bu_packed){1, &(int32_t){(int32_t)(extra ? k : below(w, w->m))}, &(double){1}}, w->m);
        solve(w, bu_btran_sparse);
    }
    randomize(w, below(w, 3) ? 3 : w->m);
    if (extra == 3)
        bu_discard_work_space(w->basis);
    solve(w, extra % 2 ? bu_btran_sparse : extra == 6 ? bu_ftran_entering : bu_ftran_sparse);
    CALL(w, bu_replace(w->basis, k, w->b.columns[w->m]));
    store_swap(&w->b, k, w->m);
}

static void pivot(walk *w, int64_t entries)
{
    randomize(w, below(w, 5) ? entries : 1);
    pivot_on_rhs(w);
}

static bu_stats stats_of(walk *w)
{
    bu_stats stats = {.size = sizeof stats};
    CALL(w, bu_get_stats(w->basis, &stats));
    return stats;
}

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

static bool fails_next;

static bu_status factorize_or_fail(void *state, const bu_packed *columns)
{
    const bu_status status =
        bu_registry_find(NULL, "eta", NULL)->factors->factorize(state, columns);
    const bool fails = fails_next;
    fails_next = false;
    return fails ? BU_SINGULAR : status;
}

static int decline(void *state, const bu_replacement *pivot)
{
    (void)state, (void)pivot;
    return false;
}

TEST(an_update_whose_refactorisation_fails_leaves_the_old_basis)
{
    bu_factors factors = *bu_registry_find(NULL, "eta", NULL)->factors;
    factors.factorize = factorize_or_fail;
    factors.update = decline;
    bu_registry *registry = bu_registry_with(&(bu_scheme){.name = "failing", .factors = &factors});
    walk w = start_with((bu_options){.scheme = "failing", .registry = registry}, 9, 1);
    fails_next = true;
    assert_int_equal(bu_replace(w.basis, 0, (bu_packed){1, &(int32_t){0}, &(double){3}}),
                     BU_SINGULAR);
    randomize(&w, 99);
    solve(&w, bu_ftran_sparse);
    finish(&w);
    bu_registry_destroy(registry);
}

static void drop_and_solve(void *state, bu_sparse *x, int is_entering)
{
    for (int64_t t = 0; t < x->count; t++)
        x->values[x->index[t]] *= fabs(x->values[x->index[t]]) > 1e-14;
    bu_registry_find(NULL, "eta", NULL)->factors->ftran(state, x, is_entering);
}

TEST(a_scheme_that_drops_small_values_still_solves_a_tiny_right_hand_side)
{
    bu_factors factors = *bu_registry_find(NULL, "eta", NULL)->factors;
    factors.ftran = drop_and_solve;
    bu_registry *registry = bu_registry_with(&(bu_scheme){.name = "drops", .factors = &factors});
    walk w = start_with((bu_options){.scheme = "drops", .registry = registry}, 90, 1);
    for (int p = 0; p < 100; p++) {
        pivot(&w, 3);
        randomize(&w, p % 2 ? 2 : w.m);
        for (int64_t i = 0; i < w.m; i++)
            w.rhs.values[i] *= 1e-30;
        solve(&w, p % 3 ? bu_ftran_sparse : bu_ftran_entering);
    }
    finish(&w);
    bu_registry_destroy(registry);
}

static bu_solve_kind last_kind;

static bu_status solve_or_fail(void *state, bu_sparse *x, bu_solve_kind kind)
{
    const bu_factors *eta = bu_registry_find(NULL, "eta", NULL)->factors;
    last_kind = kind;
    if (fails_next) {
        fails_next = false;
        return BU_NO_MEMORY;
    }
    if (kind == BU_BTRAN || kind == BU_BTRAN_UNIT)
        eta->btran(state, x);
    else
        eta->ftran(state, x, kind == BU_FTRAN_ENTERING);
    return BU_OK;
}

TEST(a_solve_is_told_its_kind_and_may_fail)
{
    bu_factors factors = *bu_registry_find(NULL, "eta", NULL)->factors;
    factors.solve = solve_or_fail;
    factors.ftran = NULL;
    factors.btran = NULL;
    bu_registry *registry = bu_registry_with(&(bu_scheme){.name = "may-fail", .factors = &factors});
    walk w = start_with((bu_options){.scheme = "may-fail", .registry = registry}, 30, 1);
    bu_status (*const calls[])(bu_basis *, bu_sparse *) = {[BU_FTRAN] = bu_ftran_sparse,
                                                           [BU_FTRAN_ENTERING] = bu_ftran_entering,
                                                           [BU_BTRAN] = bu_btran_sparse,
                                                           [BU_BTRAN_UNIT] = bu_btran_sparse};
    for (int p = 0; p < 40; p++) {
        const bu_solve_kind kind = (bu_solve_kind)(p % COUNT(calls));
        pivot(&w, 3);
        sparse_spread(
            &w.rhs, (bu_packed){kind == BU_BTRAN_UNIT ? 1 : 2, (int32_t[]){4, 7}, (double[]){1, 1}},
            w.m);
        sparse_copy(&w.x, &w.rhs, w.m);
        fails_next = true;
        assert_int_equal(calls[kind](w.basis, &w.x), BU_NO_MEMORY);
        assert_int_equal(last_kind, kind);
        solve(&w, calls[kind]);
    }
    finish(&w);
    bu_registry_destroy(registry);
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

TEST(bad_sparse_arguments_are_refused)
{
    static const char *const schemes[] = {"forrest-tomlin", "ele-pro"};
    for (int s = 0; s < COUNT(schemes); s++) {
        walk w = start(schemes[s], 4, 0);
        const double ones[] = {1, 1};
        w.x.count = 1;
        w.x.index[0] = 4;
        assert_int_equal(bu_ftran_sparse(w.basis, &w.x), BU_INVALID);
        assert_non_null(strstr(bu_last_error(w.basis)->message, "entry 4"));
        w.x.count = 5;
        assert_int_equal(bu_btran_sparse(w.basis, &w.x), BU_INVALID);
        assert_int_equal(bu_ftran_entering(w.basis, NULL), BU_INVALID);
        assert_int_equal(bu_replace(w.basis, 0, (bu_packed){1, &(int32_t){-1}, ones}), BU_INVALID);
        assert_int_equal(bu_replace(w.basis, 4, (bu_packed){1, &(int32_t){0}, ones}), BU_REFUSED);
        assert_int_equal(bu_replace(w.basis, 0, (bu_packed){1, &(int32_t){1}, ones}), BU_REFUSED);
        assert_int_equal(bu_replace(w.basis, 0, (bu_packed){0}), BU_REFUSED);
        assert_int_equal(bu_replace(w.basis, 0, (bu_packed){1, &(int32_t){0}, &(double){NAN}}),
                         BU_REFUSED);
        assert_int_equal(bu_replace(w.basis, 0, (bu_packed){1, &(int32_t){0}, &(double){1e-14}}),
                         BU_REFUSED);
        assert_non_null(strstr(bu_last_error(w.basis)->message, "must be above 1e-13"));
        CALL(&w, bu_replace(w.basis, 2, (bu_packed){2, (int32_t[]){2, 2}, ones}));
        double row[4];
        CALL(&w, bu_read_row(w.basis, 2, row));
        CLOSE(row[2], 0.5, 0);
        finish(&w);
    }
}

RUN(CASE(every_scheme_follows_sparse_pivots), CASE(large_sparse_bases_are_updated_and_renewed),
    CASE(a_network_is_followed_exactly_and_with_few_factorisations),
    CASE(a_scheme_that_drops_small_values_still_solves_a_tiny_right_hand_side),
    CASE(a_solve_is_told_its_kind_and_may_fail), CASE(growth_on_a_banded_basis_is_kept_in_check),
    CASE(a_few_dense_columns_do_not_make_adaptive_invert), CASE(a_tiny_column_can_enter),
    CASE(sparse_schemes_need_nothing_of_size_m_squared),
    CASE(adaptive_permutes_while_the_results_are_hypersparse),
    CASE(adaptive_follows_the_density_there_and_back),
    CASE(a_singular_load_changes_nothing_and_its_repairs_mend_it),
    CASE(an_update_whose_refactorisation_fails_leaves_the_old_basis),
    CASE(rows_and_columns_in_any_units_are_not_singular),
    CASE(an_update_that_has_lost_its_accuracy_is_noticed), CASE(bad_sparse_arguments_are_refused))
