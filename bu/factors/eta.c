/* The product form (Dantzig and Orchard-Hays, 1954): B = L U E_1 ... E_t D. Each E is the identity
 * with one column replaced by an FTRAN's result, as it stood before D. */
#include "bu/factors/file.h"
#include "bu/schemes/schemes.h"

typedef struct eta_file {
    sparse_lu lu;
    vector_file etas;
    int32_t label[MOST_UPDATES];
    double pivot[MOST_UPDATES];
} eta_file;

static bu_status create(bu_basis *basis, int64_t m, void **state)
{
    TRY(lu_create(basis, m, sizeof(eta_file), state));
    eta_file *s = *state;
    return file_create(&s->etas, &s->lu, true) ? BU_OK : BU_NO_MEMORY;
}

static bu_status factorize(void *state, const bu_packed *columns)
{
    eta_file *s = state;
    file_empty(&s->etas);
    return lu_factorize(&s->lu, columns);
}

static void ftran(void *state, bu_sparse *x, int is_entering)
{
    eta_file *s = state;
    work *w = &s->lu.w;
    lu_begin_ftran(&s->lu, x);
    lu_solve_u(&s->lu);
    for (int32_t t = 0; t < s->etas.count; t++) {
        if (fabs(w->value[s->label[t]]) <= w->tiny)
            continue;
        const double step = w->value[s->label[t]] / s->pivot[t];
        file_add(&s->etas, t, -step, w);
        w->value[s->label[t]] = step;
    }
    s->etas.cost += 2 * s->etas.count;
    if (is_entering)
        file_draft(&s->etas, w, 1);
    lu_end_ftran(&s->lu, x);
}

/* Each eta has its own label, so a value there reaches it. */
static void btran(void *state, bu_sparse *x)
{
    eta_file *s = state;
    work *w = &s->lu.w;
    lu_begin_btran(&s->lu, x);
    vector_set due = file_reached(&s->etas, w);
    for (int32_t t = s->etas.count; (t = previous_bit(due.bits, t)) >= 0;) {
        const int32_t label = s->label[t];
        const double own = w->value[label];
        w->value[label] = 0;
        const double value = (own - file_dot(&s->etas, t, w)) / s->pivot[t];
        if (value == 0)
            continue;
        work_set(w, label, value);
        file_reach(&s->etas, label, &due);
    }
    lu_solve_u_t(&s->lu);
    lu_end_btran(&s->lu, x);
}

/* Nothing in the product form shows a loss of accuracy, so a small pivot is not trusted to it. */
static int update(void *state, const bu_replacement *pivot)
{
    eta_file *s = state;
    const int32_t t = s->etas.count, label = s->lu.e.columns.label_of[pivot->k];
    if (lu_is_due(&s->lu, t, s->etas.cost))
        return false;
    bu_step(s->lu.basis, "append", file_doubles(&s->etas), 0);
    s->label[t] = label;
    s->pivot[t] = file_entry(&s->etas, t, label);
    lu_relabel(&s->lu, pivot->k, label);
    return s->pivot[t] != 0 && !is_small_pivot(pivot) && file_commit(&s->etas);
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
                                   .update = update},
};
