/* BASICLU (Schork and Gondzio), in the copy that HiGHS ships, as the scheme "basiclu". It is driven
 * as its author drives it in IPX: B is factorised anew when BASICLU's own measure of the updates'
 * cost passes 1, when its file of row etas is full, or when the pivot's error passes 1e-8. */
#include "ipm/basiclu/basiclu.h"

#include <math.h>

#include "bu/scheme.h"

/* The wrapper's own work stays in functions of this kind, so that a profile shows its share. */
#define COPYING __attribute__((noinline))
#define RESERVE(s, array, count) bu_scheme_reserve((s)->basis, &(array), count, sizeof *(array))

static const double LARGEST_PIVOT_ERROR = 1e-8;
/* IPX takes the dense solve for a right-hand side with a non-zero in this many. */
enum { DENSE_FROM_ONE_IN = 10, NO_ROW = -1 };
enum { PERMUTATIONS };

typedef struct wrapper {
    bu_basis *basis;
    struct basiclu_object lu;
    lu_int m, solved_row; /* the row of B^-1 that BASICLU has kept for an update */
    int has_failed;
    double period;
    lu_int *start, *index, *rhs_index; /* B by columns, and a right-hand side */
    double *value, *rhs_value;
} wrapper;

static double bytes(int64_t m)
{
    return 300 * (double)m;
}

static bu_status create(bu_basis *basis, int64_t m, void **state)
{
    *state = NULL;
    if (!bu_scheme_reserve(basis, state, 1, sizeof(wrapper)))
        return BU_NO_MEMORY;
    wrapper *s = *state;
    *s = (wrapper){.basis = basis, .m = (lu_int)m};
    if (basiclu_obj_initialize(&s->lu, s->m) != BASICLU_OK) {
        *state = NULL;
        return bu_scheme_fail(basis, BU_NO_MEMORY, "out of memory");
    }
    s->period = bu_scheme_parameter(basis, "period");
    s->lu.xstore[BASICLU_REL_PIVOT_TOLERANCE] = bu_scheme_parameter(basis, "threshold");
    s->lu.xstore[BASICLU_MAXN_SEARCH_PIVOT] = bu_scheme_parameter(basis, "candidates");
    return RESERVE(s, s->start, m + 1) && RESERVE(s, s->rhs_index, m) && RESERVE(s, s->rhs_value, m)
               ? BU_OK
               : BU_NO_MEMORY;
}

static void destroy(void *state)
{
    basiclu_obj_free(&((wrapper *)state)->lu);
}

static double other_bytes(void *state)
{
    const wrapper *s = state;
    const double *info = s->lu.xstore, m = s->m;
    const double room = info[BASICLU_MEMORYL] + info[BASICLU_MEMORYU] + info[BASICLU_MEMORYW] + m;
    return room * (sizeof(lu_int) + sizeof(double)) +
           m * (BASICLU_SIZE_ISTORE_M * sizeof(lu_int) + BASICLU_SIZE_XSTORE_M * sizeof(double));
}

COPYING static int copy_basis(wrapper *s, const bu_packed *b)
{
    int64_t count = 0;
    for (lu_int k = 0; k < s->m; k++)
        count += b[k].count;
    if (count > LU_INT_MAX || !RESERVE(s, s->index, count + 1) || !RESERVE(s, s->value, count + 1))
        return 0;
    for (lu_int k = 0, at = 0; k < s->m; s->start[++k] = at) {
        for (int64_t t = 0; t < b[k].count; t++, at++) {
            s->index[at] = b[k].rows[t];
            s->value[at] = b[k].values[t];
        }
    }
    return 1;
}

/* The columns that found no pivot come last in BASICLU's order, beside the rows that are left. */
static bu_status report_singular(wrapper *s)
{
    lu_int *rows = s->rhs_index, *columns = s->start;
    bu_status status = BU_SINGULAR;
    basiclu_obj_get_factors(&s->lu, rows, columns, NULL, NULL, NULL, NULL, NULL, NULL);
    for (lu_int p = (lu_int)s->lu.xstore[BASICLU_RANK]; p < s->m; p++)
        status = bu_scheme_repair(s->basis, columns[p], rows[p]);
    s->start[0] = 0;
    return status;
}

static bu_status factorize(void *state, const bu_packed *b)
{
    wrapper *s = state;
    s->solved_row = NO_ROW;
    s->has_failed = 0;
    if (!copy_basis(s, b))
        return BU_NO_MEMORY;
    const lu_int result = basiclu_obj_factorize(&s->lu, s->start, s->start + 1, s->index, s->value);
    return result == BASICLU_OK                        ? BU_OK
           : result == BASICLU_WARNING_singular_matrix ? report_singular(s)
                                                       : BU_NO_MEMORY;
}

