#include "tests/ill_posed.h"

#include "tests/exact.h"
#include "tests/problems.h"
#include "tests/testing.h"

/* The model on paper, whose numbers are fractions. A family writes its rows one after the other. */
typedef struct paper {
    exact_problem *p;
    uint64_t state;
    int digits; /* to which the file has its fractions. 0: to single precision; 17: to double */
} paper;

static const double NONE = INFINITY;

static int draw(paper *b, int least, int most)
{
    return pick(&b->state, least, most);
}

static bool chance(paper *b, int percent)
{
    return draw(b, 1, 100) <= percent;
}

static int column(paper *b, double cost, double lower, double upper)
{
    return exact_add_column(b->p, cost, lower, upper);
}

static void row(paper *b, double lower, double upper)
{
    exact_add_row(b->p, lower, upper);
}

static void set_fraction(mpq_ptr number, double top, double bottom)
{
    mpz_set_d(mpq_numref(number), top);
    mpz_set_d(mpq_denref(number), bottom);
    mpq_canonicalize(number);
}

static void entry(paper *b, int j, double top, double bottom)
{
    set_fraction(b->p->a[b->p->m - 1][j], top, bottom);
}

/* A row that is at least this, at most this, or equal to it, as `side` is -1, 1 or 0. */
static void row_of_fraction(paper *b, int side, double top, double bottom)
{
    row(b, side > 0 ? NONE : 0, side < 0 ? NONE : 0);
    for (int k = 0; k < 2; k++)
        set_fraction(b->p->rows[b->p->m - 1].bound[k], top, bottom);
}

/* A switch that is on, and after it a chain that would magnify any gap below 1. */
static void cascade(paper *b)
{
    const int decades = draw(b, 1, 9), links = draw(b, 2, decades < 4 ? 30 : 5);
    const double weight = draw(b, 1, 7), factor = pow(10, decades) * draw(b, 1, 3);
    const bool is_demanded = chance(b, 25);
    int last = column(b, draw(b, 0, 2), 0, 1);
    row(b, 1, NONE);
    entry(b, last, 1, 1);
    for (int k = 0; k < links; k++) {
        const bool ends = k == links - 1;
        const double cost = ends ? -draw(b, 1, 9) : 0;
        const int next = column(b, cost, ends && is_demanded ? 1 : 0, chance(b, 15) ? NONE : 100);
        row(b, NONE, k ? 0 : factor);
        entry(b, next, weight, 1);
        entry(b, last, k ? -factor : factor, 1);
        last = next;
    }
}

/* Each column is at least as near to its upper bound as a factor allows, and the first is at it. */
static void tight_chain(paper *b)
{
    const double factor = chance(b, 50) ? draw(b, 2, 9) : pow(10, draw(b, 2, 7)),
                 top = draw(b, 1, 5);
    const int links = draw(b, 3, factor < 10 ? 60 : 12);
    int last = column(b, 0, top, top);
    for (int k = 0; k < links; k++) {
        const bool ends = k == links - 1;
        const int next = column(b, ends, 0, ends && chance(b, 20) ? top - 1 : top);
        row(b, top - factor * top, NONE);
        entry(b, next, 1, 1);
        entry(b, last, -factor, 1);
        last = next;
    }
}

/* Infeasible, since a switch that must be on leaves no room for a value that is forced to be tiny.
 * That is so through a chain, or through one tiny entry. */
static void tiny_excess(paper *b)
{
    const int links = chance(b, 50) ? 0 : draw(b, 2, 6), on = column(b, 2, 0, 1);
    int last = column(b, 0, 0, NONE);
    row(b, NONE, chance(b, 80) ? 2 : 3);
    entry(b, on, 3, 1);
    entry(b, last, -3, 1);
    for (int k = 0; k < links; k++) {
        const int next = column(b, 0, 0, NONE);
        row(b, NONE, 0);
        entry(b, last, 1, 1);
        entry(b, next, -1e9, 1);
        last = next;
    }
    row(b, NONE, -1);
    entry(b, on, -1, 1);
    entry(b, last, 1, links ? 1 : ldexp(1, draw(b, 50, 400)));
}

