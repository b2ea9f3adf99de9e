/* Left-looking elimination, with the columns in order of length. Every factor is an eta matrix: the
 * identity with one column replaced. */
#include "solve/certify/extended_lu.h"

#include <stdlib.h>
#include <string.h>

#include "base/vectors.h"

/* A difference this small against its operands is zero. Refinement mends what that drops. */
static const double CANCELLED = 0x1p-84;
/* A pivot may be this share of the largest candidate, if its row is sparser. */
static const double THRESHOLD = 0.05;

typedef struct eta {
    int64_t row, end; /* its entries start where the last one's end */
    dd reciprocal;    /* of its pivot */
} eta;

typedef struct eta_entry {
    int64_t row;
    dd value;
} eta_entry;

typedef struct lu_column {
    int64_t variable, length;
} lu_column;

typedef enum row_choice { ALL_ROWS, PIVOTED_ROWS, OTHER_ROWS } row_choice;

bool extended_lu_create(extended_lu *f, const lp_problem *problem, const double *row_unit,
                        const int64_t *basic)
{
    const int64_t m = problem->m;
    *f = (extended_lu){.problem = problem, .row_unit = row_unit};
    f->basic = ARENA_NEW(&f->memory, int64_t, m);
    f->order = ARENA_NEW(&f->memory, lu_column, m);
    f->rows = ARENA_NEW(&f->memory, int64_t, m);
    f->row_count = ARENA_NEW(&f->memory, int64_t, m);
    f->values = ARENA_NEW(&f->memory, double, m);
    f->column = ARENA_NEW(&f->memory, dd, m);
    if (!f->memory.failed)
        memcpy(f->basic, basic, (size_t)m * sizeof *basic);
    return !f->memory.failed;
}

void extended_lu_free(extended_lu *f)
{
    eta_file *files[] = {&f->lower, &f->upper, &f->updates};
    for (int i = 0; i < COUNT(files); i++) {
        free(files[i]->etas);
        free(files[i]->entries);
    }
    arena_free(&f->memory);
}

/* from - a b, whose low half is left to grow. */
static inline dd less_product(dd from, dd a, dd b)
{
    const double product = a.hi * b.hi;
    const dd high = dd_sum(from.hi, -product);
    return (dd){high.hi,
                from.lo + (high.lo - fma(a.lo, b.hi, fma(a.hi, b.lo, fma(a.hi, b.hi, -product))))};
}

static inline dd unless_cancelled(dd sum, double largest)
{
    const dd left = dd_sum(sum.hi, sum.lo);
    return fabs(left.hi) <= CANCELLED * largest ? dd_of(0) : left;
}

WIDEST_FUSED_VECTORS static void apply(extended_lu *f, const eta_file *file, bool backwards,
                                       bool transposed, dd *x)
{
    for (int64_t step = 0; step < file->count; step++) {
        const int64_t k = backwards ? file->count - 1 - step : step;
        const eta *e = &file->etas[k];
        const eta_entry *first = file->entries + (k ? e[-1].end : 0), *end = file->entries + e->end;
        dd pivot = x[e->row];
        if (!transposed && pivot.hi == 0)
            continue;
        double largest = 0;
        for (const eta_entry *t = first; transposed && t < end; t++) {
            largest = larger(largest, fabs(pivot.hi));
            pivot = less_product(pivot, t->value, x[t->row]);
        }
        x[e->row] = pivot = dd_multiply(unless_cancelled(pivot, largest), e->reciprocal);
        for (const eta_entry *t = first; !transposed && t < end; t++)
            x[t->row] =
                unless_cancelled(less_product(x[t->row], t->value, pivot), fabs(x[t->row].hi));
        f->operations += end - first;
    }
}

void extended_lu_solve(void *user, bool transposed, dd *x)
{
    extended_lu *f = user;
    apply(f, transposed ? &f->updates : &f->lower, transposed, transposed, x);
    apply(f, &f->upper, !transposed, transposed, x);
    apply(f, transposed ? &f->lower : &f->updates, transposed, transposed, x);
}

static void list_column(extended_lu *f)
{
    const dd *column = f->column;
    int64_t count = 0, *rows = f->rows;
    for (int64_t i = 0, m = f->problem->m; i < m; i++)
        if (column[i].hi != 0)
            rows[count++] = i;
    f->listed = count;
}

/* An eta from f->column, once that is listed. While a basis is factorised, a row has a pivot once
 * it has a variable. */
