/* An update by permutation (Fukasawa and Poirrier; Schork and Gondzio, 2017). The spike takes the
 * place of column p in U. Think of each entry U[i][j] as an arc from i to j. The spiked U is a
 * permuted triangle just if there is one path, and no other, from p to an entry of the spike. Then
 * each column on that path takes its pivot in the row before it, and the spike in the last row. All
 * that p reaches moves to the end of the order, with the path reversed in front.
 *
 * Any other update is Forrest and Tomlin's, with a slot and a row eta. */
#include <string.h>

#include "bu/factors/forrest_tomlin.h"
#include "bu/factors/ordered_u.h"
#include "bu/schemes/schemes.h"

enum { NONE = -1 };

enum { PERMUTATIONS };
const char *const permuted_counters[] = {[PERMUTATIONS] = "permutations", NULL};

/* A column that takes a new pivot is scaled again, and so rounded again. This cost, in cycles, sees
 * to it that B is factorised before those errors add up. */
static const double COST_OF_NEW_PIVOT = 2;

typedef struct permuted {
    forrest_tomlin ft; /* of whose spikes only the draft is used */
    ordered_u u;
    int32_t *path;  /* from the spike's entry back to p */
    double entries; /* of U, and of those that a new factorisation is not expected to have */
    double fill;
    double cost; /* that the fill has added to the solves */
} permuted;

static bu_status create(bu_basis *basis, int64_t m, void **state)
{
    TRY(forrest_tomlin_create(basis, m, sizeof(permuted), state));
    permuted *s = *state;
    s->u.lu = &s->ft.lu;
    return BU_OK;
}

static bu_status factorize(void *state, const bu_packed *columns)
{
    permuted *s = state;
    sparse_lu *lu = &s->ft.lu;
    forrest_tomlin_forget_updates(&s->ft);
    TRY(lu_factorize_l(lu, columns));
    s->entries = (double)lu->e.upper.count + 0.5 * (double)(lu->e.block.rows * lu->e.block.rows);
    s->fill = s->cost = 0;
    return ordered_load(&s->u) && RESERVE(lu->basis, s->path, lu->m) ? BU_OK : BU_NO_MEMORY;
}

static void ftran(void *state, bu_sparse *x, int is_entering)
{
    permuted *s = state;
    ordered_prefetch(&s->u, x, false);
    lu_begin_ftran(&s->ft.lu, x);
    lu_step(&s->ft.lu, "row-etas");
    slots_forward(&s->ft.rows);
    lu_step(&s->ft.lu, "U");
    if (is_entering)
        file_draft(&s->ft.spikes.file, 1);
    ordered_solve(&s->u);
    lu_end_ftran(&s->ft.lu, x);
}

static void btran(void *state, bu_sparse *x)
{
    permuted *s = state;
    const int64_t row = sparse_is_unit(x) ? x->index[0] : NO_ROW;
    ordered_prefetch(&s->u, x, true);
    lu_begin_btran(&s->ft.lu, x);
    lu_step(&s->ft.lu, "U");
    ordered_solve_t(&s->u);
    forrest_tomlin_keep_row(&s->ft, row);
    lu_step(&s->ft.lu, "row-etas");
    slots_backward(&s->ft.rows);
    lu_end_btran(&s->ft.lu, x);
}

/* Takes a label's line out of its own lists and those across. */
static int32_t remove_line(lists *own, lists *across, int32_t label)
{
    const list line = own->of[label];
    for (int64_t at = line.first; at < line.first + line.count; at++)
        lists_remove(across, own->index[at], label);
    own->of[label].count = 0;
    return line.count;
}

/* The spike, which is in the work vector, becomes a label's column. It has no entry in row p. */
static bool insert_spike(permuted *s, int64_t k, int32_t label, double pivot)
{
    sparse_lu *lu = &s->ft.lu;
    const work *w = &lu->w;
    int32_t word;
    FOR_WORDS (word, &w->marks) {
        for (uint64_t bits = w->marks.words[word]; bits; bits &= bits - 1) {
            const int32_t row = 64 * word + first_bit(bits);
            if (w->value[row] != 0 &&
                !u_lists_add(&s->u.lists, (link_entry){w->value[row] / pivot, row, label}))
                return false;
        }
    }
    lu_relabel(lu, k, label, 1 / pivot);
    return true;
}

