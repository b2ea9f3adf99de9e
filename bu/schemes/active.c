/* Where column k of B is the unit vector e_j, column j of B^-1 is e_k. This scheme stores only the
 * s other columns, as an m by s delayed matrix W whose columns are called slots:
 *
 *     B^-1 x = W x[stored columns] + the other entries of x, each moved to its position. */
#include <stdlib.h>
#include <string.h>

#include "bu/basis.h"
#include "bu/schemes/delayed.h"
#include "bu/schemes/explicit.h"
#include "bu/schemes/schemes.h"

/* An array of indices, on the host and on the device. -1 is "none". */
typedef struct index_map {
    int64_t *host, *device;
} index_map;

typedef struct active {
    bu_basis *basis;
    bu_device *device;
    int64_t m, delay;
    bu_lazy w;          /* w.matrix.cols is s, and w.v.cols the slots allocated */
    index_map column;   /* of B^-1, for each slot */
    index_map position; /* of the 1, for each column of B^-1 that is a unit vector */
    int64_t *slot;      /* for each column of B^-1 that is stored */
    int64_t *unit_at;   /* for each position, the column of B^-1 that has its 1 there */
    real *packed;       /* on the device: a value for each slot */
    bu_edits edits;     /* empty between calls */
    arena memory;
} active;

/* Room for the 3 to 5% of structural columns that the paper's problems end with. */
static int64_t first_capacity(int64_t m)
{
    return min64(m, round_up(max64(m / 16, 32), 8));
}

static void map_set(active *s, index_map map, int64_t at, int64_t value)
{
    map.host[at] = value;
    add_edit(&s->edits, (bu_edit){.kind = BU_SET_INDEX, .index = map.device + at, .k = value});
}

/* Doubles the capacity until `slots` fit. A failure changes nothing. */
static bu_status make_room(active *s, int64_t slots)
{
    int64_t capacity = max64(s->w.v.cols, first_capacity(s->m));
    if (s->w.matrix.data && slots <= s->w.v.cols)
        return BU_OK;
    while (capacity < slots)
        capacity = 3 * capacity > s->m ? s->m : 2 * capacity;
    bu_lazy larger;
    if (!bu_lazy_create(&larger, &s->basis->held, s->m, capacity, s->delay))
        return bu_scheme_fail(s->basis, BU_NO_MEMORY, s->basis->held.error.message);
    larger.matrix.cols = s->w.matrix.cols;
    if (larger.matrix.cols) {
        delayed_fold(s->basis, &s->w);
        bu_step(s->basis, "grow", 2 * (double)s->m * (double)larger.matrix.cols, 0);
        arithmetic_of(s->device)->copy_matrix(s->device, larger.matrix, s->w.matrix);
    }
    bu_lazy_release(&s->w, &s->basis->held);
    s->w = larger;
    return BU_OK;
}

static void assign(active *s, int64_t slot, int64_t column)
{
    s->slot[column] = slot;
    map_set(s, s->column, slot, column);
}

/* Writes out the unit column that has its 1 in row k, which the pivot is about to fill in. */
static void store_unit_column(active *s, int64_t slot, int64_t k)
{
    except_at(bu_lazy_clear_column(&s->w, slot, &s->edits), k, 1);
    assign(s, slot, s->unit_at[k]);
    map_set(s, s->position, s->unit_at[k], -1);
}

static void close_slot(active *s, int64_t slot)
{
    const int64_t last = s->w.matrix.cols - 1;
    if (slot != last) {
        bu_lazy_copy_column(&s->w, slot, last, &s->edits);
        assign(s, slot, s->column.host[last]);
    }
    s->w.matrix.cols = last;
}

/* A unit vector that leaves B brings a column into W, and one that enters takes a column out. */
static bu_status update(void *state, const real_exchange *pivot)
{
    active *s = state;
    const int64_t k = pivot->k, entering = pivot->unit_row;
    const bool gains = s->unit_at[k] >= 0, loses = entering >= 0 && s->slot[entering] >= 0;
    if (gains && s->unit_at[k] == entering)
        return BU_OK; /* the column replaces itself */
    TRY(make_room(s, s->w.matrix.cols + gains - loses));

    bu_step(s->basis, "slots", gains || loses ? 2 * (double)s->m : 0, 0);
    if (gains)
        store_unit_column(s, loses ? s->slot[entering] : s->w.matrix.cols++, k);
    else if (loses)
        close_slot(s, s->slot[entering]);
    s->unit_at[k] = loses ? entering : -1;
    if (loses) {
        s->slot[entering] = -1;
        map_set(s, s->position, entering, k);
    }
    apply_edits(s->device, &s->edits);
    int64_t suited = min64(s->delay, bu_lazy_delay(s->device, s->w.matrix.cols));
    delayed_exchange(s->basis, &s->w, pivot, s->basis->asked_delay ? s->delay : suited);
    return BU_OK;
}

