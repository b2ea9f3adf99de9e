/* The CUDA device on the emulator: its limits, its failures, and what a pivot may cost. */
#include <bu/scheme.h>

#include "bu/device/table.h"
#include "glpk-patch/adapter.h"
#include "rsm/minimal.h"
#include "tests/emulator/emulator.h"
#include "tests/problems.h"
#include "tests/solve/staged.h"
#include "tests/testing.h"

static bu_status try_create(const char *scheme, const char *device, int64_t m)
{
    bu_basis *basis = NULL;
    bu_status status = bu_create(
        m,
        &(bu_options){
            .size = sizeof(bu_options), .scheme = scheme, .device = device, .block_size = 256},
        &basis, &error);
    bu_destroy(basis);
    assert_int_equal(emulator_count.live, 0);
    return status;
}

TEST(each_reason_for_no_gpu_has_its_own_status)
{
    emulator_reset();
    FAILS(try_create(NULL, "cuda:3", 4), BU_NO_DEVICE, "the last GPU is cuda:2");
    emulator.oldest_major = 7;
    FAILS(try_create(NULL, "cuda", 4), BU_OLD_DEVICE, "GTX 960");
    emulator.devices = 0;
    FAILS(try_create(NULL, "cuda", 4), BU_NO_DEVICE, "finds no GPU");
    emulator.lacks_driver = true;
    FAILS(try_create(NULL, "cuda", 4), BU_NO_DRIVER, "driver");
}

TEST(the_limits_of_the_card_are_named)
{
    emulator_reset();
    FAILS(try_create("col-wise", "cuda", 6145), BU_UNSUPPORTED, "enough for m = 6144");
    FAILS(try_create("pfi", "cuda", 20000), BU_NO_MEMORY, "GPU memory");
    emulator.card = emulated_rtx_3090;
    FAILS(try_create("col-wise", "cuda", 16675), BU_UNSUPPORTED, "enough for m = 12672");
}

/* With 16 kB of shared memory, so that m can stay small. */
TEST(col_split_has_no_limit_on_m_and_fills_the_card)
{
    enum { M = 2100 };
    static double alpha[M], row[M];
    emulator_reset();
    emulator.card.shared_bytes = emulator.card.shared_bytes_with_opt_in = 16 << 10;
    FAILS(try_create("col-wise", "cuda", M), BU_UNSUPPORTED, "Use col-split");
    bu_basis *basis;
    OK(bu_create(
        M,
        &(bu_options){
            .size = sizeof(bu_options), .scheme = "col-split", .device = "cuda", .block_size = 256},
        &basis, &error));
    for (int i = 0; i < M; i++)
        alpha[i] = i + 2;
    assert_int_equal(bu_update(basis, &(bu_pivot){sizeof(bu_pivot), 0, alpha}), BU_OK);
    assert_true(emulator_count.last_threads >=
                (int64_t)emulator.card.multiprocessors * emulator.card.threads_a_multiprocessor);
    assert_true(bu_read_row(basis, M - 1, row) == BU_OK && row[0] == -alpha[M - 1] / 2 &&
                row[M - 1] == 1);
    bu_destroy(basis);
}

/* Fails the first event, then the second, and so on, until a run gets through untouched. `ger`
 * takes Thrust's search, and `single` is delayed in that precision. */
static void inject_faults(lp_solver_fn *solver, const char *scheme, const char *device,
                          int64_t *failing, const int64_t *count)
{
    const bool is_single = strcmp(scheme, "single") == 0;
    lp_problem p = generated_problem((gen_spec){.family = GEN_SIGNED, .m = 6, .n = 6, .seed = 1});
    const double optimum = solved_by(revised_solve, &p, (lp_options){0}).objective;
    const lp_options options = {.basis = {.size = sizeof(bu_options),
                                          .scheme = is_single ? "delayed" : scheme,
                                          .precision = is_single ? "single" : NULL,
                                          .device = device,
                                          .block_size = 32,
                                          .gpu_share = 0.5},
                                .search = strcmp(scheme, "ger") == 0 ? BU_THRUST : BU_FUSED};
    int64_t at = 0, failures = 0;
    do {
        emulator_reset();
        *failing = ++at;
        lp_outcome outcome;
        error.message[0] = 0;
        if (solver(&p, &options, &outcome, &error) == BU_OK) {
            CLOSE(outcome.objective, optimum, 1e-9);
        } else {
            REQUIRE(strstr(error.message, "cuda:"), "%s names no card for fault %ld: %s", scheme,
                    (long)at, error.message);
            failures++;
        }
        REQUIRE(emulator_count.live == 0, "%s leaks after fault %ld", scheme, (long)at);
    } while (*count >= at);
    REQUIRE(failures > 3, "%s failed %ld times in %ld", scheme, (long)failures, (long)at);
    lp_destroy(&p);
}