/* The only entry of the spike at which r is not zero, or NONE. */
static int32_t only_overlap(const permuted *s)
{
    const work *w = &s->ft.lu.w;
    const vector_file *rows = &s->ft.rows.file;
    int32_t found = NONE;
    for (int32_t row = -1; (row = bitset_next(&w->marks, row + 1)) >= 0;) {
        if (w->value[row] == 0 || file_entry(rows, rows->count, row) == 0)
            continue;
        if (found != NONE)
            return NONE;
        found = row;
    }
    return found;
}

static bool has_other_entry_from(const permuted *s, int32_t position, int32_t label)
{
    const work *w = &s->ft.lu.w;
    for (int32_t row = -1; (row = bitset_next(&w->marks, row + 1)) >= 0;)
        if (row != label && w->value[row] != 0 && s->u.position[row] >= position)
            return true;
    return false;
}

/* Returns the labels on the only path from p to `last`, or zero if there are several paths. What p
 * reaches must come last in the order. */
static int32_t find_path(permuted *s, int32_t p, int32_t last)
{
    const lists *columns = &s->u.lists.columns;
    int32_t length = 0;
    for (s->path[length++] = last; last != p; s->path[length++] = last) {
        const list column = columns->of[last];
        int32_t arcs = 0;
        for (int64_t at = column.first; at < column.first + column.count; at++) {
            const bool is_reached = s->u.position[columns->index[at]] >= s->u.position[p];
            last = is_reached ? columns->index[at] : last;
            arcs += is_reached;
        }
        if (arcs != 1)
            return 0;
    }
    return length;
}

/* Column `from` takes its pivot in row `to`, and so that label, whose column is empty. */
static void take_pivot_in(permuted *s, int32_t from, int32_t to)
{
    lists *rows = &s->u.lists.rows, *columns = &s->u.lists.columns;
    const labelling by = s->ft.lu.e.columns;
    const list column = columns->of[from];
    const int64_t at_pivot = lists_find(columns, from, to);
    const double scale = 1 / columns->value[at_pivot];
    columns->of[from] = columns->of[to];
    columns->of[to] = column;
    columns->index[at_pivot] = from;
    columns->value[at_pivot] = 1;
    for (int64_t at = column.first; at < column.first + column.count; at++) {
        const int32_t row = columns->index[at];
        columns->value[at] *= scale;
        if (at == at_pivot)
            continue;
        const int64_t twin = lists_find(rows, row, from);
        rows->index[twin] = to;
        rows->value[twin] = columns->value[at];
    }
    lists_remove(rows, to, from);
    lu_relabel(&s->ft.lu, by.owner[from], to, by.scale[from] * scale);
}

/* Row by row, each loses the arc to the next label, and gains one to the label before. */
static bool reverse_path(permuted *s, int32_t length)
{
    ordered_u *u = &s->u;
    lists *rows = &u->lists.rows, *columns = &u->lists.columns;
    const int32_t first = u->position[s->path[length - 1]];
    for (int32_t i = length - 2; i >= 0; i--) {
        const int32_t from = s->path[i], to = s->path[i + 1];
        take_pivot_in(s, from, to);
        if (!lists_make_room(rows, from, 1))
            return false;
        lists_append(rows, from, to, columns->value[lists_find(columns, to, from)]);
    }
    int32_t vacant = u->end - 1;
    for (int32_t at = vacant, on_path = 0; at >= first; at--) {
        const int32_t label = u->label_at[at];
        if (label == s->path[on_path])
            on_path++;
        else
            u->label_at[u->position[label] = vacant--] = label;
    }
    for (int32_t i = 0; i < length; i++)
        u->label_at[u->position[s->path[i]] = first + i] = s->path[i];
    s->cost += COST_OF_NEW_PIVOT * (length - 1);
    return true;
}

/* Returns the length of the path, or zero if a permutation is not enough. */
static int32_t try_permuting(permuted *s, int32_t p)
{
    const int32_t last = only_overlap(s);
    if (last == NONE)
        return 0;
    if (last != p || s->u.position[p] == NO_POSITION ||
        has_other_entry_from(s, s->u.position[p], p)) {
        ordered_move_reach(&s->u, p);
        if (has_other_entry_from(s, s->u.position[p], last))
            return 0;
    }
    return find_path(s, p, last);
}

