/* What a pivot costs in launches and waits, by the emulator's own counts; and a caller's own GPU.
 */
#include <bu/scheme.h>
#include <cblas.h>

#include "bu/device/pool.h"
#include "bu/schemes/registry.h"
#include "rsm/minimal.h"
#include "runs/check/check.h"
#include "tests/emulator/emulator.h"
#include "tests/problems.h"
#include "tests/solve/staged.h"
#include "tests/testing.h"

enum { ORDER = 64, FEW = 10, MANY = 106 };

typedef struct cost {
    double launches, waits, events, allocations;
} cost;

/* The difference between two runs leaves out what each does once. */
static cost cost_of_pivot(lp_solver_fn *solver, lp_options options, bool must_agree)
{
    lp_problem p = generated_problem(
        (gen_spec){.family = GEN_PLANTED, .m = ORDER, .n = 4L * ORDER, .seed = 1});
    cost own = {0}, emulated = {0};
    options.basis.device = "cuda";
    for (int sign = -1; sign <= 1; sign += 2) {
        emulator_reset();
        options.pivot_limit = sign < 0 ? FEW : MANY;
        const lp_outcome outcome = solved_by(solver, &p, options);
        assert_int_equal(outcome.verdict, LP_PIVOT_LIMIT);
        own.launches += sign * (double)outcome.stats.launches;
        own.waits += sign * (double)outcome.stats.waits;
        emulated.launches += sign * (double)emulator_count.queued;
        emulated.waits += sign * (double)emulator_count.synchronisations;
        emulated.events += sign * (double)emulator_count.events;
        emulated.allocations += sign * (double)emulator_count.allocations;
    }
    lp_destroy(&p);
    if (must_agree) {
        CLOSE(own.launches, emulated.launches, 0);
        CLOSE(own.waits, emulated.waits, 0);
    }
    return (cost){emulated.launches / (MANY - FEW), emulated.waits / (MANY - FEW),
                  emulated.events / (MANY - FEW), emulated.allocations};
}

static void require_at_most(const char *what, cost found, cost most)
{
    print_message("%s: %.2f launches, %.2f waits and %.2f events a pivot\n", what, found.launches,
                  found.waits, found.events);
    REQUIRE(found.launches >= 3 && found.launches <= most.launches && found.waits >= 1 &&
                found.waits <= most.waits,
            "%s", what);
}

TEST(the_module_counts_as_the_emulator_does)
{
    const bu_scheme *scheme;
    for (int s = 0; (scheme = bu_registry_at(NULL, s)); s++)
        if (!(scheme->flags & BU_HOST_ONLY))
            cost_of_pivot(minimal_solve, (lp_options){.basis.scheme = scheme->name}, true);
    print_message("revised: %.1f launches a pivot\n",
                  cost_of_pivot(revised_solve, (lp_options){0}, true).launches);
}

TEST(a_pivot_stays_on_the_device)
{
    static const struct {
        const char *scheme;
        double launches;
    } bounds[] = {{"ele-pro", 10}, {"delayed", 14}, {"active", 16}};
    for (int i = 0; i < COUNT(bounds); i++)
        require_at_most(
            bounds[i].scheme,
            cost_of_pivot(minimal_solve, (lp_options){.basis.scheme = bounds[i].scheme}, true),
            (cost){bounds[i].launches, 1.1});
    require_at_most("tableau",
                    cost_of_pivot(tableau_solve, (lp_options){.pricing = LP_DEVEX}, true),
                    (cost){6, 2.3});
}

TEST(thrust_waits_for_each_minimum_and_allocates_nothing)
{
    static const char *const schemes[] = {"ele-pro", "delayed", "active"};
    for (int i = 0; i < COUNT(schemes); i++) {
        const cost fused =
                       cost_of_pivot(minimal_solve, (lp_options){.basis.scheme = schemes[i]}, true),
                   thrust = cost_of_pivot(
                       minimal_solve, (lp_options){.basis.scheme = schemes[i], .search = BU_THRUST},
                       true);
        require_at_most(format_short("%s with Thrust", schemes[i]).text, thrust,
                        (cost){fused.launches + 7.01, fused.waits + 4.01});
        CLOSE(thrust.allocations, fused.allocations, 0);
    }
}

TEST(an_untimed_solve_records_no_event)
{
    lp_solver_fn *const solvers[] = {minimal_solve, revised_solve, tableau_solve};
    for (int i = 0; i < COUNT(solvers); i++) {
        assert_true(cost_of_pivot(solvers[i], (lp_options){0}, true).events >= 6);
        cost_of_pivot(solvers[i], (lp_options){.basis.untimed = true}, true);
        assert_int_equal(emulator_count.events, 0);
    }
}

