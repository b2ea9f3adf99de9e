#include "tests/awkward.h"

#include <float.h>

#include "tests/problems.h"
#include "tests/testing.h"

typedef enum units { AS_POSED, POWERS_OF_TWO, ONE_POWER_OF_TEN, POWERS_OF_TEN, UNITS } units;

typedef struct builder {
    exact_problem *p;
    uint64_t state;
    units units;
    mpq_t work;
} builder;

static const double NONE = INFINITY;

static int draw(builder *b, int least, int most)
{
    return pick(&b->state, least, most);
}

static bool chance(builder *b, int percent)
{
    return draw(b, 1, 100) <= percent;
}

static void times_power(builder *b, mpq_ptr number, unsigned base, int exponent)
{
    mpq_set_si(b->work, 1, 1);
    mpz_ui_pow_ui(mpq_numref(b->work), base, (unsigned long)abs(exponent));
    (exponent < 0 ? mpq_div : mpq_mul)(number, number, b->work);
}

static int column(builder *b, double cost, double lower, double upper)
{
    return exact_add_column(b->p, cost, lower, upper);
}

static int row(builder *b, double lower, double upper)
{
    return exact_add_row(b->p, lower, upper);
}

/* Entry j of the last row becomes digits * 10^exponent. */
static void decimal(builder *b, int j, double digits, int exponent)
{
    mpq_set_d(b->p->a[b->p->m - 1][j], digits);
    times_power(b, b->p->a[b->p->m - 1][j], 10, exponent);
}

static void entry(builder *b, int j, double value)
{
    decimal(b, j, value, 0);
}

static bool is_exact(const builder *b)
{
    return b->units == AS_POSED || b->units == POWERS_OF_TWO;
}

/* A large number beside which single units still count. */
static double large(builder *b)
{
    const double digit = draw(b, 1, 8);
    return digit * pow(10, draw(b, 6, b->units == AS_POSED ? 14 : 11));
}

/* Jobs in a fixed order, each pair kept apart by a switch that a bound or a row turns on. */
static void big_m(builder *b)
{
    const double m = large(b);
    int last = column(b, draw(b, 1, 5), 0, NONE);
    for (int jobs = draw(b, 2, 5); jobs > 0; jobs--) {
        const bool by_row = chance(b, 50);
        const double cost = draw(b, 0, 5);
        const int next = column(b, cost, 0, draw(b, 15, 40)), on = column(b, 0, !by_row, 1);
        row(b, NONE, m - draw(b, 1, 9));
        entry(b, last, 1);
        entry(b, next, -1);
        entry(b, on, m);
        if (by_row) {
            row(b, 1, NONE);
            entry(b, on, 1);
        }
        last = next;
    }
}

/* Large needs against a budget that is within a few units of them, perhaps with a loan. */
static void budget(builder *b)
{
    const double size = large(b) / 8;
    const int needs = draw(b, 2, 4);
    double total = 0;
    for (int k = 0; k < needs; k++) {
        const double need = size * draw(b, 1, 9);
        total += need;
        column(b, 0, need, NONE);
    }
    row(b, NONE, total + draw(b, -9, 3));
    for (int k = 0; k < needs; k++)
        entry(b, k, 1);
    if (chance(b, 60)) {
        const double cost = draw(b, -1, 9);
        entry(b, column(b, cost, 0, chance(b, 50) ? NONE : 5), cost < 0 ? 1 : -1);
    }
}

/* Events some seconds apart, up to nanoseconds since 1970. The span is what costs. */
static void timestamps(builder *b)
{
    const double epoch = 17 * pow(10, draw(b, 8, is_exact(b) ? 17 : 11));
    const int events = draw(b, 2, 5);
    for (int k = 0; k <= events; k++)
        column(b, k == 0 ? -1 : k == events, k == 0 ? epoch : 0, NONE);
    for (int k = 0; k < events; k++) {
        row(b, draw(b, 1, 9), NONE);
        entry(b, k, -1);
        entry(b, k + 1, 1);
    }
    row(b, NONE, draw(b, 10, 30));
    entry(b, 0, -1);
    entry(b, events, 1);
}

/* A chain of unlikely failures, with a loss to match. */
static void rare_events(builder *b)
{
    int last = column(b, 0, 1, 1), decades = 0;
    for (int links = draw(b, 3, 8); links > 0; links--) {
        const int next = column(b, 0, 0, chance(b, 50) ? 1 : NONE), exponent = draw(b, 2, 4);
        row(b, 0, chance(b, 30) ? 0 : NONE);
        entry(b, next, 1);
        decimal(b, last, -draw(b, 1, 9), -exponent);
        decades += exponent;
        last = next;
    }
    mpq_set_si(b->p->cost[last], 1, 1);
    times_power(b, b->p->cost[last], 10, decades - 1);
}

