/* The product form (Dantzig and Orchard-Hays, 1954): B = L U E_1 ... E_t D. Each E is the identity
 * with one column replaced by an FTRAN's result, as it stood before D. */
#include "bu/factors/file.h"
#include "bu/factors/lu.h"
#include "bu/schemes/schemes.h"

typedef struct eta_file {
    sparse_lu lu;
    vector_file etas;
    vector_file places; /* the unit vector of each eta's own label, whose index finds the etas that
                           are due */
    double *pivot;
} eta_file;

static bu_status create(bu_basis *basis, int64_t m, void **state)
{
    TRY(lu_create(basis, m, sizeof(eta_file), state));
    eta_file *s = *state;
    return file_create(&s->etas, basis, &s->lu.w) && file_create(&s->places, basis, &s->lu.w)
               ? BU_OK
               : BU_NO_MEMORY;
}

static bu_status factorize(void *state, const bu_packed *columns)
{
    eta_file *s = state;
    file_empty(&s->etas);
    file_empty(&s->places);
    return lu_factorize(&s->lu, columns);
}

static void ftran(void *state, bu_sparse *x, int is_entering)
{
    /* Below this many etas, looking at each is faster than a search. */
    enum { FEW = 300, COST_OF_LOOK = 2 };
    eta_file *s = state;
    work *w = &s->lu.w;
    lu_begin_ftran(&s->lu, x);
    lu_solve_u(&s->lu);
    lu_step(&s->lu, "updates");
    s->places.all_are_due = s->etas.count < FEW;
    if (!s->places.all_are_due)
        file_find_due(&s->places);
    int64_t looks = 0;
    for (int32_t t = -1; (t = file_next_due(&s->places, t + 1)) >= 0; looks++) {
        const int32_t label = s->places.index[t];
        if (fabs(w->value[label]) <= w->tiny)
            continue;
        const double step = w->value[label] / s->pivot[t];
        file_reach_from(&s->places, &s->etas, t);
        file_add(&s->etas, t, -step);
        w->value[label] = step;
    }
    s->places.cost += (double)(COST_OF_LOOK * looks);
    if (is_entering)
        file_draft(&s->etas, 1);
    lu_end_ftran(&s->lu, x);
}

/* Each eta has its own label, so a value there reaches it. */
static void btran(void *state, bu_sparse *x)
{
    eta_file *s = state;
    work *w = &s->lu.w;
    lu_begin_btran(&s->lu, x);
    lu_step(&s->lu, "updates");
    file_find_due(&s->etas);
    for (int32_t t = s->etas.count; (t = file_previous_due(&s->etas, t)) >= 0;) {
        const int32_t label = s->places.index[t];
        const double own = w->value[label];
        w->value[label] = 0;
        const double value = (own - file_dot(&s->etas, t)) / s->pivot[t];
        if (value == 0)
            continue;
        if (!has_bit(w->marks.words, label))
            file_reach(&s->etas, label);
        work_set(w, label, value);
    }
    lu_solve_u_t(&s->lu);
    lu_end_btran(&s->lu, x);
}

/* Nothing in the product form shows a loss of accuracy, so a small pivot is not trusted to it. */
static int update(void *state, const bu_replacement *pivot)
{
    eta_file *s = state;
    const int32_t t = s->etas.count, label = s->lu.e.columns.label_of[pivot->k];
    if (lu_is_due(&s->lu, s->etas.cost + s->places.cost) || !RESERVE(s->lu.basis, s->pivot, t + 1))
        return false;
    bu_step(s->lu.basis, "append", file_doubles(&s->etas), 0);
    s->pivot[t] = file_entry(&s->etas, t, label);
    file_draft_unit(&s->places, label);
    lu_relabel(&s->lu, pivot->k, label, 1);
    if (s->pivot[t] == 0 || is_small_pivot(pivot))
        return bu_scheme_decline(s->lu.basis, BU_FOR_SMALL_PIVOT);
    return file_commit(&s->etas) && file_commit(&s->places);
}

static int64_t entries(void *state)
{
    const eta_file *s = state;
    return lu_entries(&s->lu) + file_entries(&s->etas);
}

const bu_scheme scheme_eta = {
    .version = BU_SCHEME_VERSION,
    .name = "eta",
    .summary = "sparse LU, and a file of eta vectors (Dantzig and Orchard-Hays)",
    .flags = BU_HOST_ONLY,
    .factors = &(const bu_factors){.bytes = lu_bytes,
                                   .create = create,
                                   .factorize = factorize,
                                   .ftran = ftran,
                                   .btran = btran,
                                   .update = update,
                                   .entries = entries,
                                   .nucleus = lu_nucleus},
    .parameters = lu_parameters,
};
