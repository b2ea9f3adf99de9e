#include "solve/choose.h"

#include <math.h>
#include <string.h>

#include "base/cores.h"

const char *const solve_method_names[SOLVE_METHODS] = {"auto", "revised", "tableau", "barrier",
                                                       "sifting"};

/* A delayed tableau pivot is 2 m n flops at the speed of arithmetic. A revised one reads the
 * inverse, of up to m by m, and A's entries, each about twice and at the speed of memory. */
static const double FLOPS_A_READ = 12;

/* Below either of these, the simplex alone is faster than the barrier method: the rows or columns,
 * and the multiply-adds of the normal equations. */
static const double SHORTEST_SIDE = 16, LEAST_WORK = 8e6;

static bool is_device(const lp_options *options, const char *name)
{
    return strcmp(options->basis.device ? options->basis.device : "auto", name) == 0;
}

static bool may_use_cpu(const lp_options *options)
{
    return is_device(options, "auto") || is_device(options, "cpu");
}

static bool spans_devices(const lp_options *options)
{
    return options->basis.device && strchr(options->basis.device, ',');
}

bool is_left_to_choose(const lp_options *options)
{
    return !options->basis.scheme && !options->basis.record && !options->comm &&
           may_use_cpu(options);
}

static double entries_of(const lp_problem *p)
{
    return p->start ? (double)p->start[p->n] : (double)p->m * (double)p->n;
}

/* The revised method is chosen only for a sparse A, where factors win. They are the CPU's. */
static void choose_factors(lp_options *options)
{
    if (!may_use_cpu(options))
        return;
    options->basis.scheme = "adaptive";
    options->basis.device = "cpu";
}

static bu_status check_agreement(const lp_options *options, solve_method method, bu_error *error)
{
    const bool spans = spans_devices(options);
    if (spans && ((method != SOLVE_AUTO && method != SOLVE_TABLEAU) || options->basis.scheme))
        return FAIL(error, BU_INVALID,
                    "only the tableau method, which takes no scheme, spans several devices");
    if (options->basis.scheme && method == SOLVE_TABLEAU)
        return FAIL(error, BU_INVALID, "the tableau method takes no scheme");
    if (options->basis.record && (spans || method == SOLVE_TABLEAU))
        return FAIL(error, BU_INVALID, "the tableau method has no basis to record");
    if (options->basis.record && method != SOLVE_AUTO && !is_simplex(method))
        return FAIL(error, BU_INVALID,
                    "the %s method has several bases; record one with the revised method",
                    solve_method_names[method]);
    return BU_OK;
}

solve_method choose_simplex(const lp_problem *p, lp_options *options)
{
    const double m = (double)p->m, n = (double)p->n;
    if (options->basis.scheme || options->basis.record)
        return SOLVE_REVISED;
    if (2 * m * n <= FLOPS_A_READ * (entries_of(p) + 0.1 * m * fmin(m, n)))
        return SOLVE_TABLEAU;
    choose_factors(options);
    return SOLVE_REVISED;
}

/* The barrier method's steps are dense, in all but the columns with one entry. */
static bool suits_barrier(const lp_problem *p)
{
    const lp_core core = lp_core_of(p);
    const double m = (double)p->m, n = (double)core.columns;
    return core.is_dense && fmin(m, n) >= SHORTEST_SIDE && m * n * fmin(m, n) >= LEAST_WORK;
}

/* Whether the optimum may have few basic columns, and a trial of that would be cheap. Equations and
 * free columns each make for one, and each value that is not zero must be read in every round. */
static bool suits_sifting(const lp_problem *p)
{
    int64_t equations = 0, unrested = 0;
    for (int64_t i = 0; i < p->m; i++)
        equations += p->row_lower[i] == p->row_upper[i];
    for (int64_t j = 0; j < p->n; j++)
        unrested += p->lower[j] != 0 && p->upper[j] != 0;
    return p->dense && 20 * max64(equations, unrested) < min64(p->m, p->n);
}

/* Measured on one thread, for a sparse A: seconds for each row and column in a pivot and in an
 * interior-point step, for a flop of its dense factor, and for a product of two entries. */
static const double PIVOT_S = 1.2e-8, STEP_S = 3e-7, FLOP_S = 2.5e-11, PRODUCT_S = 1.5e-9;
static const double TYPICAL_STEPS = 25, NOTICEABLE_S = 0.05;

int64_t pivots_before_barrier(const lp_problem *p)
{
    const double m = (double)p->m, n = (double)lp_core_of(p).columns, order = fmin(m, n),
                 variables = (double)(p->m + p->n),
                 step_s = FLOP_S * order * order * order / 3 + STEP_S * variables +
                          PRODUCT_S * entries_of(p) * entries_of(p) / fmax(fmax(m, n), 1);
    return (int64_t)fmin((NOTICEABLE_S + TYPICAL_STEPS * step_s) / (PIVOT_S * (variables + 1)) + 1,
                         1e18);
}

static solve_method choose_by_shape(const lp_problem *p, lp_options *options)
{
    if (options->start)
        return choose_simplex(p, options);
    if (may_use_cpu(options) && suits_barrier(p))
        return suits_sifting(p) ? SOLVE_AUTO : SOLVE_BARRIER;
    const solve_method simplex = choose_simplex(p, options);
    return simplex == SOLVE_REVISED && p->start && may_use_cpu(options) ? SOLVE_AUTO : simplex;
}

bu_status choose_method(const lp_problem *p, lp_options *options, solve_method *method,
                        short_text *reason, bu_error *error)
{
    TRY(check_agreement(options, *method, error));
    *reason = format_short("as asked");
    if (*method != SOLVE_AUTO)
        return BU_OK;
    if (options->basis.scheme || options->basis.record) {
        *method = SOLVE_REVISED;
        *reason = format_short(options->basis.scheme ? "for the scheme" : "for the trace");
    } else if (spans_devices(options) || options->comm) {
        *method = SOLVE_TABLEAU;
        *reason = format_short("for several devices or ranks");
    } else {
        const double places = (double)p->m * (double)p->n;
        *method = choose_by_shape(p, options);
        *reason = format_short("chosen for %ld by %ld with %.3g%% non-zeros", (long)p->m,
                               (long)p->n, places > 0 ? 100 * entries_of(p) / places : 0);
    }
    return BU_OK;
}

/* From counts, since no GPU has been timed. A tableau's pivot has 5 launches and 2 waits, and a
 * revised one about 24 and 4, at some 5 us each. In twice that time, a CPU thread folds about this
 * many entries, or reads a third as many. */
static const double ENTRIES_A_THREAD = 1e6;

bool is_too_small_for_gpu(const lp_problem *p, const lp_options *options, solve_method method)
{
    const int64_t threads = options->basis.threads ? options->basis.threads : default_threads(),
                  width = method == SOLVE_REVISED && p->start ? min64(p->m, p->n) : p->n;
    return is_device(options, "auto") &&
           (!is_simplex(method) ||
            (double)p->m * (double)width < ENTRIES_A_THREAD * (double)threads);
}