/* The dual of a cascade: a gain that each link shrinks, and that no bound limits in the end. */
static void fading_gain(paper *b)
{
    const double factor = pow(10, draw(b, 2, 8)), price = draw(b, 1, 9);
    const int first = column(b, chance(b, 70) ? -1 : 1, 0, NONE), links = draw(b, 2, 8);
    int last = first;
    for (int k = 0; k < links; k++) {
        const int next = column(b, k == links - 1 ? price : 0, 0, NONE);
        row(b, NONE, 0);
        entry(b, last, factor, 1);
        entry(b, next, -1, 1);
        last = next;
    }
    const int rebate = column(b, -price, 0, chance(b, 50) ? NONE : 1e6);
    row(b, 0, chance(b, 70) ? 0 : NONE);
    entry(b, rebate, 1, 1);
    entry(b, last, -1, 1);
}

/* Small equations, mixed by a unimodular matrix with large entries. */
static void mixed_equations(paper *b)
{
    enum { MOST_ROWS = 5, MOST_COLUMNS = 10 };
    const int m = draw(b, 2, MOST_ROWS), n = m + draw(b, 1, MOST_COLUMNS - MOST_ROWS);
    const double largest = pow(10, draw(b, 4, 8));
    double a[MOST_ROWS][MOST_COLUMNS + 1] = {0}, size = 0;
    for (int j = 0; j < n; j++) {
        const double cost = draw(b, -5, 5), value = draw(b, 0, 3),
                     lower = chance(b, 25) ? -NONE : 0;
        column(b, cost, lower, chance(b, 50) ? 9 : NONE);
        for (int i = 0; i < m; i++)
            a[i][n] += value * (a[i][j] = draw(b, -4, 4));
    }
    a[0][n] += chance(b, 20) ? 30 : 0;
    for (int step = 0; step < 100 && size < largest; step++) {
        const int to = draw(b, 0, m - 1), from = (to + draw(b, 1, m - 1)) % m,
                  times = draw(b, -9, 9);
        for (int j = 0; j <= n; j++)
            size = fmax(size, fabs(a[to][j] += times * a[from][j]));
    }
    for (int i = 0; i < m; i++) {
        row(b, a[i][n], a[i][n]);
        for (int j = 0; j < n; j++)
            entry(b, j, a[i][j], 1);
    }
}

/* Shares that add up to 1, with the total that they imply. As inequalities they are all tight too.
 */
static void blend(paper *b)
{
    enum { MOST_PARTS = 7, MOST_COLUMNS = 30 };
    const int parts = draw(b, 2, MOST_PARTS), n = draw(b, parts + 3, MOST_COLUMNS),
              side = chance(b, 70) ? 0 : draw(b, -1, 1);
    double amount[MOST_COLUMNS][MOST_PARTS + 1] = {0}, mixed[MOST_PARTS + 1] = {0};
    for (int j = 0; j < n; j++) {
        const int used = j < parts + 1 ? draw(b, 1, 3) : 0;
        column(b, draw(b, 1, 9), 0, NONE);
        for (int k = 0; k < parts; k++) {
            amount[j][parts] += amount[j][k] = draw(b, 1, 20);
            mixed[k] += used * amount[j][k];
            mixed[parts] += used * amount[j][k];
        }
    }
    for (int k = 0; k <= parts; k++) {
        row_of_fraction(b, k < parts ? side : 0, mixed[k], mixed[parts]);
        for (int j = 0; j < n; j++)
            entry(b, j, amount[j][k], amount[j][parts]);
    }
}

/* Equations that are combinations of a few. The degenerate ones may have only one feasible point.
 */
static void low_rank(paper *b)
{
    enum { MOST_RANK = 10, MOST_COLUMNS = 24 };
    const int rank = draw(b, 1, MOST_RANK), m = rank + draw(b, 1, 6),
              n = draw(b, m + 2, MOST_COLUMNS);
    const bool may_be_unbounded = chance(b, 25), is_degenerate = chance(b, 40);
    double base[MOST_RANK][MOST_COLUMNS + 1] = {0};
    for (int j = 0; j < n; j++) {
        const double cost = draw(b, may_be_unbounded ? -3 : 1, 9),
                     value = is_degenerate ? j <= rank / 4 : draw(b, 0, 3);
        column(b, cost, 0, chance(b, is_degenerate ? 80 : 20) ? 5 : NONE);
        for (int k = 0; k < rank; k++)
            base[k][n] +=
                value * (base[k][j] = draw(b, is_degenerate ? 1 : -9, is_degenerate ? 99 : 9));
    }
    for (int i = 0; i < m; i++) {
        const double divisor = 2 * draw(b, 5, 500) + 1;
        double sum[MOST_COLUMNS + 1] = {0};
        for (int k = 0; k < rank; k++)
            for (int j = 0, weight = draw(b, -30, 30); j <= n; j++)
                sum[j] += weight * base[k][j];
        row_of_fraction(b, 0, sum[n], divisor);
        for (int j = 0; j < n; j++)
            entry(b, j, sum[j], divisor);
    }
}

