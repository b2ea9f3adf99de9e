/* Bland's rule on a tableau that gives each basic variable in terms of the others. Variable n + i
 * is the activity of row i, and the last row of the tableau is the objective. */
#include "tests/exact.h"

#include "tests/testing.h"

typedef struct tableau {
    const exact_problem *p;
    mpq_t t[EXACT_MOST + 1][EXACT_MOST], x[2 * EXACT_MOST], step, best, work;
    int basic[EXACT_MOST], nonbasic[EXACT_MOST];
} tableau;

typedef void number_fn(mpq_ptr);

static void for_each_number(exact_problem *p, number_fn *f)
{
    for (int k = 0; k < EXACT_MOST; k++) {
        for (int j = 0; j < EXACT_MOST; j++)
            f(p->a[k][j]);
        f(p->cost[k]);
        for (int side = 0; side < 2; side++) {
            f(p->rows[k].bound[side]);
            f(p->columns[k].bound[side]);
        }
    }
}

exact_problem *exact_create(void)
{
    exact_problem *p = calloc(1, sizeof *p);
    REQUIRE(p, "out of memory");
    for_each_number(p, mpq_init);
    return p;
}

void exact_free(exact_problem *p)
{
    for_each_number(p, mpq_clear);
    free(p);
}

void exact_set_range(exact_range *range, double lower, double upper)
{
    for (int side = 0; side < 2; side++) {
        range->has[side] = isfinite(side ? upper : lower);
        if (range->has[side])
            mpq_set_d(range->bound[side], side ? upper : lower);
    }
}

int exact_add_column(exact_problem *p, double cost, double lower, double upper)
{
    REQUIRE(p->n < EXACT_MOST, "too many columns");
    mpq_set_d(p->cost[p->n], cost);
    exact_set_range(&p->columns[p->n], lower, upper);
    return p->n++;
}

int exact_add_row(exact_problem *p, double lower, double upper)
{
    REQUIRE(p->m < EXACT_MOST, "too many rows");
    exact_set_range(&p->rows[p->m], lower, upper);
    return p->m++;
}

exact_problem *exact_of(const lp_problem *p)
{
    exact_problem *exact = exact_create();
    REQUIRE(p->m <= EXACT_MOST && p->n <= EXACT_MOST, "too large a problem");
    exact->m = (int)p->m;
    exact->n = (int)p->n;
    for (int i = 0; i < p->m; i++)
        exact_set_range(&exact->rows[i], p->row_lower[i], p->row_upper[i]);
    for (int j = 0; j < p->n; j++) {
        mpq_set_d(exact->cost[j], p->cost[j]);
        exact_set_range(&exact->columns[j], p->lower[j], p->upper[j]);
        for (int i = 0; i < p->m; i++)
            mpq_set_d(exact->a[i][j], p->dense[i * p->ld + j]);
    }
    return exact;
}

static double distance(mpq_srcptr exact, double rounded)
{
    if (!isfinite(rounded))
        return INFINITY;
    mpq_t difference;
    mpq_init(difference);
    mpq_set_d(difference, rounded);
    mpq_sub(difference, difference, exact);
    const double result = fabs(mpq_get_d(difference));
    mpq_clear(difference);
    return result;
}

static double nearest(mpq_srcptr exact)
{
    const double inner = mpq_get_d(exact), outer = nextafter(inner, copysign(INFINITY, inner));
    return distance(exact, outer) < distance(exact, inner) ? outer : inner;
}

static double rounding_of(mpq_srcptr exact)
{
    return distance(exact, nearest(exact));
}

static double rounded_bound(const exact_range *range, int side)
{
    return range->has[side] ? nearest(range->bound[side]) : side ? INFINITY : -INFINITY;
}

lp_problem exact_rounded(const exact_problem *p)
{
    lp_problem rounded;
    OK(lp_create(&rounded, p->m, p->n, &error));
    OK(lp_make_dense(&rounded, &error));
    for (int j = 0; j < p->n; j++) {
        rounded.cost[j] = nearest(p->cost[j]);
        rounded.lower[j] = rounded_bound(&p->columns[j], 0);
        rounded.upper[j] = rounded_bound(&p->columns[j], 1);
    }
    for (int i = 0; i < p->m; i++) {
        rounded.row_lower[i] = rounded_bound(&p->rows[i], 0);
        rounded.row_upper[i] = rounded_bound(&p->rows[i], 1);
        for (int j = 0; j < p->n; j++)
            rounded.dense[i * rounded.ld + j] = mpq_sgn(p->a[i][j]) ? nearest(p->a[i][j]) : 0;
    }
    return rounded;
}