COPYING static lu_int copy_rhs(wrapper *s, bu_sparse *x)
{
    lu_int count = 0;
    for (int64_t t = 0; t < x->count; t++) {
        s->rhs_index[count] = x->index[t];
        s->rhs_value[count] = x->values[x->index[t]];
        count += s->rhs_value[count] != 0;
        x->values[x->index[t]] = 0;
    }
    return count;
}

/* BASICLU writes its result straight into x. A solve that keeps a vector for the update may run out
 * of memory; the plain solve then takes its place, and the update is declined. */
static void solve(wrapper *s, bu_sparse *x, char transposed, int is_for_update)
{
    struct basiclu_object *lu = &s->lu;
    if (!is_for_update && x->count * DENSE_FROM_ONE_IN > s->m) {
        basiclu_obj_solve_dense(lu, x->values, x->values, transposed);
        x->count = BU_UNLISTED;
        return;
    }
    const lu_int count = copy_rhs(s, x);
    double *own_values = lu->lhs;
    lu_int *own_index = lu->ilhs;
    lu->lhs = x->values;
    lu->ilhs = x->index;
    if (is_for_update && basiclu_obj_solve_for_update(lu, count, s->rhs_index, s->rhs_value,
                                                      transposed, 1) != BASICLU_OK) {
        s->has_failed = 1;
        is_for_update = 0;
    }
    if (!is_for_update)
        basiclu_obj_solve_sparse(lu, count, s->rhs_index, s->rhs_value, transposed);
    x->count = lu->nzlhs;
    lu->lhs = own_values;
    lu->ilhs = own_index;
    lu->nzlhs = 0;
}

static void ftran(void *state, bu_sparse *x, int is_entering)
{
    solve(state, x, 'N', is_entering);
}

static void btran(void *state, bu_sparse *x)
{
    wrapper *s = state;
    const int is_row = x->count == 1 && x->values[x->index[0]] == 1;
    if (is_row)
        s->solved_row = x->index[0];
    solve(s, x, 'T', is_row);
}

static int update(void *state, const bu_replacement *pivot)
{
    wrapper *s = state;
    const double *info = s->lu.xstore;
    const lu_int k = (lu_int)pivot->k;
    if (s->solved_row != k) {
        bu_step(s->basis, "row-eta", 0, 0);
        s->has_failed |= basiclu_obj_solve_for_update(&s->lu, 0, &k, NULL, 'T', 0) != BASICLU_OK;
    }
    s->solved_row = NO_ROW;
    bu_step(s->basis, "replace", 0, 0);
    const double row_etas = info[BASICLU_NFORREST];
    if (s->has_failed || basiclu_obj_update(&s->lu, pivot->theta) != BASICLU_OK)
        return 0;
    bu_scheme_count(s->basis, PERMUTATIONS, info[BASICLU_NFORREST] == row_etas);
    if (!(fabs(info[BASICLU_PIVOT_ERROR]) <= LARGEST_PIVOT_ERROR))
        return bu_scheme_decline(s->basis, BU_FOR_PIVOT_ERROR);
    if (info[BASICLU_NFORREST] >= s->m || (s->period > 0 && info[BASICLU_NUPDATE] >= s->period))
        return bu_scheme_decline(s->basis, BU_FOR_LIMIT);
    return s->period > 0 || info[BASICLU_UPDATE_COST] <= 1 ||
           bu_scheme_decline(s->basis, BU_FOR_COST);
}

static int64_t entries(void *state)
{
    const wrapper *s = state;
    const double *info = s->lu.xstore;
    return (int64_t)(info[BASICLU_LNZ] + info[BASICLU_UNZ] + info[BASICLU_RNZ]) + s->m;
}

static int64_t nucleus(void *state)
{
    return (int64_t)((const wrapper *)state)->lu.xstore[BASICLU_BUMP_SIZE];
}

const bu_scheme *bu_plugin(void)
{
    static const bu_factors factors = {.bytes = bytes,
                                       .create = create,
                                       .factorize = factorize,
                                       .ftran = ftran,
                                       .btran = btran,
                                       .update = update,
                                       .other_bytes = other_bytes,
                                       .destroy = destroy,
                                       .entries = entries,
                                       .nucleus = nucleus};
    static const bu_parameter parameters[] = {
        {"threshold", "BASICLU's relative pivot tolerance", 0.1, 1e-6, 0.99},
        {"candidates", "the rows and columns that its search looks at", 3, 1, 1e6, 1},
        {"period", "the pivots from one factorisation to the next; 0 goes by its cost", 0, 0, 1e9,
         1},
        {0}};
    static const char *const counters[] = {[PERMUTATIONS] = "permutations", NULL};
    static const bu_scheme scheme = {.version = BU_SCHEME_VERSION,
                                     .name = "basiclu",
                                     .summary = "BASICLU, driven as in IPX",
                                     .flags = BU_HOST_ONLY,
                                     .factors = &factors,
                                     .parameters = parameters,
                                     .counters = counters};
    return &scheme;
}
