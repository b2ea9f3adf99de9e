/* An inverse on several emulated devices: its pivots, its memory and its traffic. */
#include <bu/scheme.h>

#include "glpk-patch/adapter.h"
#include "rsm/minimal.h"
#include "tests/emulator/emulator.h"
#include "tests/problems.h"
#include "tests/testing.h"

static const char *const SCHEMES[] = {"ele-pro", "delayed"};

TEST(any_list_of_devices_takes_the_pivots_of_one)
{
    static const bu_options lists[] = {{.device = "cuda:0,cuda:1"},
                                       {.device = "cuda:2,cuda:0,cuda:1", .delay = 5},
                                       {.device = "cpu,cuda"},
                                       {.device = "cuda,cpu,cuda:1", .gpu_share = 0.7},
                                       {.device = "cpu,cuda", .gpu_share = -1},
                                       {.device = "cpu,cuda", .gpu_share = 1},
                                       {.device = "cpu,cpu,cpu"}};
    static const int64_t orders[] = {1, 2, 41};
    emulator_reset();
    for (int trial = 0; trial < 6 * COUNT(lists); trial++) {
        lp_problem p = generated_problem((gen_spec){
            .family = trial % 3, .m = orders[trial < 14 ? trial % 2 : 2], .n = 33, .seed = trial});
        lp_solver_fn *solver = trial % 4 ? minimal_solve : glpk_solve;
        lp_options options = {.basis = lists[trial % COUNT(lists)], .reinvert = trial % 5 ? 0 : 7};
        options.basis.scheme = SCHEMES[trial / COUNT(lists) % 2];
        const int64_t pivots =
            require_stock_answer(solver, &p, options, options.basis.device).iterations;
        options.basis.device = "cpu";
        assert_int_equal(solved_by(solver, &p, options).iterations, pivots);
        lp_destroy(&p);
    }
    assert_true(emulator_count.launches > 0 && emulator_count.live == 0);
}

/* The inverse takes 720 kB in double, and a card has 560 kB beside its 50 kB of work space. */
TEST(several_cards_hold_an_inverse_that_one_cannot)
{
    lp_problem p =
        generated_problem((gen_spec){.family = GEN_SIGNED, .m = 300, .n = 40, .seed = 1});
    bu_basis *basis;
    for (int s = 0; s < COUNT(SCHEMES); s++) {
        emulator_reset();
        emulator.card.memory_bytes = 610000;
        bu_options options = {.size = sizeof options, .scheme = SCHEMES[s], .device = "cuda"};
        FAILS(bu_create(300, &options, &basis, &error), BU_NO_MEMORY, "GPU memory");
        options.device = "cuda:0,cuda:0";
        FAILS(bu_create(300, &options, &basis, &error), BU_NO_MEMORY, "cuda:0 has");
        options.device = "cuda:0,cuda:1";
        require_stock_answer(minimal_solve, &p, (lp_options){.basis = options}, SCHEMES[s]);
        FAILS(bu_create(500, &options, &basis, &error), BU_NO_MEMORY,
              "this device's part of an inverse of 500 by 500");

        bu_stats stats = {.size = sizeof stats};
        options.device = "cpu,cuda";
        OK(bu_create(1000, &options, &basis, &error));
        assert_true(bu_get_stats(basis, &stats) == BU_OK && stats.gpu_share > 0 &&
                    stats.gpu_share < 0.1);
        bu_destroy(basis);
        assert_int_equal(emulator_count.live, 0);
    }
    lp_destroy(&p);
}

typedef struct cost {
    double launches, waits, bytes;
} cost;

/* The difference between two runs leaves out what each does once. */
static cost cost_of_pivot(bu_options options, int64_t m)
{
    enum { FEW = 8, PIVOTS = 32 };
    lp_problem p = generated_problem((gen_spec){.family = GEN_PLANTED, .m = m, .n = m, .seed = 1});
    cost own = {0}, emulated = {0};
    for (int sign = -1; sign <= 1; sign += 2) {
        emulator_reset();
        const bu_stats stats = solved_by(minimal_solve, &p,
                                         (lp_options){.basis = options,
                                                      .pivot_limit = FEW + (sign > 0) * PIVOTS,
                                                      .reinvert = LP_REINVERT_NEVER})
                                   .stats;
        const double weight = (double)sign / PIVOTS;
        assert_true(isnan(stats.update_s));
        own.launches += weight * (double)stats.launches;
        own.waits += weight * (double)stats.waits;
        own.bytes += weight * (double)stats.transfer_bytes;
        emulated.launches += weight * (double)emulator_count.queued;
        emulated.waits += weight * (double)emulator_count.synchronisations;
        emulated.bytes += weight * (double)(emulator_count.bytes_up + emulator_count.bytes_down);
    }
    lp_destroy(&p);
    assert_memory_equal(&own, &emulated, sizeof own);
    return own;
}