/* Positive if the value is past the bound on that side, zero if it is at it, and else negative. */
static int against(const exact_range *range, int side, mpq_srcptr value)
{
    return !range->has[side] ? -1
           : side            ? mpq_cmp(value, range->bound[1])
                             : mpq_cmp(range->bound[0], value);
}

bool exact_is_feasible(const exact_problem *p, const double *x, double share)
{
    bool holds = true;
    mpq_t sum, term;
    mpq_inits(sum, term, NULL);
    for (int j = 0; j < p->n; j++)
        holds &=
            x[j] >= rounded_bound(&p->columns[j], 0) && x[j] <= rounded_bound(&p->columns[j], 1);
    for (int i = 0; holds && i < p->m; i++) {
        double terms = 0;
        mpq_set_si(sum, 0, 1);
        for (int j = 0; j < p->n; j++) {
            mpq_set_d(term, x[j]);
            mpq_mul(term, term, p->a[i][j]);
            mpq_add(sum, sum, term);
            terms += fabs(mpq_get_d(term));
        }
        for (int side = 0; side < 2; side++) {
            mpq_sub(term, sum, p->rows[i].bound[side]);
            holds &= against(&p->rows[i], side, sum) <= 0 ||
                     fabs(mpq_get_d(term)) <= fmax(2e-14, share) * terms;
        }
    }
    mpq_clears(sum, term, NULL);
    return holds;
}

static const exact_range *range_of(const tableau *t, int variable)
{
    return variable < t->p->n ? &t->p->columns[variable] : &t->p->rows[variable - t->p->n];
}

static int place_of(const tableau *t, int variable, int side)
{
    return against(range_of(t, variable), side, t->x[variable]);
}

static void move(tableau *t, int q, mpq_srcptr step)
{
    mpq_add(t->x[t->nonbasic[q]], t->x[t->nonbasic[q]], step);
    for (int i = 0; i < t->p->m; i++) {
        mpq_mul(t->work, t->t[i][q], step);
        mpq_add(t->x[t->basic[i]], t->x[t->basic[i]], t->work);
    }
}

static void pivot(tableau *t, int p, int q)
{
    mpq_inv(t->t[p][q], t->t[p][q]);
    mpq_neg(t->work, t->t[p][q]);
    for (int j = 0; j < t->p->n; j++)
        if (j != q)
            mpq_mul(t->t[p][j], t->t[p][j], t->work);
    for (int i = 0; i <= t->p->m; i++) {
        if (i == p || !mpq_sgn(t->t[i][q]))
            continue;
        for (int j = 0; j < t->p->n; j++) {
            if (j == q || !mpq_sgn(t->t[p][j]))
                continue;
            mpq_mul(t->work, t->t[i][q], t->t[p][j]);
            mpq_add(t->t[i][j], t->t[i][j], t->work);
        }
        mpq_mul(t->t[i][q], t->t[i][q], t->t[p][q]);
    }
    const int entering = t->nonbasic[q];
    t->nonbasic[q] = t->basic[p];
    t->basic[p] = entering;
}

/* The column of the first variable that can move row i in the direction of `sign`, or -1. */
static int first_mover(const tableau *t, int i, int sign)
{
    int q = -1;
    for (int j = 0; j < t->p->n; j++) {
        const int direction = sign * mpq_sgn(t->t[i][j]);
        if (direction && place_of(t, t->nonbasic[j], direction > 0) < 0 &&
            (q < 0 || t->nonbasic[j] < t->nonbasic[q]))
            q = j;
    }
    return q;
}

/* The step of column q that takes row p's variable to its bound on that side. */
static void find_step(tableau *t, int p, int q, int side)
{
    mpq_sub(t->step, range_of(t, t->basic[p])->bound[side], t->x[t->basic[p]]);
    mpq_div(t->step, t->step, t->t[p][q]);
}