/* Margins that balance on paper. With `decades`, they decay as those of a softmax do. */
static void transport(paper *b, int decades)
{
    const int sizes[2] = {draw(b, 2, 6), draw(b, 2, 6)};
    for (int j = 0; j < sizes[0] * sizes[1]; j++)
        column(b, draw(b, 1, 20), 0, NONE);
    for (int side = 0; side < 2; side++) {
        const int first = b->p->m;
        mpq_t total;
        mpq_init(total);
        for (int k = 0; k < sizes[side]; k++) {
            /* A ratio of small numbers would now and then look exact. */
            const double weight = draw(b, 1, decades ? 999999 : 99);
            row_of_fraction(b, 0, weight, ldexp(1, 3 * draw(b, 0, decades)));
            mpq_add(total, total, b->p->rows[first + k].bound[0]);
            for (int j = 0; j < sizes[0] * sizes[1]; j++)
                entry(b, j, (side ? j % sizes[1] : j / sizes[1]) == k, 1);
        }
        for (int i = first; i < b->p->m; i++)
            for (int k = 0; k < 2; k++)
                mpq_div(b->p->rows[i].bound[k], b->p->rows[i].bound[k], total);
        mpq_clear(total);
    }
}

static void margins(paper *b)
{
    b->digits = chance(b, 50) ? 0 : b->digits;
    transport(b, 0);
}

static void softmax(paper *b)
{
    b->digits = chance(b, 70) ? 17 : 0;
    transport(b, b->digits ? 45 : 15);
}

/* The control of a queue, at average or at discounted cost. Long queues are very unlikely. */
static void queue(paper *b)
{
    const int states = draw(b, 8, 30), arrival = draw(b, 1, 60),
              speeds[2] = {draw(b, 100, 300), draw(b, 400, 900)},
              kept = chance(b, 50) ? 100 : draw(b, 90, 99), price = draw(b, 1, 9);
    b->digits = chance(b, 60) ? 17 : b->digits;
    for (int j = 0; j < 2 * states; j++)
        column(b, j % states + (j < states ? 0 : price), 0, NONE);
    for (int s = 0; s < states; s++) {
        row(b, kept < 100 && s == 0, kept < 100 && s == 0);
        for (int j = 0; j < 2 * states; j++) {
            const int from = j % states, up = from < states - 1 ? arrival : 0,
                      down = from ? speeds[j / states] : 0,
                      into = s == from + 1   ? up
                             : s == from - 1 ? down
                             : s == from     ? 1000 - up - down
                                             : 0;
            entry(b, j, 100000 * (s == from) - kept * into, 100000);
        }
    }
    if (kept == 100)
        row(b, 1, 1);
    for (int j = 0; kept == 100 && j < 2 * states; j++)
        entry(b, j, 1, 1);
}

/* A limit that meets a bound on paper, written as a row with a factor. */
static void meeting_limits(paper *b)
{
    for (int k = draw(b, 1, 6); k > 0; k--) {
        const double top = draw(b, 1, 99), bottom = draw(b, 3, 99), factor = draw(b, 1, 9);
        const int j = column(b, draw(b, -9, 9), 0, NONE);
        set_fraction(b->p->columns[j].bound[0], top, bottom);
        row_of_fraction(b, 1, factor * top, bottom);
        entry(b, j, factor, 1);
    }
}

