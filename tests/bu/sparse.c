/* The sparse calls, with schemes that fail or drop values, and with bad arguments. */
#include "bu/schemes/registry.h"
#include "tests/bu/walk.h"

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

RUN(CASE(an_update_whose_refactorisation_fails_leaves_the_old_basis),
    CASE(a_scheme_that_drops_small_values_still_solves_a_tiny_right_hand_side),
    CASE(a_solve_is_told_its_kind_and_may_fail), CASE(bad_sparse_arguments_are_refused))