static bool replace_by_permuting(permuted *s, int64_t k, int32_t length)
{
    sparse_lu *lu = &s->ft.lu;
    const int32_t last = s->path[0];
    const double pivot = lu->w.value[last];
    lu->w.value[last] = 0;
    lu->e.columns.label_of[k] = last;
    ordered_note_change(&s->u, last);
    return (length == 1 || reverse_path(s, length)) && insert_spike(s, k, last, pivot);
}

static bool replace_with_row_eta(permuted *s, int64_t k, double theta)
{
    sparse_lu *lu = &s->ft.lu;
    const int32_t p = lu->e.columns.label_of[k], slot = lu_take_slot(lu);
    s->entries -= remove_line(&s->u.lists.rows, &s->u.lists.columns, p);
    ordered_remove(&s->u, p);
    set_bit(lu->dead, p);
    lu->w.value[p] = 0;
    ordered_move_to_end(&s->u, slot);
    return insert_spike(s, k, slot, theta) && file_commit(&s->ft.rows.file);
}

static bool replace(permuted *s, const bu_replacement *pivot, double theta)
{
    sparse_lu *lu = &s->ft.lu;
    const int32_t p = lu->e.columns.label_of[pivot->k];
    s->entries -= remove_line(&s->u.lists.columns, &s->u.lists.rows, p);
    const int32_t length = try_permuting(s, p);
    if (!(length ? replace_by_permuting(s, pivot->k, length)
                 : replace_with_row_eta(s, pivot->k, theta)))
        return false;
    bu_scheme_count(lu->basis, PERMUTATIONS, length > 0);
    const int32_t in_spike = s->u.lists.columns.of[lu->e.columns.label_of[pivot->k]].count;
    s->entries += in_spike;
    s->fill += (double)max64(in_spike + 1 - pivot->column.count, 0);
    return true;
}

static int update(void *state, const bu_replacement *pivot)
{
    permuted *s = state;
    sparse_lu *lu = &s->ft.lu;
    vector_file *spike = &s->ft.spikes.file, *rows = &s->ft.rows.file;
    s->cost += s->u.cost * smaller(s->fill / (s->entries + 1), 1);
    s->u.cost = 0;
    if (lu_is_due(lu, s->cost + rows->cost) || !lu_make_room_for_slot(lu) ||
        !ordered_make_room(&s->u, (int64_t)s->entries) || !file_make_room(spike) ||
        !file_make_room(rows))
        return false;
    if (s->ft.drafted_row != pivot->k) {
        bu_step(lu->basis, "row-eta", 0, 0);
        lu_begin_row(lu, pivot->k);
        ordered_solve_t(&s->u);
        forrest_tomlin_keep_row(&s->ft, pivot->k);
        work_discard(&lu->w);
    }
    bu_step(lu->basis, "permute", 3 * file_doubles(spike) + file_doubles(rows), 0);
    s->ft.drafted_row = NO_ROW;
    file_spread_draft(spike);
    const double theta = -file_dot_draft(rows);
    const bool is_done = lu_pivots_agree(lu, theta, pivot->theta) && replace(s, pivot, theta);
    work_discard(&lu->w);
    return is_done;
}

static int64_t entries(void *state)
{
    const permuted *s = state;
    return lu_entries_of_l(&s->ft.lu) + file_entries(&s->ft.rows.file) +
           lists_entries(&s->u.lists.columns, s->ft.lu.first_slot + s->ft.lu.slots);
}

const bu_scheme scheme_permuted = {
    .version = BU_SCHEME_VERSION,
    .name = "permuted",
    .summary = "sparse LU; U is permuted if that is enough, and otherwise as forrest-tomlin",
    .flags = BU_HOST_ONLY | BU_IS_RECENT,
    .factors = &(const bu_factors){.bytes = lu_bytes,
                                   .create = create,
                                   .factorize = factorize,
                                   .ftran = ftran,
                                   .btran = btran,
                                   .update = update,
                                   .entries = entries,
                                   .nucleus = lu_nucleus},
    .parameters = lu_parameters,
    .counters = permuted_counters,
};