TEST(a_failure_at_any_allocation_is_reported_and_leaks_nothing)
{
    const bu_scheme *scheme;
    for (int s = 0; (scheme = bu_registry_at(NULL, s)); s++)
        if (!(scheme->flags & BU_HOST_ONLY))
            inject_faults(minimal_solve, scheme->name, "cuda", &emulator.failing_allocation,
                          &emulator_count.allocations);
    inject_faults(revised_solve, "active", "cuda", &emulator.failing_allocation,
                  &emulator_count.allocations);
    inject_faults(minimal_solve, "single", "cuda", &emulator.failing_allocation,
                  &emulator_count.allocations);
    inject_faults(minimal_solve, "delayed", "cuda:0,cuda:1", &emulator.failing_allocation,
                  &emulator_count.allocations);
    inject_faults(tableau_solve, "tableau", "cuda:0,cuda:1", &emulator.failing_allocation,
                  &emulator_count.allocations);
}

TEST(a_fault_in_any_kernel_never_gives_a_wrong_answer)
{
    inject_faults(minimal_solve, "ele-pro", "cuda", &emulator.failing_launch,
                  &emulator_count.launches);
    inject_faults(minimal_solve, "ger", "cuda", &emulator.failing_launch, &emulator_count.launches);
    inject_faults(revised_solve, "active", "cuda", &emulator.failing_launch,
                  &emulator_count.launches);
    inject_faults(minimal_solve, "single", "cpu,cuda", &emulator.failing_launch,
                  &emulator_count.launches);
    inject_faults(minimal_solve, "ele-pro", "cuda:0,cuda:1", &emulator.failing_launch,
                  &emulator_count.launches);
    inject_faults(glpk_solve, "delayed", "cuda:0,cuda:1", &emulator.failing_launch,
                  &emulator_count.launches);
    inject_faults(tableau_solve, "tableau", "cpu,cuda", &emulator.failing_launch,
                  &emulator_count.launches);
}

TEST(a_pivot_allocates_nothing_and_brings_back_only_scalars)
{
    lp_problem p =
        generated_problem((gen_spec){.family = GEN_PLANTED, .m = 64, .n = 64, .seed = 1});
    const bu_scheme *scheme;
    for (int s = 0; (scheme = bu_registry_at(NULL, s)) && !scheme->factors; s++) {
        emulator_counters after[2];
        for (int run = 0; run < 2; run++) {
            emulator_reset();
            const lp_outcome outcome = solved_by(
                minimal_solve, &p,
                (lp_options){.basis = {.scheme = scheme->name, .device = "cuda", .time_steps = 1},
                             .pivot_limit = 5 + 10 * run});
            assert_true(outcome.verdict == LP_PIVOT_LIMIT && isnan(outcome.stats.update_s));
            after[run] = emulator_count;
        }
        assert_int_equal(after[1].allocations, after[0].allocations);
        assert_in_range(after[1].bytes_down - after[0].bytes_down, 0, sizeof(int) * 10);
        assert_true(after[1].ranges >= after[0].ranges + 10 && after[1].open_ranges == 0);
    }
    lp_destroy(&p);
}

TEST(a_tableau_may_span_gpus_and_the_cpu)
{
    static const struct {
        const char *devices;
        double gpu_share;
    } splits[] = {{"cuda"},          {"cuda:0,cuda:1"}, {"cuda:0,cuda:1,cuda:2"}, {"cpu,cuda", 0},
                  {"cpu,cuda", 0.3}, {"cpu,cuda", 1},   {"cpu,cuda", -1}};
    emulator_reset();
    for (uint64_t seed = 0; seed < 70; seed++) {
        lp_problem p = seed < 14
                           ? generated_problem((gen_spec){
                                 .family = GEN_PLANTED, .m = 23, .n = 29, .seed = (int64_t)seed})
                           : random_problem(seed, 6);
        const lp_options options = {.basis = {.device = splits[seed % 7].devices,
                                              .delay = (int64_t)(seed % 4),
                                              .gpu_share = splits[seed % 7].gpu_share},
                                    .pricing = seed % LP_PRICINGS};
        require_stock_answer(tableau_solve, &p, options, format_short("seed %lu", seed).text);
        lp_destroy(&p);
    }
    assert_true(emulator_count.launches > 0 && emulator_count.live == 0);
}

RUN(CASE(col_split_has_no_limit_on_m_and_fills_the_card),
    CASE(each_reason_for_no_gpu_has_its_own_status), CASE(the_limits_of_the_card_are_named),
    CASE(a_failure_at_any_allocation_is_reported_and_leaks_nothing),
    CASE(a_fault_in_any_kernel_never_gives_a_wrong_answer),
    CASE(a_pivot_allocates_nothing_and_brings_back_only_scalars),
    CASE(a_tableau_may_span_gpus_and_the_cpu))
