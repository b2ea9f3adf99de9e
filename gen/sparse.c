/* The sparse families. Each is a minimisation over x >= 0 with positive costs, and has a planted
 * feasible point, so it has an optimum. A column's entries lie near the diagonal. Those that would
 * fall outside the m rows are left out. */
#include "gen/sparse.h"

#include <math.h>

#include "gen/draw.h"
#include "lp/edit.h"

enum { MOST_ENTRIES = 3 };

typedef struct column {
    int64_t rows[MOST_ENTRIES];
    double values[MOST_ENTRIES]; /* zero where there is no entry */
    double cost, upper, planted;
} column;

/* Rows and columns come in stages of a fixed size. The first rows of a stage are balances, which
 * are equations, and the others are capacities. */
typedef struct family {
    int balances, capacities, columns;
    column (*column)(const gen_spec *spec, int64_t stage, int which);
    double (*capacity)(uint32_t word, double planted);
} family;

/* Lot sizing. In each period, each item is made or taken from stock to meet its demand. The items
 * share one machine, whose capacity overtime can extend. */
enum { ITEMS = 4, PERIOD_ROWS = ITEMS + 1, MOST_DEMAND = 99, MEAN_LOAD = ITEMS * MOST_DEMAND };

static column lot_sizing(const gen_spec *spec, int64_t period, int which)
{
    const philox4x32_ctr_t words = draw(spec, MATRIX, period, which);
    const int64_t balance = period * PERIOD_ROWS + which % ITEMS,
                  machine = period * PERIOD_ROWS + ITEMS;
    if (which < ITEMS)
        return (column){.rows = {balance, machine},
                        .values = {1, 1 + below(draw(spec, PRIMAL, which, 0).v[0], 3)},
                        .cost = 10 + below(words.v[0], 30),
                        .upper = INFINITY,
                        .planted = 1 + below(words.v[1], MOST_DEMAND)};
    if (which < 2 * ITEMS)
        return (column){.rows = {balance, balance + PERIOD_ROWS},
                        .values = {-1, 1},
                        .cost = 1 + below(words.v[0], 5),
                        .upper = INFINITY};
    return (column){
        .rows = {machine}, .values = {-1}, .cost = 20 + below(words.v[0], 30), .upper = INFINITY};
}

/* Overtime makes any capacity feasible. */
static double machine_capacity(uint32_t word, double planted)
{
    (void)planted;
    return MEAN_LOAD * 0.75 + below(word, MEAN_LOAD);
}

/* Flows on nodes in a line. Each node has a few arcs to others nearby, in either direction. */
enum { ARCS = 3, REACH = 20, COMMODITIES = 4, NODE_ROWS = COMMODITIES + ARCS };

static int64_t head_of(const gen_spec *spec, int64_t tail, int arc)
{
    const philox4x32_ctr_t words = draw(spec, DUAL, tail, arc);
    return tail + (1 + (int64_t)below(words.v[0], REACH)) * (words.v[1] & 1 ? 1 : -1);
}

static column flow(const gen_spec *spec, int64_t tail, int which)
{
    const philox4x32_ctr_t words = draw(spec, MATRIX, tail, which);
    return (column){.values = {1, -1},
                    .cost = 1 + below(words.v[0], 99),
                    .upper = 50 + below(words.v[1], 50),
                    .planted = words.v[2] & 1 ? below(words.v[3], 50) : 0};
}

static column network(const gen_spec *spec, int64_t tail, int arc)
{
    column c = flow(spec, tail, arc);
    c.rows[0] = tail;
    c.rows[1] = head_of(spec, tail, arc);
    return c;
}

static column multicommodity(const gen_spec *spec, int64_t tail, int which)
{
    const int arc = which / COMMODITIES, commodity = which % COMMODITIES;
    column c = flow(spec, tail, which);
    c.rows[0] = tail * NODE_ROWS + commodity;
    c.rows[1] = head_of(spec, tail, arc) * NODE_ROWS + commodity;
    c.rows[2] = tail * NODE_ROWS + COMMODITIES + arc;
    c.values[2] = 1;
    c.upper = INFINITY;
    return c;
}

static double arc_capacity(uint32_t word, double planted)
{
    return planted + below(word, 100);
}

static const family families[GEN_FAMILIES] = {
    [GEN_STAIRCASE] = {ITEMS, 1, 2 * ITEMS + 1, lot_sizing, machine_capacity},
    [GEN_NETWORK] = {1, 0, ARCS, network, NULL},
    [GEN_MULTICOMMODITY] = {COMMODITIES, ARCS, COMMODITIES *ARCS, multicommodity, arc_capacity},
};

int64_t sparse_family_columns(gen_family which, int64_t m)
{
    const family *f = &families[which];
    const int64_t rows = f->balances + f->capacities;
    return round_up(m, rows) / rows * f->columns;
}

double sparse_family_bytes(gen_spec spec)
{
    return (double)spec.n *
               (4 * sizeof(double) + MOST_ENTRIES * (sizeof(double) + sizeof(int32_t))) +
           (double)spec.m * 2 * sizeof(double);
}

bu_status sparse_family_fill(gen_spec spec, lp_problem *p, bu_error *error)
{
    const family *f = &families[spec.family];
    TRY(lp_reserve_sparse(p, p->n * MOST_ENTRIES, error));
    double *activity = p->row_upper;
    for (int64_t i = 0; i < p->m; i++)
        activity[i] = 0;
    for (int64_t j = 0, at = 0; j < p->n; p->start[++j] = at) {
        const column c = f->column(&spec, j / f->columns, (int)(j % f->columns));
        p->cost[j] = c.cost;
        p->upper[j] = c.upper;
        for (int t = 0; t < MOST_ENTRIES; t++) {
            if (c.values[t] == 0 || c.rows[t] < 0 || c.rows[t] >= p->m)
                continue;
            p->index[at] = (int32_t)c.rows[t];
            p->value[at++] = c.values[t];
            activity[c.rows[t]] += c.values[t] * c.planted;
        }
    }
    for (int64_t i = 0; i < p->m; i++) {
        if (i % (f->balances + f->capacities) < f->balances)
            p->row_lower[i] = activity[i];
        else
            p->row_upper[i] = f->capacity(draw(&spec, RHS, i, 0).v[0], activity[i]);
    }
    return BU_OK;
}