/* Prices with the first `nonzeros` of a shuffled y, and leaves the counts in the emulator. */
static void price_with(bu_device *device, int64_t order, int64_t nonzeros)
{
    bu_pool pool = {.device = device};
    double *y = bu_pool_vector(&pool, order), *nonbasic = bu_pool_vector(&pool, 2 * order);
    const bu_pricing pricing = {.a = bu_pool_matrix(&pool, order, order),
                                .gain = bu_pool_vector(&pool, order),
                                .nonbasic = nonbasic,
                                .y = y,
                                .reduced = bu_pool_vector(&pool, 2 * order),
                                .column = bu_pool_vector(&pool, order),
                                .work = bu_pool_vector(&pool, 2 * order + 1)};
    bu_fill(device, bu_span(nonbasic, 2 * order), 1);
    for (int64_t t = 0; t < nonzeros; t++)
        bu_fill(device, bu_span(y + t * 37 % order, 1), 1);
    emulator_count.multiply_adds = emulator_count.additions = emulator_count.longest_sum = 0;
    device->ops->price(device, &pricing);
    assert_int_equal(bu_synchronize(device), BU_OK);
    bu_pool_free(&pool);
}

TEST(the_work_of_pricing_follows_the_non_zero_duals)
{
    enum { SIZE = 512, LEVELS = 6 /* of a tree over 64 lanes */ };
    static const int64_t nonzeros[] = {SIZE, SIZE / 10, 1, 0};
    bu_device *device;
    emulator_reset();
    OK(bu_device_open(&(bu_options){.size = sizeof(bu_options), .device = "cuda"}, &device,
                      &error));
    for (int i = 0; i < COUNT(nonzeros); i++) {
        const int64_t batches = (nonzeros[i] + 7) / 8;
        price_with(device, SIZE, nonzeros[i]);
        print_message("%ld duals: %ld multiply-adds and %ld additions, at most %ld in a row\n",
                      (long)nonzeros[i], (long)emulator_count.multiply_adds,
                      (long)emulator_count.additions, (long)emulator_count.longest_sum);
        assert_int_equal(emulator_count.multiply_adds, 8 * batches * SIZE);
        assert_int_equal(emulator_count.additions, max64(batches - 1, 0) * SIZE);
        assert_in_range(emulator_count.longest_sum, 0, LEVELS);
    }
    device->ops->close(device);
}

/* The limit is lowered on both sides, as the true one takes 17 GB. */
TEST(no_operand_of_cublas_spans_more_than_an_int_can_index)
{
    bu_device *device;
    emulator_reset();
    OK(bu_device_open(&(bu_options){.size = sizeof(bu_options), .device = "cuda"}, &device,
                      &error));
    assert_in_range(device->traits.longest_call, 1 << 30, INT32_MAX);
    device->traits.longest_call = emulator.longest_call = 2500;
    double worst = 0;
    for (bu_precision precision = 0; precision < BU_PRECISIONS; precision++)
        OK(check_device(device, precision, &worst, &error));
    FAILS(device->ops->lu_reserve(device, (bu_matrix){.rows = 50, .cols = 50, .ld = 56}, &error),
          BU_UNSUPPORTED, "cuSOLVER");
    device->ops->close(device);
}

TEST(a_sparse_tableau_is_loaded_in_a_few_launches)
{
    enum { ROWS = 100, COLUMNS = 1000, EACH = 5 };
    lp_problem p;
    OK(lp_create(&p, ROWS, COLUMNS, &error));
    p.start = calloc(COLUMNS + 1, sizeof *p.start);
    p.index = calloc((size_t)COLUMNS * EACH, sizeof *p.index);
    p.value = calloc((size_t)COLUMNS * EACH, sizeof *p.value);
    REQUIRE(p.start && p.index && p.value, "memory");
    for (int t = 0; t < COLUMNS * EACH; t++) {
        p.start[t / EACH + 1] = t + 1;
        p.index[t] = (t / EACH + 17 * (t % EACH)) % ROWS;
        p.value[t] = 1 + t % 7;
        p.cost[t / EACH] = -1 - t % 11;
        p.row_upper[t % ROWS] = 10;
    }
    emulator_reset();
    solved_by(tableau_solve, &p,
              (lp_options){.basis.device = "cuda", .pricing = LP_DEVEX, .pivot_limit = 1});
    assert_in_range(emulator_count.queued, 6, 60);
    require_stock_answer(tableau_solve, &p, (lp_options){.basis.device = "cuda"}, "sparse");
    lp_destroy(&p);
}