/* A median regression on shares that add up to 1, and on a constant too. */
static void shares_and_constant(paper *b)
{
    enum { MOST_PARTS = 6 };
    const int parts = draw(b, 2, MOST_PARTS), samples = draw(b, parts + 3, 24);
    for (int j = 0; j <= parts; j++)
        column(b, 0, -NONE, NONE);
    for (int i = 0; i < samples; i++) {
        const int over = column(b, 1, 0, NONE), under = column(b, 1, 0, NONE);
        double amount[MOST_PARTS + 1] = {0};
        for (int k = 0; k < parts; k++)
            amount[parts] += amount[k] = draw(b, 1, 99);
        row_of_fraction(b, 0, draw(b, 0, 20), 1);
        for (int k = 0; k <= parts; k++)
            entry(b, k, amount[k], amount[parts]);
        entry(b, over, 1, 1);
        entry(b, under, -1, 1);
    }
}

/* One unit of the first currency buys as much of the last as it can. No cycle gains on paper. */
static void exchange(paper *b)
{
    enum { MOST_CURRENCIES = 7 };
    const int count = draw(b, 3, MOST_CURRENCIES), kept = column(b, -1, 0, NONE);
    double worth[MOST_CURRENCIES];
    for (int i = 0; i < count; i++) {
        worth[i] = draw(b, 11, 99);
        row(b, NONE, i == 0);
    }
    entry(b, kept, 1, 1);
    for (int from = 0; from < count; from++)
        for (int to = 0; to < count; to++) {
            if (to == from)
                continue;
            const int j = column(b, 0, 0, NONE);
            set_fraction(b->p->a[from][j], 1, 1);
            set_fraction(b->p->a[to][j], -worth[from], worth[to]);
        }
}

/* The costs are a combination of the equations, so each ray of the feasible set costs nothing. */
static void level_costs(paper *b)
{
    enum { MOST_COLUMNS = 14 };
    const int m = draw(b, 2, 6), n = m + draw(b, 2, 8);
    const double divisor = 2 * draw(b, 1, 50) + 1;
    double cost[MOST_COLUMNS] = {0};
    for (int i = 0; i < m; i++) {
        const double dual = draw(b, -30, 30);
        double sum = 0;
        row(b, 0, 0);
        for (int j = 0; j < n; j++) {
            const double a = j < n - 1 ? draw(b, -5, 5) : -sum;
            entry(b, j, a, 1);
            sum += a;
            cost[j] += dual * a;
        }
    }
    for (int j = 0; j < n; j++)
        set_fraction(b->p->cost[column(b, 0, 0, NONE)], cost[j], divisor);
    for (int i = 0; i < m; i++)
        for (int k = 0; k < 2; k++)
            mpq_set(b->p->rows[i].bound[k], b->p->a[i][0]);
}

static void round_to_digits(double *numbers, int64_t count, int digits)
{
    for (int64_t k = 0; k < count; k++)
        if (!digits)
            numbers[k] = (float)numbers[k];
        else
            assert_true(parse_double(format_short("%.*g", digits, numbers[k]).text, &numbers[k]));
}

ill_posed ill_posed_problem(uint64_t seed)
{
    static const struct {
        const char *name;
        void (*pose)(paper *);
        bool is_exact;
    } families[] = {{"cascade", cascade, true},
                    {"tight-chain", tight_chain, true},
                    {"tiny-excess", tiny_excess, true},
                    {"fading-gain", fading_gain, true},
                    {"mixed-equations", mixed_equations, true},
                    {"blend", blend},
                    {"low-rank", low_rank},
                    {"margins", margins},
                    {"softmax", softmax},
                    {"queue", queue},
                    {"meeting-limits", meeting_limits},
                    {"shares-and-constant", shares_and_constant},
                    {"exchange", exchange},
                    {"level-costs", level_costs}};
    enum { OF_COLUMNS = 3, OF_ROWS = COUNT(families) - OF_COLUMNS };
    paper b = {.p = exact_create(), .state = seed};
    /* Every fifth seed has columns that are dependent on paper. */
    const int family =
        seed % 5 == 3 ? OF_ROWS + draw(&b, 0, OF_COLUMNS - 1) : draw(&b, 0, OF_ROWS - 1);
    b.digits = families[family].is_exact ? 17 : draw(&b, 9, 17);
    families[family].pose(&b);
    const exact_answer right = exact_solve(b.p);
    ill_posed posed = {exact_rounded(b.p), families[family].name, families[family].is_exact,
                       right.verdict, right.objective};
    posed.accuracy = (posed.is_exact ? 1e-9 : b.digits ? 1e-6 : 1e-5) * (1 + fabs(right.objective));
    lp_problem *p = &posed.problem;
    round_to_digits(p->dense, p->m * p->ld, b.digits);
    round_to_digits(p->cost, p->n, b.digits);
    round_to_digits(p->lower, p->n, b.digits);
    round_to_digits(p->row_lower, p->m, b.digits);
    round_to_digits(p->row_upper, p->m, b.digits);
    exact_free(b.p);
    return posed;
}

