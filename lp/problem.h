/* A linear program: minimise or maximise cost . x + offset
 * subject to row_lower <= A x <= row_upper and lower <= x <= upper. Absent bounds are infinite. */
#ifndef LP_PROBLEM_H
#define LP_PROBLEM_H

#include "base/names.h"

/* The most rows or columns. Sparse indices are 32 bits wide. */
enum { LP_LARGEST_DIMENSION = 100000000 };

/* The default covers a rounding to single precision. Beyond the largest, a verdict means little. */
#define LP_DEFAULT_TOLERANCE 1e-7
#define LP_LARGEST_TOLERANCE 1e-2

/* Computes the entries (i, first) to (i, first + count - 1) of a matrix that is not stored. */
typedef void lp_entries_fn(const void *source, int64_t i, int64_t first, int64_t count,
                           double *values);

/* Processes that hold the same problem, and make the same calls on it, share each pass over an A
 * that is not sparse: row i is read by process i modulo `size`. Zeroed for a process on its own. */
typedef struct lp_ranks {
    int rank, size;
    void (*sum)(double *values, int64_t count); /* gives each process the same bits */
} lp_ranks;

/* What a problem that is derived from another has lost by rounding its numbers to doubles. */
typedef struct lp_remainders {
    double offset;
    double *cost, *row_lower, *row_upper; /* all NULL if nothing is lost */
} lp_remainders;

typedef struct lp_problem {
    int64_t m, n;
    bool maximize, borrows_dense;
    double offset;
    double tolerance; /* the share of its terms by which a row with rounded data may be off */
    double *cost, *lower, *upper, *row_lower, *row_upper;
    lp_remainders lost;

    /* A is held in exactly one of three forms. Dense, by rows: */
    double *dense;
    int64_t ld;
    int64_t spare_rows, filled; /* for lp/edit.h: the room past the last, and the non-zeros */
    const int32_t *only_row;    /* if known: of each column with one entry, and -1 for the others */
    /* Sparse, by columns. Column j is entries start[j] to start[j + 1] - 1, in any order: */
    int64_t *start;
    int32_t *index;
    double *value;
    /* Computed when asked for: */
    lp_entries_fn *entries;
    const void *source;

    name_set row_names, column_names; /* of the first so many; see lp/naming.h */
    arena memory;                     /* owns the vectors and `source` */
    lp_ranks ranks;
    int threads; /* that a product with a dense A may use; 0 is one */
} lp_problem;

/* Allocates the vectors, with zero costs, x >= 0 and free rows. A is left to the caller. */
bu_status lp_create(lp_problem *p, int64_t m, int64_t n, bu_error *error);
void lp_destroy(lp_problem *p);

/* `name` is the flag or the option that has given it. */
bu_status lp_check_tolerance(const char *name, double tolerance, bu_error *error);

/* Brings A into the dense form. If there is no A yet, it is zero. */
bu_status lp_make_dense(lp_problem *p, bu_error *error);
/* Whether a sparse A has so many entries that the dense form serves better. */
bool lp_is_better_dense(const lp_problem *p);
/* The columns with more than one entry, and whether they are mostly dense. */
typedef struct lp_core {
    int64_t columns;
    bool is_dense;
} lp_core;
lp_core lp_core_of(const lp_problem *p);
double lp_dense_bytes(int64_t m, int64_t n);

/* Writes the non-zeros of column j, and returns their number. */
int64_t lp_column(const lp_problem *p, int64_t j, int64_t *rows, double *values);

/* Row i of an A that is not sparse: in place if it is stored, or else in `buffer`. */
const double *lp_row(const lp_problem *p, int64_t i, double *buffer);

static inline int64_t lp_row_step(const lp_problem *p)
{
    return max64(p->ranks.size, 1);
}
/* Adds up what each process has found in its rows. `values` may be NULL. */
void lp_add_shares(const lp_problem *p, double *values, int64_t count);
/* Whether it holds in every process. */
bool lp_all_agree(const lp_problem *p, bool holds);

/* The name from the file, or else R1, R2, ... and C1, C2, ... in `buffer`. */
const char *lp_row_name(const lp_problem *p, int64_t i, short_text *buffer);
const char *lp_column_name(const lp_problem *p, int64_t j, short_text *buffer);

#endif