static bool make_feasible(tableau *t)
{
    for (;;) {
        int p = -1;
        for (int i = 0; i < t->p->m; i++)
            if ((place_of(t, t->basic[i], 0) > 0 || place_of(t, t->basic[i], 1) > 0) &&
                (p < 0 || t->basic[i] < t->basic[p]))
                p = i;
        if (p < 0)
            return true;
        const int side = place_of(t, t->basic[p], 1) > 0, q = first_mover(t, p, side ? -1 : 1);
        if (q < 0)
            return false;
        find_step(t, p, q, side);
        move(t, q, t->step);
        pivot(t, p, q);
    }
}

static bool minimise(tableau *t)
{
    for (int q; (q = first_mover(t, t->p->m, -1)) >= 0;) {
        const int direction = -mpq_sgn(t->t[t->p->m][q]);
        const exact_range *own = range_of(t, t->nonbasic[q]);
        bool is_blocked = own->has[direction > 0];
        int p = -1;
        mpq_sub(t->best, own->bound[direction > 0], t->x[t->nonbasic[q]]);
        for (int i = 0; i < t->p->m; i++) {
            const int rate = direction * mpq_sgn(t->t[i][q]);
            if (!rate || !range_of(t, t->basic[i])->has[rate > 0])
                continue;
            find_step(t, i, q, rate > 0);
            const int order = direction > 0 ? mpq_cmp(t->step, t->best) : mpq_cmp(t->best, t->step);
            if (is_blocked && (order > 0 || (order == 0 && (p < 0 || t->basic[i] > t->basic[p]))))
                continue;
            mpq_set(t->best, t->step);
            is_blocked = true;
            p = i;
        }
        if (!is_blocked)
            return false;
        move(t, q, t->best);
        if (p >= 0)
            pivot(t, p, q);
    }
    return true;
}

static exact_answer read_optimum(tableau *t)
{
    const exact_problem *p = t->p;
    exact_answer answer = {.verdict = LP_OPTIMAL};
    mpq_set_si(t->best, 0, 1);
    for (int j = 0; j < p->n; j++) {
        mpq_mul(t->work, p->cost[j], t->x[j]);
        mpq_add(t->best, t->best, t->work);
        answer.rounding += rounding_of(p->cost[j]) * fabs(mpq_get_d(t->x[j]));
        const int variable = t->nonbasic[j];
        double slip = rounding_of(t->x[variable]);
        for (int k = 0; variable >= p->n && k < p->n; k++)
            slip += rounding_of(p->a[variable - p->n][k]) * fabs(mpq_get_d(t->x[k]));
        answer.rounding += fabs(mpq_get_d(t->t[p->m][j])) * slip;
    }
    answer.objective = nearest(t->best);
    return answer;
}

static void for_each_entry(tableau *t, number_fn *f)
{
    for (int j = 0; j < t->p->n; j++)
        for (int i = 0; i <= t->p->m; i++)
            f(t->t[i][j]);
    for (int v = 0; v < t->p->n + t->p->m; v++)
        f(t->x[v]);
    f(t->step);
    f(t->best);
    f(t->work);
}

/* Each column starts as near to zero as it can. False if some bounds cross. */
static bool start(tableau *t)
{
    const exact_problem *p = t->p;
    for (int i = 0; i < p->m; i++)
        t->basic[i] = p->n + i;
    for (int j = 0; j < p->n; j++) {
        t->nonbasic[j] = j;
        for (int i = 0; i <= p->m; i++)
            mpq_set(t->t[i][j], i < p->m ? p->a[i][j] : p->cost[j]);
        for (int side = 0; side < 2; side++)
            if (mpq_sgn(t->x[j]) == 0 && place_of(t, j, side) > 0)
                move(t, j, p->columns[j].bound[side]);
    }
    for (int v = 0; v < p->n + p->m; v++)
        if (range_of(t, v)->has[0] && against(range_of(t, v), 1, range_of(t, v)->bound[0]) > 0)
            return false;
    return true;
}

exact_answer exact_solve(const exact_problem *p)
{
    tableau *t = calloc(1, sizeof *t);
    REQUIRE(t, "out of memory");
    t->p = p;
    for_each_entry(t, mpq_init);
    const exact_answer answer = !start(t) || !make_feasible(t)
                                    ? (exact_answer){.verdict = LP_INFEASIBLE}
                                : minimise(t) ? read_optimum(t)
                                              : (exact_answer){.verdict = LP_UNBOUNDED};
    for_each_entry(t, mpq_clear);
    free(t);
    return answer;
}
