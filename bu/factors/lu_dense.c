/* Bartels and Golub's update as first given: on a dense U, with partial pivoting between
 * neighbouring rows. All but the singletons is factorised by LAPACK. */
#include <string.h>

#include "bu/factors/hessenberg.h"
#include "bu/factors/lu.h"
#include "bu/schemes/schemes.h"

typedef struct lu_dense {
    sparse_lu lu;
    bu_matrix u;
    double *spike;
    plane *planes; /* m for each update */
    int32_t *first_plane, updates;
    int64_t plane_count;
    double growth, cost; /* what the planes add to a solve; and that, summed over solves */
} lu_dense;

static double bytes(int64_t m)
{
    return lu_bytes(m) + bu_matrix_bytes(m, m);
}

static bu_status create(bu_basis *basis, int64_t m, void **state)
{
    TRY(lu_create(basis, m, sizeof(lu_dense), state));
    lu_dense *s = *state;
    s->lu.e.dense_from = s->lu.e.least_block = 0;
    s->u = bu_scheme_alloc(basis, m, m);
    return s->u.data && RESERVE(basis, s->spike, m) ? BU_OK : BU_NO_MEMORY;
}

static void place_entry(void *u, link_entry entry)
{
    bu_row(*(bu_matrix *)u, entry.to).data[entry.from] = entry.value;
}

static bu_status factorize(void *state, const bu_packed *columns)
{
    lu_dense *s = state;
    TRY(lu_factorize_l(&s->lu, columns));
    for (int64_t i = 0; i < s->u.rows; i++) {
        double *diagonal = bu_row(s->u, i).data + i;
        memset(diagonal, 0, (size_t)(s->u.cols - i) * sizeof *diagonal);
        *diagonal = 1;
    }
    lu_each_in_u(&s->lu, place_entry, &s->u);
    s->lu.e.cost += (double)s->lu.m * s->lu.m + 5 * pow((double)s->lu.e.block.rows, 2);
    s->plane_count = s->updates = 0;
    s->growth = s->cost = 0;
    return BU_OK;
}

static void ftran(void *state, bu_sparse *x, int is_entering)
{
    lu_dense *s = state;
    const int64_t m = s->lu.m;
    double *w = s->lu.w.value;
    lu_begin_ftran(&s->lu, x);
    lu_step(&s->lu, "updates");
    s->lu.w.is_marked = false;
    for (int32_t t = 0; t < s->updates; t++) {
        double travelling = w[s->first_plane[t]];
        for (int64_t i = s->first_plane[t]; i + 1 < m; i++) {
            const plane *p = &s->planes[t * m + i];
            w[i] = p->top[0] * travelling + p->top[1] * w[i + 1];
            travelling = p->bottom[0] * travelling + p->bottom[1] * w[i + 1];
        }
        w[m - 1] = travelling;
    }
    lu_step(&s->lu, "U");
    if (is_entering)
        memcpy(s->spike, w, (size_t)m * sizeof *w);
    upper_solve(s->u, false, w);
    s->cost += s->growth;
    lu_end_ftran(&s->lu, x);
}

static void btran(void *state, bu_sparse *x)
{
    lu_dense *s = state;
    const int64_t m = s->lu.m;
    double *w = s->lu.w.value;
    lu_begin_btran(&s->lu, x);
    s->lu.w.is_marked = false;
    lu_step(&s->lu, "U");
    upper_solve(s->u, true, w);
    lu_step(&s->lu, "updates");
    for (int32_t t = s->updates - 1; t >= 0; t--) {
        double travelling = w[m - 1];
        for (int64_t i = m - 2; i >= s->first_plane[t]; i--) {
            const plane *p = &s->planes[t * m + i];
            w[i + 1] = p->top[1] * w[i] + p->bottom[1] * travelling;
            travelling = p->top[0] * w[i] + p->bottom[0] * travelling;
        }
        w[s->first_plane[t]] = travelling;
    }
    s->cost += s->growth;
    lu_end_btran(&s->lu, x);
}

static plane eliminate(double top, double bottom)
{
    return fabs(bottom) > fabs(top) ? (plane){{0, 1}, {1, -top / bottom}}
                                    : (plane){{1, 0}, {-bottom / top, 1}};
}

/* Labels are places in U, so those after the leaving one move up. */
static void move_label_to_end(labelling columns, int32_t c, int32_t m)
{
    move_to_end(columns.owner, c, m);
    memmove(columns.scale + c, columns.scale + c + 1, (size_t)(m - 1 - c) * sizeof(double));
    columns.scale[m - 1] = 1;
    for (int32_t label = c; label < m; label++)
        columns.label_of[columns.owner[label]] = label;
}

static int update(void *state, const bu_replacement *pivot)
{
    lu_dense *s = state;
    sparse_lu *lu = &s->lu;
    const int32_t t = s->updates, c = lu->e.columns.label_of[pivot->k];
    const double m = lu->m, later = m - c;
    if (lu_is_due(lu, s->cost) || !RESERVE(lu->basis, s->first_plane, t + 1) ||
        !RESERVE(lu->basis, s->planes, (t + 1L) * lu->m))
        return false;
    bu_step(lu->basis, "shift", later * (2 * m - later), 0);
    hessenberg_form(s->u, c, s->spike);
    bu_step(lu->basis, "eliminate", later * later, later * later);
    hessenberg_reduce(s->u, c, eliminate, s->planes + (int64_t)t * lu->m);
    move_label_to_end(lu->e.columns, c, lu->m);
    s->first_plane[s->updates++] = c;
    s->plane_count += lu->m - 1 - c;
    s->growth += 6 * later;
    return isnormal(bu_row(s->u, lu->m - 1).data[lu->m - 1]) ||
           bu_scheme_decline(lu->basis, BU_FOR_SMALL_PIVOT);
}

static int64_t entries(void *state)
{
    const lu_dense *s = state;
    return lu_entries_of_l(&s->lu) + (int64_t)s->lu.m * (s->lu.m - 1) / 2 + s->plane_count;
}

const bu_scheme scheme_lu_dense = {
    .version = BU_SCHEME_VERSION,
    .name = "lu-dense",
    .summary = "dense LU; Bartels and Golub's elimination on a Hessenberg U",
    .flags = BU_HOST_ONLY,
    .factors = &(const bu_factors){.bytes = bytes,
                                   .create = create,
                                   .factorize = factorize,
                                   .ftran = ftran,
                                   .btran = btran,
                                   .update = update,
                                   .entries = entries,
                                   .nucleus = lu_nucleus},
    .parameters = lu_parameters + LU_PERIOD,
};
