/* What a pivot costs in launches and waits, by the emulator's own counts; and a caller's own GPU.
 */
#include <bu/scheme.h>

#include "bu/registry.h"
#include "rsm/minimal.h"
#include "solve/choose.h"
#include "solve/revised/revised.h"
#include "solve/tableau/tableau.h"
#include "tests/emulator/emulator.h"
#include "tests/problems.h"
#include "tests/testing.h"

enum { ORDER = 64, FEW = 10, MANY = 106 };

typedef struct cost {
    double launches, waits;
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
    }
    lp_destroy(&p);
    if (must_agree) {
        CLOSE(own.launches, emulated.launches, 0);
        CLOSE(own.waits, emulated.waits, 0);
    }
    return (cost){emulated.launches / (MANY - FEW), emulated.waits / (MANY - FEW)};
}

static void require_at_most(const char *what, cost found, cost most)
{
    print_message("%s: %.2f launches and %.2f waits a pivot\n", what, found.launches, found.waits);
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
        on_idle[time_steps] = emulator_count.marks_on_idle_stream;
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

TEST(auto_keeps_a_small_problem_on_the_cpu)
{
    const lp_problem dense = {.m = 1000, .n = 3000},
                     sparse = {.m = 1000, .n = 3000, .start = &(int64_t){0}};
    const lp_options two = {.basis.threads = 2}, four = {.basis = {.device = "auto", .threads = 4}};
    assert_false(is_too_small_for_gpu(&dense, &two, SOLVE_TABLEAU));
    assert_true(is_too_small_for_gpu(&dense, &four, SOLVE_TABLEAU));
    assert_true(is_too_small_for_gpu(&sparse, &two, SOLVE_REVISED));
    assert_false(
        is_too_small_for_gpu(&sparse, &(lp_options){.basis.device = "cuda"}, SOLVE_REVISED));
}

RUN(CASE(the_module_counts_as_the_emulator_does), CASE(a_pivot_stays_on_the_device),
    CASE(a_sparse_tableau_is_loaded_in_a_few_launches),
    CASE(timed_steps_never_start_on_an_idle_stream), CASE(calls_leave_the_callers_gpu_current),
    CASE(an_old_cusolver_gets_enough_work_space), CASE(auto_keeps_a_small_problem_on_the_cpu))