/* A mark on an idle stream is taken at once, and the next step's time would start with its launch.
 */
TEST(timed_steps_never_start_on_an_idle_stream)
{
    int64_t on_idle[2];
    for (int time_steps = 0; time_steps < 2; time_steps++) {
        cost_of_pivot(minimal_solve,
                      (lp_options){.basis = {.scheme = "ele-pro", .time_steps = time_steps}}, true);
        on_idle[time_steps] = emulator_count.events_on_idle_stream;
    }
    assert_true(on_idle[0] >= MANY && on_idle[1] == 0);
}

static bu_status note_gpu(void *state, const bu_exchange *pivot)
{
    (void)state, (void)pivot;
    return emulator_current_device() == 2 ? BU_OK : BU_FAILED;
}

/* A scheme's own kernels still find its GPU current. */
TEST(calls_leave_the_callers_gpu_current)
{
    bu_registry *registry = bu_registry_with(&(bu_scheme){.name = "noting", .update = note_gpu});
    static const char *const schemes[] = {"noting", "active", "lu", "col-wise"};
    double x[2] = {1, 2};
    emulator_reset();
    emulator_select(1);
#define STAYS(call) REQUIRE((call) == BU_OK && emulator_current_device() == 1, "%s", #call)
    for (int s = 0; s < COUNT(schemes); s++) {
        bu_basis *basis;
        STAYS(bu_create(2,
                        &(bu_options){.size = sizeof(bu_options),
                                      .scheme = schemes[s],
                                      .device = "cuda:2",
                                      .registry = registry},
                        &basis, &error));
        STAYS(bu_load(basis, (double[]){2, 0, 1, 1}));
        STAYS(bu_ftran(basis, x, x));
        STAYS(bu_update(basis, &(bu_pivot){sizeof(bu_pivot), 0, x}));
        STAYS(bu_read_row(basis, 1, x));
        STAYS(bu_flush(basis));
        STAYS(bu_get_stats(basis, &(bu_stats){.size = sizeof(bu_stats)}));
        bu_device *device = bu_basis_device(basis);
        double *data = bu_device_alloc(device, 2);
        bu_fill(device, bu_span(data, 2), 1);
        STAYS(bu_download(device, x, data, 2));
        bu_device_free(device, data);
        bu_destroy(basis);
        assert_int_equal(emulator_current_device(), 1);
    }
    emulator_select(0);
    bu_registry_destroy(registry);
}

TEST(gpu_0_is_restored_only_if_the_caller_has_used_it)
{
    lp_problem p =
        generated_problem((gen_spec){.family = GEN_PLANTED, .m = 20, .n = 20, .seed = 1});
    lp_solver_fn *const solvers[] = {minimal_solve, revised_solve, tableau_solve};
    for (int i = 0; i < COUNT(solvers); i++) {
        emulator_reset();
        emulator.is_taken[0] = true;
        require_stock_answer(solvers[i], &p, (lp_options){.basis.device = "cuda:1"}, "on cuda:1");
        assert_true(!emulator_count.has_context[0] && emulator_count.selections == 1);
        emulator_reset();
        emulator_select(0);
        require_stock_answer(solvers[i], &p, (lp_options){.basis.device = "cuda:1"}, "on cuda:1");
        assert_int_equal(emulator_current_device(), 0);
    }
    lp_destroy(&p);
}

TEST(a_reinversion_beside_a_gpu_has_the_threads_that_were_asked_for)
{
    enum { SIZE = 300, THREADS = 3 };
    static double b[SIZE][SIZE];
    uint64_t random = 1;
    for (int i = 0; i < SIZE * SIZE; i++)
        b[i / SIZE][i % SIZE] = next_uniform(&random);
    bu_basis *basis;
    emulator_reset();
    OK(bu_create(SIZE,
                 &(bu_options){.size = sizeof(bu_options), .device = "cuda", .threads = THREADS},
                 &basis, &error));
    openblas_set_num_threads(1);
    assert_int_equal(bu_load(basis, &b[0][0]), BU_OK);
    assert_int_equal(openblas_get_num_threads(), THREADS); /* it keeps those of its last call */
    bu_destroy(basis);
}

