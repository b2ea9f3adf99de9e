#include "solve/choose.h"

#include <string.h>

#include "base/cores.h"

const char *const solve_method_names[SOLVE_METHODS] = {"auto", "revised", "tableau"};

/* A delayed tableau pivot is 2 m n flops at the speed of arithmetic. A revised one reads the
 * inverse, of up to m by m, and A's entries, each about twice and at the speed of memory. */
static const double FLOPS_A_READ = 12;

static bool is_device(const lp_options *options, const char *name)
{
    return strcmp(options->basis.device ? options->basis.device : "auto", name) == 0;
}

/* The revised method is chosen only for a sparse A, where factors win. They are the CPU's. */
static void choose_factors(lp_options *options)
{
    if (!is_device(options, "auto") && !is_device(options, "cpu"))
        return;
    options->basis.scheme = "adaptive";
    options->basis.device = "cpu";
}

bu_status choose_method(const lp_problem *p, lp_options *options, solve_method *method,
                        short_text *reason, bu_error *error)
{
    const bool spans = options->basis.device && strchr(options->basis.device, ',');
    if (spans && (*method == SOLVE_REVISED || options->basis.scheme))
        return FAIL(error, BU_INVALID,
                    "only the tableau method, which takes no scheme, spans several devices");
    if (options->basis.scheme && *method == SOLVE_TABLEAU)
        return FAIL(error, BU_INVALID, "the tableau method takes no scheme");
    if (options->basis.record && (spans || *method == SOLVE_TABLEAU))
        return FAIL(error, BU_INVALID, "the tableau method has no basis to record");
    *reason = format_short("as asked");
    if (*method != SOLVE_AUTO)
        return BU_OK;
    const double m = (double)p->m, n = (double)p->n,
                 entries = p->start ? (double)p->start[p->n] : m * n;
    const bool shared = spans || options->comm;
    *method = !options->basis.scheme && !options->basis.record &&
                      (shared || 2 * m * n <= FLOPS_A_READ * (entries + 0.1 * m * (m < n ? m : n)))
                  ? SOLVE_TABLEAU
                  : SOLVE_REVISED;
    *reason = options->basis.scheme   ? format_short("for the scheme")
              : options->basis.record ? format_short("for the trace")
              : shared                ? format_short("for several devices or ranks")
                       : format_short("chosen for %ld by %ld with %.3g%% non-zeros", (long)p->m,
                                      (long)p->n, m * n > 0 ? 100 * entries / (m * n) : 0);
    if (*method == SOLVE_REVISED && !options->basis.scheme && !options->basis.record)
        choose_factors(options);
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
           (double)p->m * (double)width < ENTRIES_A_THREAD * (double)threads;
}