/* Buying and selling at large prices that differ by a few units. */
static void margins(builder *b)
{
    const double price = large(b);
    row(b, chance(b, 30) ? 0 : NONE, 0);
    for (int k = draw(b, 2, 5); k > 0; k--) {
        const double side = k % 2 ? 1 : -1, cost = side * (price + draw(b, -4, 4));
        entry(b, column(b, cost, 0, chance(b, 40) ? NONE : draw(b, 1, 2000)), -side);
    }
}

/* A stock that grows each period, and may have to pay a dividend. */
static void growth(builder *b)
{
    const int factor = draw(b, 2, 10), periods = draw(b, 8, 36);
    const bool pays = chance(b, 40), is_demanded = chance(b, 30);
    int last = column(b, is_demanded, !is_demanded * 2, is_demanded ? NONE : 2);
    for (int t = 1; t <= periods; t++) {
        const bool ends = t == periods;
        const int next = column(b, -(ends && !is_demanded), ends && is_demanded ? 1e12 : 0, NONE);
        const double dividend = pays ? -draw(b, 0, 1) : 0;
        row(b, chance(b, 20) ? dividend : NONE, dividend);
        entry(b, next, 1);
        entry(b, last, -factor);
        last = next;
    }
}

static double far(builder *b)
{
    return chance(b, 15) ? NONE : pow(10, draw(b, 10, 20));
}

/* Free variables as differences, with far bounds written for "no limit". */
static void far_bounds(builder *b)
{
    const int shared = column(b, -draw(b, 1, 9), 0, draw(b, 1, 20));
    for (int pairs = draw(b, 1, 3); pairs > 0; pairs--) {
        const double cost = draw(b, 1, 9), demand = draw(b, 1, 9), weight = draw(b, 1, 9);
        row(b, demand, chance(b, 50) ? demand : far(b));
        decimal(b, shared, -draw(b, 1, 9), -2);
        for (int sign = 1; sign >= -1; sign -= 2) {
            const double lower = chance(b, 70) ? -far(b) : 0;
            decimal(b, column(b, sign * cost, lower, far(b)), sign * weight, -1);
        }
    }
}

/* Two rows that differ late in their digits, and meet far away or not at all. */
static void parallel_rows(builder *b)
{
    const double slope = 1 + ldexp(chance(b, 70) ? 1 : -1, -draw(b, 20, is_exact(b) ? 44 : 36)),
                 gap = draw(b, 1, 9), weight = draw(b, 1, 5);
    const bool opens = chance(b, 50);
    const int x = column(b, opens ? 1 : -1, 0, NONE), y = column(b, 0, 0, NONE);
    row(b, opens ? gap : NONE, opens ? NONE : gap);
    entry(b, x, weight);
    entry(b, y, -1);
    row(b, opens ? NONE : 0, opens ? 0 : NONE);
    entry(b, x, weight);
    entry(b, y, -slope);
}

/* Equations that may be broken at a huge price, which makes the duals huge on the way. */
static void penalties(builder *b)
{
    const double price = pow(10, draw(b, 8, is_exact(b) ? 20 : 12));
    const int n = draw(b, 2, 4);
    for (int j = 0; j < n; j++) {
        const double cost = draw(b, -5, 5);
        column(b, cost, 0, draw(b, 1, 9));
    }
    for (int rows = draw(b, 1, 4); rows > 0; rows--) {
        const double demand = draw(b, 0, 1) ? draw(b, 1, 6) : 0;
        row(b, demand, demand);
        for (int j = 0; j < n; j++)
            entry(b, j, draw(b, -2, 3));
        entry(b, column(b, price, 0, NONE), 1);
    }
}

/* The steady state of a controlled Markov chain. Its rows are dependent in decimals only. */
static void steady_state(builder *b)
{
    enum { MOST = 5 };
    const int states = draw(b, 2, MOST), n = 2 * states;
    int percent[2 * MOST][MOST];
    for (int j = 0; j < n; j++) {
        column(b, draw(b, -9, 9), 0, NONE);
        for (int s = 0, left = 100; s < states; left -= percent[j][s++])
            percent[j][s] = s == states - 1 ? left : draw(b, 0, left);
    }
    for (int s = 0; s < states; s++) {
        row(b, 0, 0);
        for (int j = 0; j < n; j++)
            decimal(b, j, percent[j][s] - 100 * (j / 2 == s), -2);
    }
    const double mass = pow(10, draw(b, 0, 12));
    row(b, mass, chance(b, 80) ? mass : NONE);
    for (int j = 0; j < n; j++)
        entry(b, j, 1);
}