/* Only a strict proof promises more than the tolerance. */
bool is_answer_of(const ill_posed *posed, const lp_outcome *outcome)
{
    const double promised = outcome->proof.grade == LP_STRICTLY ? 0 : LP_DEFAULT_TOLERANCE;
    return outcome->verdict == posed->verdict &&
           (outcome->verdict != LP_OPTIMAL ||
            fabs(outcome->objective - posed->objective) <= posed->accuracy + promised);
}

static int64_t *shuffled(int64_t count, uint64_t *random, arena *memory)
{
    int64_t *order = ARENA_NEW(memory, int64_t, count);
    for (int k = 0; k < count; k++) {
        const int other = pick(random, 0, k);
        order[k] = order[other];
        order[other] = k;
    }
    return order;
}

/* The ordinary rows are planted around a point and its duals, so their optimum is known. Those with
 * no dual also have an entry in a column of the other problem, which can only help them. */
void hide(ill_posed *posed, surroundings among, uint64_t seed)
{
    if (among == ALONE)
        return;
    static const int shapes[SURROUNDINGS][2] = {[IN_DENSE] = {210, 210},
                                                [IN_TALL] = {1500, 12},
                                                [IN_WIDE] = {12, 3000},
                                                [IN_SPARSE] = {400, 500}};
    const int m = shapes[among][0], n = shapes[among][1];
    const double unit = seed % 2 ? 1 : 0.137;
    lp_problem small = posed->problem, *p = &posed->problem;
    OK(lp_create(p, small.m + m, small.n + n, &error));
    OK(lp_make_dense(p, &error));
    const int64_t *at_row = shuffled(p->m, &seed, &small.memory),
                  *at_column = shuffled(p->n, &seed, &small.memory);
    double *x = ARENA_NEW(&small.memory, double, n);
    for (int64_t j = 0; j < small.n; j++) {
        p->cost[at_column[n + j]] = small.cost[j];
        p->lower[at_column[n + j]] = small.lower[j];
        p->upper[at_column[n + j]] = small.upper[j];
        for (int64_t i = 0; i < small.m; i++) {
            p->dense[at_row[m + i] * p->ld + at_column[n + j]] = small.dense[i * small.ld + j];
            p->row_lower[at_row[m + i]] = small.row_lower[i];
            p->row_upper[at_row[m + i]] = small.row_upper[i];
        }
    }
    for (int j = 0; j < n; j++) {
        x[j] = pick(&seed, 0, 2 * n) < m ? pick(&seed, 1, 9) : 0;
        p->cost[at_column[j]] = x[j] > 0 ? 0 : pick(&seed, 1, 99);
    }
    for (int i = 0; i < m; i++) {
        double *entries = p->dense + at_row[i] * p->ld, *bound = &p->row_lower[at_row[i]];
        const double y = pick(&seed, 0, 2 * m) < n ? pick(&seed, 1, 3) : 0;
        const int tied = pick(&seed, 0, (int)small.n - 1);
        *bound = y > 0 ? 0 : -pick(&seed, 1, 99);
        for (int j = 0; j < n; j++) {
            const double a =
                among == IN_SPARSE && pick(&seed, 0, 120) ? 0 : unit * pick(&seed, -9, 9);
            entries[at_column[j]] = a;
            *bound += a * x[j];
            p->cost[at_column[j]] += a * y;
        }
        entries[at_column[n + tied]] = y == 0 && small.lower[tied] >= 0;
        posed->objective += y * *bound;
        posed->accuracy += 1e-13 * fabs(y * *bound);
    }
    lp_destroy(&small);
    if (among == IN_SPARSE)
        make_sparse(p);
}
