#include "tests/bu/walk.h"

#include "bu/device/table.h"

walk start_with(bu_options options, int64_t m, uint64_t seed)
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

walk start(const char *scheme, int64_t m, uint64_t seed)
{
    return start_with((bu_options){.scheme = scheme, .threads = 1}, m, seed);
}

void finish(walk *w)
{
    bu_destroy(w->basis);
    store_destroy(&w->b);
    arena_free(&w->memory);
}

int64_t below(walk *w, int64_t n)
{
    return (int64_t)(next_random(&w->random) % (uint64_t)n);
}

void randomize(walk *w, int64_t entries)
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

void solve(walk *w, bu_status (*call)(bu_basis *, bu_sparse *))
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

int64_t choose_leaving(walk *w)
{
    const double least = 0.5 * sparse_largest(&w->x, w->m);
    int64_t k = below(w, w->m);
    while (fabs(w->x.values[k]) < least)
        k = (k + 1) % w->m;
    return k;
}

void pivot_on_rhs(walk *w)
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

void pivot(walk *w, int64_t entries)
{
    randomize(w, below(w, 5) ? entries : 1);
    pivot_on_rhs(w);
}

bu_stats stats_of(walk *w)
{
    bu_stats stats = {.size = sizeof stats};
    CALL(w, bu_get_stats(w->basis, &stats));
    return stats;
}
