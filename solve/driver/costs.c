#include "solve/driver/costs.h"

#include <string.h>

#include "solve/driver/driver.h"

static double places_of(const lp_problem *p)
{
    return (double)p->m * (double)p->n;
}

double entries_of(const lp_problem *p)
{
    return p->start ? (double)p->start[p->n] : places_of(p);
}

/* A delayed pivot on the tableau is 2 m n flops, at the speed of arithmetic. A revised one reads
 * A's entries and the basis's factors about twice each, at the speed of memory, which takes as long
 * as about a dozen flops. The factors of a sparse basis fill about a tenth of its square. */
bool suits_tableau(const lp_problem *p)
{
    static const double FLOPS_A_READ = 12, FILL = 0.1;
    const double m = (double)p->m;
    return 2 * places_of(p) <= FLOPS_A_READ * (entries_of(p) + FILL * m * fmin(m, (double)p->n));
}

/* Its steps are dense in all but the columns with one entry. The simplex alone is as fast up to
 * this short side, and up to the multiply-adds that the normal equations of 200 by 200 take. */
bool suits_barrier(const lp_problem *p)
{
    static const double SHORTEST_SIDE = 16, LEAST_WORK = 8e6;
    const lp_core core = lp_core_of(p);
    const double m = (double)p->m, n = (double)core.columns;
    return core.is_dense && fmin(m, n) >= SHORTEST_SIDE && m * n * fmin(m, n) >= LEAST_WORK;
}

/* Each equation and each free column makes for a basic column, and each value that does not rest at
 * zero must be read in every round. The trial itself gives up at a fifth of the short side, so it
 * is begun only if these take a quarter of that. */
bool suits_sifting(const lp_problem *p)
{
    enum { LINES_FOR_EACH = 20 };
    int64_t equations = 0, away_from_zero = 0;
    for (int64_t i = 0; i < p->m; i++)
        equations += p->row_lower[i] == p->row_upper[i];
    for (int64_t j = 0; j < p->n; j++)
        away_from_zero += p->lower[j] != 0 && p->upper[j] != 0;
    return p->dense && LINES_FOR_EACH * max64(equations, away_from_zero) < min64(p->m, p->n);
}

/* Sifting has a fixed cost, of a few passes over A and of its arrays. Then it makes a new tableau
 * for the restricted LP, which has about as many rows as the basis has columns, and some four times
 * the columns. Each is given as the places of a whole tableau whose upkeep costs as much. */
bool suits_warm_sifting(const lp_problem *p, const lp_basis_status *basis)
{
    static const double FIXED_COST = 3e5, FOR_EACH_PLACE_OF_THE_BASIS = 40;
    double basic = 0;
    for (int64_t j = 0; j < p->n; j++)
        basic += basis[j] == LP_BASIC;
    return places_of(p) > FIXED_COST + FOR_EACH_PLACE_OF_THE_BASIS * basic * basic;
}

/* Waking a thread takes some 50 us, in which one core folds about this many entries. */
bool is_too_small_for_threads(const lp_problem *p)
{
    static const double ENTRIES = 2e5;
    return p->dense && places_of(p) < ENTRIES;
}

/* From counts, since no GPU has been timed. A tableau's pivot has 5 launches and 2 waits, and a
 * revised one about 24 and 4, at some 5 us each. In twice that time, a CPU thread folds about this
 * many entries, or reads a third as many. */
bool is_too_small_for_gpu(const lp_problem *p, bool is_revised, int64_t threads)
{
    static const double ENTRIES_A_THREAD = 1e6;
    const int64_t width = is_revised && p->start ? min64(p->m, p->n) : p->n;
    return (double)p->m * (double)width < ENTRIES_A_THREAD * (double)threads;
}

/* What the simplex expects to need is a rough guess, and mostly too low. So what it has spent
 * counts too, which bounds the loss when the guess fails. A solve shorter than NOTICEABLE_S is not
 * worth a change. */
bool is_simplex_dearer(double spent, double left, double of_barrier)
{
    static const double NOTICEABLE_S = 0.03;
    return spent + left > of_barrier + NOTICEABLE_S;
}

bool names_device(const bu_options *options, const char *name)
{
    return strcmp(options->device ? options->device : "auto", name) == 0;
}

/* On a sparse A, factors win, and they are the CPU's. Whoever names a GPU wants an inverse there.
 */
void choose_scheme(const lp_problem *p, bu_options *options)
{
    if (options->scheme)
        return;
    const bool takes_factors = p->start && may_use_cpu(options);
    options->scheme = takes_factors ? SPARSE_SCHEME : DENSE_SCHEME;
    options->device = takes_factors ? "cpu" : options->device;
}