static double of_any_size(builder *b)
{
    const double digits = draw(b, 101, 997);
    return digits * pow(10, draw(b, -8, 6));
}

/* Entries whose sizes have nothing to do with their rows or columns, so that no scaling helps. */
static void scattered(builder *b)
{
    const int n = draw(b, 2, 7);
    for (int j = 0; j < n; j++) {
        const double cost = chance(b, 60) ? -of_any_size(b) : of_any_size(b);
        column(b, cost, 0, chance(b, 70) ? NONE : of_any_size(b));
    }
    for (int rows = draw(b, 2, 7); rows > 0; rows--) {
        const double bound = of_any_size(b);
        const bool is_demand = chance(b, 30);
        row(b, is_demand ? bound : NONE, is_demand ? NONE : bound);
        for (int j = 0; j < n; j++)
            if (chance(b, 60))
                entry(b, j, chance(b, 75) ? of_any_size(b) : -of_any_size(b));
    }
}

/* Small integers: degenerate, and with repeated rows. The units alone make it awkward. */
static void degenerate(builder *b)
{
    lp_problem p = random_problem(next_random(&b->state) * 2, 10);
    exact_free(b->p);
    b->p = exact_of(&p);
    lp_destroy(&p);
}

/* A packing problem. Some of its rows get relief from a share of an awkward column. */
static void add_ordinary_rows(builder *b)
{
    const int first = b->p->n, n = draw(b, 2, 10);
    for (int j = 0; j < n; j++) {
        const double cost = -draw(b, 0, 9);
        column(b, cost, 0, draw(b, 1, 30));
    }
    for (int rows = draw(b, 2, 10); rows > 0; rows--) {
        row(b, NONE, draw(b, 0, 60));
        for (int j = first; j < first + n; j++)
            if (chance(b, 50))
                entry(b, j, draw(b, -2, 9));
        const int tied = draw(b, 0, first - 1);
        if (chance(b, 25))
            entry(b, tied, -draw(b, 1, 3));
    }
}

static void scale_range(builder *b, exact_range *range, unsigned base, int exponent)
{
    for (int side = 0; side < 2; side++)
        times_power(b, range->bound[side], base, exponent);
}

static int draw_unit(builder *b)
{
    return b->units == POWERS_OF_TWO ? draw(b, -40, 66) : draw(b, -12, 20);
}

static void change_units(builder *b)
{
    exact_problem *p = b->p;
    const unsigned base = b->units == POWERS_OF_TWO ? 2 : 10;
    const int of_costs = draw_unit(b), common = draw_unit(b);
    const bool vary = b->units == POWERS_OF_TEN || (b->units == POWERS_OF_TWO && chance(b, 50));
    for (int j = 0; j < p->n; j++) {
        const int unit = vary ? draw_unit(b) : common;
        scale_range(b, &p->columns[j], base, unit);
        times_power(b, p->cost[j], base, of_costs - unit);
        for (int i = 0; i < p->m; i++)
            times_power(b, p->a[i][j], base, -unit);
    }
    for (int i = 0; i < p->m; i++) {
        const int unit = vary ? draw_unit(b) : common;
        scale_range(b, &p->rows[i], base, unit);
        for (int j = 0; j < p->n; j++)
            times_power(b, p->a[i][j], base, unit);
    }
}

static void swap_ranges(exact_range *a, exact_range *b)
{
    const exact_range kept = *a;
    *a = *b;
    *b = kept;
}

static void shuffle(builder *b)
{
    exact_problem *p = b->p;
    for (int i = p->m - 1; i > 0; i--) {
        const int other = draw(b, 0, i);
        swap_ranges(&p->rows[i], &p->rows[other]);
        for (int j = 0; j < p->n; j++)
            mpq_swap(p->a[i][j], p->a[other][j]);
    }
    for (int j = p->n - 1; j > 0; j--) {
        const int other = draw(b, 0, j);
        swap_ranges(&p->columns[j], &p->columns[other]);
        mpq_swap(p->cost[j], p->cost[other]);
        for (int i = 0; i < p->m; i++)
            mpq_swap(p->a[i][j], p->a[i][other]);
    }
}