TEST(adaptive_opens_its_gpu_for_the_first_inverse_and_a_cache_keeps_it)
{
    enum { SIZE = 20 };
    double sparse[SIZE][SIZE] = {0}, dense[SIZE][SIZE], x[SIZE] = {1};
    for (int i = 0; i < SIZE * SIZE; i++)
        dense[i / SIZE][i % SIZE] = 1 + (sparse[i / SIZE][i % SIZE] = i / SIZE == i % SIZE ? 2 : 0);
    bu_options options = {.size = sizeof options,
                          .scheme = "adaptive",
                          .device = "cuda:1",
                          .device_cache = bu_device_cache_create()};
    bu_basis *basis;
    emulator_reset();
    for (int round = 0; round < 3; round++) {
        const emulator_counters before = emulator_count;
        OK(bu_create(SIZE, &options, &basis, &error));
        assert_true(bu_load(basis, &sparse[0][0]) == BU_OK && bu_ftran(basis, x, x) == BU_OK);
        assert_memory_equal(&before, &emulator_count, sizeof before);
        assert_true(bu_load(basis, &dense[0][0]) == BU_OK && bu_ftran(basis, dense[3], x) == BU_OK);
        CLOSE(x[3], 1, 1e-13);
        assert_true(emulator_count.queued > before.queued && emulator_count.events > before.events);
        const int64_t events = emulator_count.events;
        assert_true(bu_load(basis, &sparse[0][0]) == BU_OK && bu_ftran(basis, x, x) == BU_OK);
        assert_int_equal(emulator_count.events, events);
        bu_destroy(basis);
    }
    bu_device_cache_destroy(options.device_cache);
    assert_true(emulator_count.streams == 1 && emulator_count.live == 0);

    options.device_cache = NULL;
    emulator.oldest_major = 9;
    OK(bu_create(SIZE, &options, &basis, &error));
    assert_int_equal(bu_load(basis, &dense[0][0]), BU_OLD_DEVICE);
    bu_destroy(basis);
    options.device = "cuda:7";
    FAILS(bu_create(SIZE, &options, &basis, &error), BU_NO_DEVICE, "cuda:7");
}

TEST(an_old_cusolver_gets_enough_work_space)
{
    lp_problem p =
        generated_problem((gen_spec){.family = GEN_PLANTED, .m = 20, .n = 20, .seed = 1});
    emulator_reset();
    emulator.has_old_solver = true;
    require_stock_answer(minimal_solve, &p,
                         (lp_options){.basis = {.scheme = "lu", .device = "cuda"}}, "lu");
    lp_destroy(&p);
}

static bool stays_on_cpu(const lp_problem *p, solve_method method, bu_options options)
{
    solve_plan plan;
    OK(make_plan(&(solve_request){p, method, {.basis = options}}, &plan, &error));
    return plan.options.basis.device && strcmp(plan.options.basis.device, "cpu") == 0;
}

TEST(auto_keeps_a_small_problem_on_the_cpu)
{
    static int64_t start[3001];
    const lp_problem dense = {.m = 1000, .n = 3000},
                     sparse = {.m = 1000, .n = 3000, .start = start};
    assert_false(stays_on_cpu(&dense, SOLVE_TABLEAU, (bu_options){.threads = 2}));
    assert_true(stays_on_cpu(&dense, SOLVE_TABLEAU, (bu_options){.device = "auto", .threads = 4}));
    assert_true(
        stays_on_cpu(&sparse, SOLVE_REVISED, (bu_options){.scheme = "active", .threads = 2}));
    assert_false(stays_on_cpu(&sparse, SOLVE_REVISED, (bu_options){.device = "cuda"}));
}

RUN(CASE(thrust_waits_for_each_minimum_and_allocates_nothing),
    CASE(an_untimed_solve_records_no_event), CASE(the_work_of_pricing_follows_the_non_zero_duals),
    CASE(no_operand_of_cublas_spans_more_than_an_int_can_index),
    CASE(gpu_0_is_restored_only_if_the_caller_has_used_it),
    CASE(a_reinversion_beside_a_gpu_has_the_threads_that_were_asked_for),
    CASE(adaptive_opens_its_gpu_for_the_first_inverse_and_a_cache_keeps_it),
    CASE(the_module_counts_as_the_emulator_does), CASE(a_pivot_stays_on_the_device),
    CASE(a_sparse_tableau_is_loaded_in_a_few_launches),
    CASE(timed_steps_never_start_on_an_idle_stream), CASE(calls_leave_the_callers_gpu_current),
    CASE(an_old_cusolver_gets_enough_work_space), CASE(auto_keeps_a_small_problem_on_the_cpu))