TEST(the_bytes_of_a_pivot_grow_as_m)
{
    static const char *const lists[] = {NULL, NULL, "cuda:0,cuda:1", "cuda:0,cuda:1,cuda:2"};
    for (int trial = 0; trial < 8; trial++) {
        const int cards = 2 + trial % 2, entry = trial < 4 ? 8 : 4;
        const bu_options options = {.scheme = SCHEMES[trial / 2 % 2],
                                    .device = lists[cards],
                                    .precision = entry == 4 ? "single" : NULL};
        const cost small = cost_of_pivot(options, 48), large = cost_of_pivot(options, 96);
        print_message(
            "%s on %d cards, %d bytes an entry: %.1f launches, %.1f waits and %.1f m bytes\n",
            options.scheme, cards, entry, large.launches, large.waits, large.bytes / 96);
        CLOSE(large.bytes, (3 * cards + 3) * entry * 96, 0.02);
        CLOSE(large.bytes, 2 * small.bytes, 0.02);
        assert_true(large.waits == 3 * cards + 1 && large.launches <= 14 * cards + 2);
    }
}

TEST(a_cache_keeps_every_card_open_and_the_callers_gpu_stays_current)
{
    const bu_options options = {.size = sizeof options,
                                .device = "cuda:0,cuda:1",
                                .device_cache = bu_device_cache_create()};
    double x[4] = {2, 1, 1, 1};
    emulator_reset();
    emulator_select(2);
    for (int round = 0; round < 3; round++) {
        bu_basis *basis;
        OK(bu_create(4, &options, &basis, &error));
        assert_true(bu_update(basis, &(bu_pivot){sizeof(bu_pivot), 0, x}) == BU_OK &&
                    bu_btran(basis, x, x) == BU_OK);
        x[0] = 2;
        bu_destroy(basis);
        assert_int_equal(emulator_current_device(), 2);
    }
    bu_device_cache_destroy(options.device_cache);
    assert_true(emulator_count.streams == 2 && emulator_count.live == 0);
}

TEST(a_bad_list_is_refused_with_its_cause)
{
    static const struct {
        bu_options options;
        bu_status status;
        const char *cause;
    } cases[] = {{{.device = "cuda:0,cuda:7"}, BU_NO_DEVICE, "cuda:7"},
                 {{.device = "cuda:0,"}, BU_INVALID, "unknown device ''"},
                 {{.device = "cpu,cuda", .gpu_share = 1.5}, BU_INVALID, "share"},
                 {{.device = "cpu,cuda", .gpu_share = NAN}, BU_INVALID, "share"},
                 {{.device = "cuda:0,cuda:1", .scheme = "active"},
                  BU_UNSUPPORTED,
                  "active runs on one device"},
                 {{.device = "cuda:0,cuda:2"}, BU_DEVICE_FAILED, "cuda:2"}};
    emulator_reset();
    emulator.is_taken[2] = true;
    for (int i = 0; i < COUNT(cases); i++) {
        bu_basis *basis;
        bu_options options = cases[i].options;
        options.size = sizeof options;
        FAILS(bu_create(5, &options, &basis, &error), cases[i].status, cases[i].cause);
        assert_int_equal(emulator_count.live, 0);
    }
}

RUN(CASE(any_list_of_devices_takes_the_pivots_of_one),
    CASE(several_cards_hold_an_inverse_that_one_cannot), CASE(the_bytes_of_a_pivot_grow_as_m),
    CASE(a_cache_keeps_every_card_open_and_the_callers_gpu_stays_current),
    CASE(a_bad_list_is_refused_with_its_cause))
