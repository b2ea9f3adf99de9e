/* The factorisation that the factor schemes share. With rows and columns labelled in pivot order,
 *
 *     B = L U D,
 *
 * where L and U are unit triangles and D has the pivots. Each triangle is sparse, but for a dense
 * block in its last labels. A solve runs on `w`, and a scheme puts its updates between the steps:
 *
 *     FTRAN: lu_begin_ftran (L), lu_solve_u, lu_end_ftran (D)
 *     BTRAN: lu_begin_btran (D), lu_solve_u_t, lu_end_btran (L) */
#ifndef BU_FACTORS_LU_H
#define BU_FACTORS_LU_H

#include "bu/factors/elimination.h"

typedef struct sparse_lu {
    bu_basis *basis;
    int32_t m;
    int32_t first_slot, slots; /* the labels from there on are for updates to take */
    int32_t strict_for;        /* factorisations, for which the threshold stays raised */
    int64_t period;            /* of the factorisations; 0 leaves them to the cost */
    uint64_t *dead;            /* a bit for each label that has been cut out */
    elimination e;             /* has the labellings, the block and the cost */
    triangle l, l_t, u, u_t;
    work w;
} sparse_lu;

/* A scheme that holds dense factors offers only those from LU_PERIOD on. */
enum { LU_THRESHOLD, LU_CANDIDATES, LU_DENSE_FROM, LU_PERIOD };
extern const bu_parameter lu_parameters[];

double lu_bytes(int64_t m);

/* A zeroed state of `size` bytes that starts with a sparse_lu. */
bu_status lu_create(bu_basis *basis, int64_t m, size_t size, void **state);
bu_status lu_factorize(sparse_lu *lu, const bu_packed *columns);
/* The same for a scheme that holds U in a form of its own. U's entries are left in `e`, until
 * the scheme's `factorize` returns. */
bu_status lu_factorize_l(sparse_lu *lu, const bu_packed *columns);

/* As factorised: the entries of L and D, and those of all three. */
int64_t lu_entries_of_l(const sparse_lu *lu);
int64_t lu_entries(const sparse_lu *lu);
/* For bu_factors, with a state that starts with a sparse_lu. */
int64_t lu_nucleus(void *state);

/* Begins a step of a solve. Within an update it does nothing. */
static inline void lu_step(const sparse_lu *lu, const char *name)
{
    if (bu_timer_is_in_solve(&lu->basis->timer))
        bu_step(lu->basis, name, 0, 0);
}

void lu_begin_ftran(sparse_lu *lu, bu_sparse *x);
void lu_solve_u(sparse_lu *lu);
void lu_end_ftran(sparse_lu *lu, bu_sparse *x);

void lu_begin_btran(sparse_lu *lu, bu_sparse *x);
/* The same for the unit vector of column k. */
void lu_begin_row(sparse_lu *lu, int64_t k);
void lu_solve_u_t(sparse_lu *lu);
void lu_end_btran(sparse_lu *lu, bu_sparse *x);

/* False if memory runs out. The work vector must be zero. */
bool lu_make_room_for_slot(sparse_lu *lu);
/* Returns a new label. */
int32_t lu_take_slot(sparse_lu *lu);

/* Column k of B goes by this label and scale from now on, and its old label is left out of results.
 */
void lu_relabel(sparse_lu *lu, int64_t k, int32_t label, double scale);

/* The label dies: its row and column in U become zero. Solves may still leave a value there, which
 * means nothing.
 */
void lu_cut(sparse_lu *lu, int32_t label);

/* Calls `visit` on each entry of U above its diagonal, as it was factorised. */
static inline void lu_each_in_u(const sparse_lu *lu, void (*visit)(void *user, link_entry entry),
                                void *user)
{
    const bu_matrix a = lu->e.block;
    const int32_t first = lu->m - (int32_t)a.rows;
    for (int64_t at = 0; at < lu->e.upper.count; at++)
        visit(user, lu->e.upper.entries[at]);
    for (int32_t c = 0; c < a.rows; c++)
        for (int32_t r = 0; r < c; r++)
            if (a.data[c * a.ld + r] != 0)
                visit(user, (link_entry){a.data[c * a.ld + r], first + r, first + c});
}

/* w += factor times a column of U as it was factorised, with its diagonal. */
void lu_add_column_of_u(sparse_lu *lu, int32_t label, double factor);

/* Solves grow dearer with each update. The mean cost of a pivot is least if B is factorised anew
 * once the updates have cost the solves as much as that would. Both are counted, and not timed.
 * A period takes the place of that rule. If this is true, the update must be declined. */
static inline bool lu_is_due(const sparse_lu *lu, double cost_of_updates)
{
    const bool is_due =
        lu->period ? lu->basis->held_updates + 1 >= lu->period : cost_of_updates > lu->e.cost;
    if (is_due)
        bu_scheme_decline(lu->basis, lu->period ? BU_FOR_LIMIT : BU_FOR_COST);
    return is_due;
}

/* Whether the pivot that an update has found bears out the one from the FTRAN. If not, the update
 * must be declined. */
bool lu_pivots_agree(sparse_lu *lu, double found, double expected);

#endif
