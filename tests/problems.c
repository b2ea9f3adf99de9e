#include "tests/problems.h"

#include "glpk-patch/adapter.h"
#include "tests/testing.h"

int pick(uint64_t *state, int least, int most)
{
    return least + (int)(next_random(state) % (uint64_t)(most - least + 1));
}

/* Bounds around `value`, often tight. */
static void pick_bounds(uint64_t *state, double value, double *lower, double *upper)
{
    const int kind = pick(state, 0, 9);
    *lower = kind < 4 || kind > 6 ? value - pick(state, 0, 1) * pick(state, 0, 4) : -INFINITY;
    *upper = kind > 4 ? value + pick(state, 0, 1) * pick(state, 0, 4) : INFINITY;
}

bool has_kernel_set(const char *name)
{
    bu_basis *probe;
    const bu_options wanted = {.size = sizeof wanted, .device = "cpu", .kernels = name};
    if (bu_create(1, &wanted, &probe, NULL) != BU_OK)
        return false;
    bu_destroy(probe);
    return true;
}

lp_basis_status *random_basis(lp_problem *p, uint64_t seed)
{
    lp_basis_status *basis = ARENA_NEW(&p->memory, lp_basis_status, p->n + p->m);
    REQUIRE(basis, "out of memory");
    for (int64_t v = 0; v < p->n + p->m; v++)
        basis[v] = (lp_basis_status)pick(&seed, LP_AT_LOWER, LP_BASIC);
    return basis;
}

void make_sparse(lp_problem *p)
{
    int64_t *start = calloc((size_t)p->n + 1, sizeof *start), count = 0;
    p->index = calloc((size_t)(p->m * p->n) + 1, sizeof *p->index);
    p->value = calloc((size_t)(p->m * p->n) + 1, sizeof *p->value);
    REQUIRE(start && p->index && p->value, "out of memory");
    for (int j = 0; j < p->n; start[++j] = count)
        for (int i = 0; i < p->m; i++) {
            p->index[count] = i;
            p->value[count] = p->dense[i * p->ld + j];
            count += p->value[count] != 0;
        }
    free(p->dense);
    p->dense = NULL;
    p->start = start;
}

lp_problem random_problem(uint64_t seed, int largest)
{
    uint64_t state = seed;
    const int m = pick(&state, 0, largest), n = pick(&state, 1, largest),
              density = pick(&state, 1, 10);
    const bool disturbed = pick(&state, 0, 3) == 0;
    lp_problem p;
    OK(lp_create(&p, m, n, &error));
    OK(lp_make_dense(&p, &error));
    p.maximize = pick(&state, 0, 1);
    p.offset = pick(&state, -3, 3);
    double *point = ARENA_NEW(&p.memory, double, n);
    for (int j = 0; j < n; j++) {
        point[j] = pick(&state, 0, 1) * pick(&state, -3, 5);
        p.cost[j] = pick(&state, 0, 3) ? pick(&state, -9, 9) : 0;
        pick_bounds(&state, point[j], &p.lower[j], &p.upper[j]);
    }
    for (int i = 0; i < m; i++) {
        double *row = p.dense + i * p.ld, value = 0;
        const int kind = pick(&state, 0, 11);
        for (int j = 0; kind > 0 && j < n; j++) {
            if (kind == 1 && i > 0)
                row[j] = 2 * row[j - p.ld];
            else if (pick(&state, 1, 10) <= density)
                row[j] = pick(&state, -5, 5);
            value += row[j] * point[j];
        }
        pick_bounds(&state, value + (disturbed ? pick(&state, -6, 6) : 0), &p.row_lower[i],
                    &p.row_upper[i]);
    }
    if (seed % 2)
        make_sparse(&p);
    return p;
}

lp_problem standard_problem(int m, int n, const double *a, const double *b, const double *c)
{
    lp_problem p;
    OK(lp_create(&p, m, n, &error));
    OK(lp_make_dense(&p, &error));
    p.maximize = true;
    memcpy(p.cost, c, (size_t)n * sizeof *c);
    memcpy(p.row_upper, b, (size_t)m * sizeof *b);
    for (int64_t i = 0; i < m; i++)
        memcpy(p.dense + i * p.ld, a + i * n, (size_t)n * sizeof *a);
    return p;
}

lp_problem generated_problem(gen_spec spec)
{
    lp_problem p;
    OK(gen_problem(spec, &p, &error));
    OK(lp_make_dense(&p, &error));
    return p;
}

lp_problem sparse_generated(gen_family family, int64_t m)
{
    gen_spec spec = {.family = family, .m = m, .seed = 1};
    lp_problem p;
    OK(gen_set_columns(&spec, &error));
    OK(gen_problem(spec, &p, &error));
    return p;
}

lp_problem beale_problem(void)
{
    return standard_problem(3, 4, (double[]){0.25, -60, -0.04, 9, 0.5, -90, -0.02, 3, 0, 0, 1, 0},
                            (double[]){0, 0, 1}, (double[]){0.75, -150, 0.02, -6});
}

lp_problem klee_minty_problem(int n)
{
    enum { LARGEST = 16 };
    double a[LARGEST * LARGEST] = {0}, b[LARGEST], c[LARGEST];
    REQUIRE(n <= LARGEST, "too large a cube");
    for (int i = 0; i < n; i++) {
        for (int j = 0; j <= i; j++)
            a[i * n + j] = j == i ? 1 : exp2(i - j + 1);
        b[i] = pow(5, i + 1);
        c[i] = exp2(n - 1 - i);
    }
    return standard_problem(n, n, a, b, c);
}

lp_outcome solved_by(lp_solver_fn *solver, const lp_problem *p, lp_options options)
{
    lp_outcome outcome;
    options.basis.size = sizeof options.basis;
    if (!options.basis.device)
        options.basis.device = "cpu";
    OK(solver(p, &options, &outcome, &error));
    return outcome;
}

void require_stock_outcome(const lp_problem *p, const lp_outcome *ours, const char *what)
{
    const lp_outcome stock = solved_by(glpk_solve, p, (lp_options){0});
    REQUIRE(ours->verdict == stock.verdict && stock.verdict <= LP_UNBOUNDED,
            "%s is %s (%s), and by GLPK %s", what, lp_verdict_names[ours->verdict], ours->reason,
            lp_verdict_names[stock.verdict]);
    REQUIRE(ours->verdict != LP_OPTIMAL || is_close(ours->objective, stock.objective, 1e-9),
            "%s has the optimum %.15g, and by GLPK %.15g", what, ours->objective, stock.objective);
}

lp_outcome require_stock_answer(lp_solver_fn *solver, const lp_problem *p, lp_options options,
                                const char *what)
{
    const lp_outcome ours = solved_by(solver, p, options);
    require_stock_outcome(p, &ours, what);
    return ours;
}