static bool append(extended_lu *f, eta_file *file, int64_t row, dd pivot, row_choice rows)
{
    const int64_t first = file->entry_count;
    if (!grow_array(&file->etas, &file->capacity, file->count + 1, sizeof(eta)) ||
        !grow_array(&file->entries, &file->entry_capacity, first + f->listed, sizeof(eta_entry)))
        return false;
    for (const int64_t *i = f->rows; i < f->rows + f->listed; i++)
        if (*i != row && (rows == ALL_ROWS || (rows == PIVOTED_ROWS) == (f->basic[*i] >= 0)))
            file->entries[file->entry_count++] = (eta_entry){*i, f->column[*i]};
    if (file->entry_count > first || pivot.hi != 1 || pivot.lo != 0)
        file->etas[file->count++] = (eta){row, file->entry_count, dd_divide(dd_of(1), pivot)};
    return true;
}

static double size_at(const extended_lu *f, int64_t i)
{
    return f->basic[i] < 0 ? fabs(f->column[i].hi) / f->row_unit[i] : 0;
}

/* -1 if the column depends on the earlier ones. */
static int64_t choose_pivot(const extended_lu *f)
{
    double largest = 0;
    int64_t best = -1;
    for (int64_t t = 0; t < f->listed; t++)
        largest = fmax(largest, size_at(f, f->rows[t]));
    for (int64_t t = 0; t < f->listed; t++) {
        const int64_t i = f->rows[t];
        const double size = size_at(f, i);
        if (size == 0 || size < THRESHOLD * largest)
            continue;
        if (best < 0 || f->row_count[i] < f->row_count[best] ||
            (f->row_count[i] == f->row_count[best] && size > size_at(f, best)))
            best = i;
    }
    return best;
}

static bool add_column(extended_lu *f, int64_t variable)
{
    for (int64_t t = 0; t < f->listed; t++)
        f->column[f->rows[t]] = dd_of(0);
    for (int64_t t = 0, count = lp_column(f->problem, variable, f->rows, f->values); t < count;
         t++) {
        f->column[f->rows[t]] = dd_of(f->values[t]);
        f->row_count[f->rows[t]]--;
    }
    apply(f, &f->lower, false, false, f->column);
    list_column(f);
    const int64_t row = choose_pivot(f);
    if (row < 0)
        return true;
    f->basic[row] = variable;
    return append(f, &f->lower, row, f->column[row], OTHER_ROWS) &&
           append(f, &f->upper, row, dd_of(1), PIVOTED_ROWS);
}

static int by_length(const void *a, const void *b)
{
    const lu_column *x = a, *y = b;
    const int64_t difference =
        x->length != y->length ? x->length - y->length : x->variable - y->variable;
    return (difference > 0) - (difference < 0);
}

bool extended_lu_factorise(extended_lu *f)
{
    const int64_t m = f->problem->m, n = f->problem->n;
    f->lower.count = f->upper.count = f->updates.count = 0;
    f->lower.entry_count = f->upper.entry_count = f->updates.entry_count = 0;
    memset(f->row_count, 0, (size_t)m * sizeof *f->row_count);
    for (int64_t k = 0; k < m; k++) {
        const int64_t variable = f->basic[k],
                      length =
                          variable < n ? lp_column(f->problem, variable, f->rows, f->values) : 0;
        for (int64_t t = 0; t < length; t++)
            f->row_count[f->rows[t]]++;
        f->order[k] = (lu_column){variable, length};
        f->basic[k] = -1;
    }
    memset(f->column, 0, (size_t)m * sizeof *f->column);
    f->listed = 0;
    qsort(f->order, (size_t)m, sizeof *f->order, by_length);
    for (int64_t k = 0; k < m; k++) {
        const int64_t variable = f->order[k].variable;
        if (variable >= n)
            f->basic[variable - n] = variable;
        else if (f->is_interrupted && f->is_interrupted(f->user))
            break;
        else if (!add_column(f, variable))
            return false;
    }
    for (int64_t i = 0; i < m; i++)
        if (f->basic[i] < 0)
            f->basic[i] = n + i;
    return true;
}

bool extended_lu_update(extended_lu *f, int64_t entering, int64_t leaving, const dd *edge)
{
    int64_t row = 0;
    for (int64_t k = 0; k < f->problem->m; k++) {
        f->column[k] = dd_scale(edge[f->basic[k]], -edge[entering].hi);
        if (f->basic[k] == leaving)
            row = k;
    }
    f->basic[row] = entering;
    list_column(f);
    return append(f, &f->updates, row, f->column[row], ALL_ROWS);
}