/* Between the entries of a vector and those that a map gives them. */
static void add_move(active *s, bu_edit_kind kind, real_vector to, const real *from, index_map map)
{
    add_edit(&s->edits,
             (bu_edit){.kind = kind, .to = to, .from = real_span(from, to.n), .index = map.device});
}

static void ftran(void *state, const real *x, real *y)
{
    active *s = state;
    add_move(s, BU_GATHER, real_span(s->packed, s->w.matrix.cols), x, s->column);
    apply_edits(s->device, &s->edits);
    bu_lazy_multiply(&s->w, s->packed, y);
    add_move(s, BU_SCATTER_ADD, real_span(y, s->m), x, s->position);
    apply_edits(s->device, &s->edits);
}

static void unpack(active *s, real *y)
{
    add_move(s, BU_SCATTER, real_span(y, s->w.matrix.cols), s->packed, s->column);
    apply_edits(s->device, &s->edits);
}

/* Each column of B^-1 is either stored or a unit vector, so the two moves fill y between them. */
static void btran(void *state, const real *x, real *y)
{
    active *s = state;
    bu_lazy_multiply_t(&s->w, x, s->packed);
    add_move(s, BU_GATHER, real_span(y, s->m), x, s->position);
    unpack(s, y);
}

static void read_row(void *state, int64_t k, real *y)
{
    active *s = state;
    except_at(edit_fill(&s->edits, real_span(y, s->m), 0), s->unit_at[k], 1);
    apply_edits(s->device, &s->edits);
    bu_lazy_row(&s->w, k, s->packed);
    unpack(s, y);
}

static void flush(void *state)
{
    active *s = state;
    delayed_fold(s->basis, &s->w);
}

static void map_load(active *s, index_map map, const int64_t *values, int64_t count)
{
    memcpy(map.host, values, (size_t)count * sizeof *values);
    s->device->ops->upload(s->device, map.device, values, (size_t)count * sizeof *values);
}

static bu_status load(void *state, const bu_inverse *inverse)
{
    active *s = state;
    TRY(make_room(s, inverse->s));
    s->w.matrix.cols = inverse->s;
    s->w.pending = 0;
    for (int64_t k = 0; inverse->s && k < s->m; k++)
        upload_loaded(s->device, real_row(s->w.matrix, k), inverse_stored_row(inverse, k), inverse);
    map_load(s, s->column, inverse->stored_column, inverse->s);
    map_load(s, s->position, inverse->unit_position, s->m);
    for (int64_t j = 0; j < s->m; j++)
        s->slot[j] = s->unit_at[j] = -1;
    for (int64_t slot = 0; slot < inverse->s; slot++)
        s->slot[inverse->stored_column[slot]] = slot;
    for (int64_t j = 0; j < s->m; j++)
        if (inverse->unit_position[j] >= 0)
            s->unit_at[inverse->unit_position[j]] = j;
    return BU_OK;
}

static double map_bytes(int64_t m)
{
    return (double)sizeof(int64_t) * (double)m;
}

static double bytes(int64_t m, int64_t delay)
{
    return bu_lazy_bytes(m, first_capacity(m), delay ? delay : bu_lazy_delay(NULL, m)) +
           bu_matrix_bytes(1, m) + 2 * map_bytes(m);
}

static index_map map_create(active *s)
{
    return (index_map){ARENA_NEW(&s->memory, int64_t, s->m),
                       bu_pool_take(&s->basis->held, 1, s->m, map_bytes(s->m))};
}

static bu_status create(bu_basis *basis, int64_t m, void **state)
{
    active *s = *state = calloc(1, sizeof *s);
    if (!s)
        return OUT_OF_MEMORY(&basis->error);
    *s = (active){.basis = basis, .device = basis->device, .m = m};
    s->delay = bu_scheme_delay(basis, bu_lazy_delay(s->device, m));
    s->column = map_create(s);
    s->position = map_create(s);
    s->slot = ARENA_NEW(&s->memory, int64_t, m);
    s->unit_at = ARENA_NEW(&s->memory, int64_t, m);
    s->packed = bu_pool_vector(&basis->held, m);
    return s->memory.failed ? OUT_OF_MEMORY(&basis->error) : basis_allocated(basis);
}

static void destroy(void *state)
{
    arena_free(&((active *)state)->memory);
    free(state);
}

static const real_storage storage = {.bytes = bytes,
                                     .create = create,
                                     .load = load,
                                     .ftran = ftran,
                                     .btran = btran,
                                     .read_row = read_row,
                                     .flush = flush,
                                     .destroy = destroy};

const real_scheme REAL_NAME(scheme_active) = {
    .version = BU_SCHEME_VERSION,
    .name = "active",
    .summary = "delayed, on only the columns of the inverse that are not unit vectors",
    .flags = BU_USES_DELAY,
    .storage = &storage,
    .update = update,
};