awkward awkward_problem(uint64_t seed)
{
    static const struct {
        const char *name;
        void (*pose)(builder *);
        bool is_whole;
    } families[] = {{"big-m", big_m, true},           {"budget", budget, true},
                    {"timestamps", timestamps, true}, {"rare-events", rare_events},
                    {"margins", margins, true},       {"growth", growth, true},
                    {"far-bounds", far_bounds},       {"parallel-rows", parallel_rows},
                    {"penalties", penalties, true},   {"steady-state", steady_state},
                    {"scattered", scattered},         {"degenerate", degenerate, true}};
    builder b = {.p = exact_create(), .state = seed};
    const int family = draw(&b, 0, COUNT(families) - 1);
    b.units = (units)draw(&b, 0, UNITS - 1);
    mpq_init(b.work);
    families[family].pose(&b);
    if (chance(&b, 75))
        add_ordinary_rows(&b);
    if (b.units != AS_POSED)
        change_units(&b);
    shuffle(&b);
    mpq_clear(b.work);
    return (awkward){b.p, families[family].name, !is_exact(&b),
                     b.units != AS_POSED || !families[family].is_whole};
}

/* Where vertices tie, rounding the data moves the optimum by more than it moves the vertex that the
 * exact solver found: by a rounding of the costs at ours, or to that of the rounded problem. A far
 * bound is not allowed to blow that up. */
static bool is_the_optimum(awkward posed, exact_answer right, double objective,
                           const double *values)
{
    const double off = fabs(objective - right.objective) - 1e-9 * fabs(right.objective);
    if (off <= 4 * right.rounding)
        return true;
    if (!posed.in_decimal_units || strcmp(posed.family, "far-bounds") == 0)
        return false;
    lp_problem rounded = exact_rounded(posed.problem);
    exact_problem *in_doubles = exact_of(&rounded);
    const exact_answer other = exact_solve(in_doubles);
    double terms = 0;
    for (int j = 0; values && j < rounded.n; j++)
        terms += fabs(rounded.cost[j] * values[j]);
    exact_free(in_doubles);
    lp_destroy(&rounded);
    return off <= 4 * DBL_EPSILON * terms ||
           (other.verdict == LP_OPTIMAL &&
            fabs(objective - other.objective) <= 1e-9 * fabs(other.objective));
}

/* Whether it has an optimum once each column that can grow without end costs that share more. */
static bool is_bounded_within_tolerance(awkward posed)
{
    lp_problem p = exact_rounded(posed.problem);
    const double share = LP_DEFAULT_TOLERANCE;
    for (int j = 0; j < p.n; j++)
        p.cost[j] += share * fabs(p.cost[j]) * (!!isinf(p.upper[j]) - !!isinf(p.lower[j]));
    exact_problem *dearer = exact_of(&p);
    const lp_verdict verdict = exact_solve(dearer).verdict;
    exact_free(dearer);
    lp_destroy(&p);
    return verdict == LP_OPTIMAL;
}

judgement awkward_judge(awkward posed, exact_answer right, const lp_outcome *ours,
                        const double *values)
{
    const bool is_strict = ours->proof.grade == LP_STRICTLY;
    if (ours->verdict == LP_FAILED)
        return GAVE_UP;
    /* The proof says that a row in the tail of a chain is off, and by how much. */
    const bool has_tail = !is_strict && ours->proof.worst.is_negligible && posed.has_rounded_data &&
                          right.verdict == LP_OPTIMAL && ours->verdict == LP_OPTIMAL;
    if (values && ours->verdict != LP_INFEASIBLE &&
        !exact_is_feasible(posed.problem, values, is_strict ? 0 : LP_DEFAULT_TOLERANCE))
        return has_tail && is_the_optimum(posed, right, ours->objective, values) ? TOLERATED
                                                                                 : WRONG;
    if (ours->verdict != LP_INFEASIBLE && !is_strict && right.verdict == LP_INFEASIBLE)
        return posed.has_rounded_data ? TOLERATED : WRONG;
    if (ours->verdict == LP_OPTIMAL && !is_strict && right.verdict == LP_UNBOUNDED)
        return posed.has_rounded_data && is_bounded_within_tolerance(posed) ? TOLERATED : WRONG;
    if (ours->verdict != right.verdict)
        return WRONG;
    return ours->verdict != LP_OPTIMAL || is_the_optimum(posed, right, ours->objective, values)
               ? RIGHT
               : WRONG;
}
