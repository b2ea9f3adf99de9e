/* The LU factors stay as they are (Bisschop and Meeraus, 1977). With the columns at the labels K
 * replaced, and Y their solves with L U, as Eldersveld and Saunders (1992) keep them,
 *
 *     B = L U (I + (Y - E) E^T) D,
 *
 * where E has the unit vectors of K. Solving with the middle factor takes only the Schur complement
 * C = E^T Y, which is small and dense. It is held as Q R. */
#include <string.h>

#include "bu/factors/file.h"
#include "bu/factors/givens.h"
#include "bu/factors/lu.h"
#include "bu/schemes/schemes.h"

/* The order that C may reach, unless a period asks for more. */
enum { USUAL_ORDER = 128 };

/* C grows towards its top left corner, where a new row and column leave R triangular. So its row
 * and column i, counted from there, belong to the member of K that came order - 1 - i-th. */
typedef struct schur {
    sparse_lu lu;
    vector_file y;
    dense_qr room;
    int32_t order, most_order;
    int32_t *label, *vector; /* by arrival */
    double *small, *spike;
} schur;

static bu_status create(bu_basis *basis, int64_t m, void **state)
{
    TRY(lu_create(basis, m, sizeof(schur), state));
    schur *s = *state;
    const int32_t most = s->most_order = (int32_t)max64(USUAL_ORDER, min64(s->lu.period, m));
    return file_create(&s->y, basis, &s->lu.w) && qr_create(basis, most, &s->room) &&
                   RESERVE(basis, s->label, most) && RESERVE(basis, s->vector, most) &&
                   RESERVE(basis, s->small, most) && RESERVE(basis, s->spike, most)
               ? BU_OK
               : BU_NO_MEMORY;
}

static bu_status factorize(void *state, const bu_packed *columns)
{
    schur *s = state;
    file_empty(&s->y);
    s->order = 0;
    return lu_factorize(&s->lu, columns);
}

static int32_t arrival(const schur *s, int32_t i)
{
    return s->order - 1 - i;
}

static dense_qr complement(schur *s)
{
    const int64_t first = s->most_order - s->order;
    dense_qr f = s->room;
    f.q_t = bu_columns(bu_rows(f.q_t, first, s->order), first, s->order);
    f.r = bu_columns(bu_rows(f.r, first, s->order), first, s->order);
    f.order += first;
    s->y.cost += s->order * (40 + 0.5 * s->order);
    return f;
}

/* Takes the values at K out of w. False if all are zero. */
static bool take_members(schur *s, double *to)
{
    bool has_any = false;
    for (int32_t i = 0; i < s->order; i++) {
        double *value = &s->lu.w.value[s->label[arrival(s, i)]];
        has_any |= (to[i] = *value) != 0;
        *value = 0;
    }
    return has_any;
}

static void put_members(schur *s)
{
    for (int32_t i = 0; i < s->order; i++)
        work_set(&s->lu.w, s->label[arrival(s, i)], s->small[i]);
}

static void ftran(void *state, bu_sparse *x, int is_entering)
{
    schur *s = state;
    work *w = &s->lu.w;
    lu_begin_ftran(&s->lu, x);
    lu_solve_u(&s->lu);
    lu_step(&s->lu, "updates");
    if (is_entering) {
        file_draft(&s->y, 1);
        memset(s->spike, 0, (size_t)s->order * sizeof *s->spike);
    }
    if (take_members(s, s->small)) {
        const dense_qr c = complement(s);
        qr_solve(&c, s->small, is_entering ? s->spike : NULL);
        for (int32_t i = 0; i < s->order; i++) {
            if (fabs(s->small[i]) > w->tiny)
                file_add(&s->y, s->vector[arrival(s, i)], -s->small[i]);
        }
        put_members(s);
    }
    lu_end_ftran(&s->lu, x);
}

static void btran(void *state, bu_sparse *x)
{
    schur *s = state;
    lu_begin_btran(&s->lu, x);
    lu_step(&s->lu, "updates");
    bool has_any = take_members(s, s->small);
    file_find_due(&s->y);
    for (int32_t i = 0; i < s->order; i++) {
        const int32_t t = s->vector[arrival(s, i)];
        if (s->y.all_are_due || has_bit(s->y.due.words, t))
            has_any |= (s->small[i] -= file_dot(&s->y, t)) != 0;
    }
    if (has_any) {
        const dense_qr c = complement(s);
        qr_solve_t(&c, s->small);
        put_members(s);
    }
    lu_solve_u_t(&s->lu);
    lu_end_btran(&s->lu, x);
}

/* Makes the label a member of K whose column of Y is, for now, its own unit vector. */
static void border(schur *s, int32_t label)
{
    s->label[s->order++] = label;
    const dense_qr c = complement(s);
    c.q_t.data[0] = c.r.data[0] = 1;
    c.order[0] = 0;
    for (int32_t j = 1; j < s->order; j++) {
        c.q_t.data[j] = c.q_t.data[j * c.q_t.ld] = 0;
        c.r.data[j] = file_entry(&s->y, s->vector[arrival(s, ++c.order[j])], label);
    }
    memmove(s->spike + 1, s->spike, (size_t)(s->order - 1) * sizeof *s->spike);
    s->spike[0] = file_entry(&s->y, s->y.count, label);
}

/* C's condition is the product form's growth. The ratio of R's last pivot to its column is the sign
 * of that which costs nothing. */
static int update(void *state, const bu_replacement *pivot)
{
    static const double SMALL_PIVOT = 1e-7;
    schur *s = state;
    const int32_t label = s->lu.e.columns.label_of[pivot->k];
    int32_t member = 0;
    while (member < s->order && s->label[member] != label)
        member++;
    if (lu_is_due(&s->lu, s->y.cost))
        return false;
    if (member == s->most_order)
        return bu_scheme_decline(s->lu.basis, BU_FOR_LIMIT);
    if (member == s->order) {
        bu_step(s->lu.basis, "border", 4.0 * s->order, 0);
        border(s, label);
    }
    s->vector[member] = s->y.count;
    const dense_qr c = complement(s);
    s->y.cost += 1.5 * s->order * s->order;
    lu_relabel(&s->lu, pivot->k, label, 1);
    const bool is_sound = qr_replace(&c, arrival(s, member), s->spike) &&
                          fabs(bu_row(c.r, s->order - 1).data[s->order - 1]) >=
                              SMALL_PIVOT * largest_magnitude(s->spike, s->order);
    return is_sound ? file_commit(&s->y) : bu_scheme_decline(s->lu.basis, BU_FOR_SMALL_PIVOT);
}

static int64_t entries(void *state)
{
    const schur *s = state;
    return lu_entries(&s->lu) + file_entries(&s->y) + (int64_t)s->order * (3 * s->order + 1) / 2;
}

const bu_scheme scheme_schur = {
    .version = BU_SCHEME_VERSION,
    .name = "schur",
    .summary = "a fixed sparse LU, and a small dense Schur complement (Bisschop and Meeraus)",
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
