/* Scaling. A sparse matrix first has the geometric means of each line's extremes brought to 1.
 * A dense one does not: its smallest entries are mostly accidents. Both then have their rows and
 * columns balanced in the mean square. */
#include <math.h>
#include <string.h>

#include "base/cores.h"
#include "base/vectors.h"
#include "solve/model/model.h"

/* The passes converge fast, and the factors are rounded to powers of two, so a few are enough. */
enum { GEOMETRIC_PASSES = 6, MOST_BALANCING_PASSES = 8 };
/* With so few rows, a sparse model has a large share of non-zeros too. */
enum { FEW_ROWS = 100 };
/* Of a factor: a product of two, and its square, stay within the range of a double. */
enum { LARGEST_EXPONENT = 200 };
/* An entry this far below its line's largest is noise, and must not drag the line with it. */
static const double NOISE_IN_LINE = 1e-8;
/* Balancing ends once no factor changes by as much as its rounding may. */
static const double SETTLED = 2;

static double nearest_power_of_two(double x)
{
    return ldexp(1, (int)fmax(-LARGEST_EXPONENT, fmin(LARGEST_EXPONENT, round(log2(x)))));
}

/* What is known of the scaled entries of each row, or of each column. */
typedef struct spread {
    double *least, *most, *squares, *count;
} spread;

static void sparse_pass(scaled_model *lp, bool of_rows, bool geometric, spread s)
{
    const lp_problem *p = lp->problem;
    const int64_t lines = of_rows ? lp->m : lp->n;
    double *scale = of_rows ? lp->row_scale : lp->column_scale;
    for (int64_t k = 0; k < lines; k++) {
        s.least[k] = INFINITY;
        s.most[k] = s.squares[k] = s.count[k] = 0;
    }
    for (int64_t j = 0; j < lp->n; j++) {
        for (int64_t t = p->start[j]; t < p->start[j + 1]; t++) {
            const double size =
                fabs(lp->row_scale[p->index[t]] * p->value[t] * lp->column_scale[j]);
            const int64_t k = of_rows ? p->index[t] : j;
            s.least[k] = smaller(s.least[k], size);
            s.most[k] = larger(s.most[k], size);
            s.squares[k] += size * size;
            s.count[k]++;
        }
    }
    for (int64_t k = 0; k < lines; k++)
        if (s.squares[k] > 0)
            scale[k] /= sqrt(geometric ? fmax(s.least[k], NOISE_IN_LINE * s.most[k]) * s.most[k]
                                       : s.squares[k] / s.count[k]);
}

/* Finds the row's factor, and adds the row to the columns' sums. */
WIDEST_VECTORS static double scale_row(const scaled_model *lp, const double *restrict row,
                                       double *restrict squares, double *restrict count)
{
    enum { LANES = 8 };
    const double *restrict scale = lp->column_scale;
    const int64_t n = lp->n, whole = n / LANES * LANES;
    double sums[LANES] = {0}, fills[LANES] = {0}, sum = 0, filled = 0;
    for (int64_t j = 0; j < whole; j += LANES) {
#pragma omp simd
        for (int k = 0; k < LANES; k++) {
            sums[k] += (row[j + k] * scale[j + k]) * (row[j + k] * scale[j + k]);
            fills[k] += row[j + k] != 0 ? 1.0 : 0.0;
        }
    }
    for (int64_t k = 0, j = whole; k < LANES; k++, j++) {
        sum += sums[k] + (j < n ? (row[j] * scale[j]) * (row[j] * scale[j]) : 0);
        filled += fills[k] + (j < n && row[j] != 0);
    }
    const double factor = sum > 0 ? sqrt(filled / sum) : 1;
#pragma omp simd
    for (int64_t j = 0; j < n; j++) {
        squares[j] += (row[j] * factor) * (row[j] * factor);
        count[j] += row[j] != 0 ? 1.0 : 0.0;
    }
    return factor;
}

/* Rows and then columns, in one pass over A. Returns the largest factor by which a column changed.
 * The two halves of the rows have sums of their own, whatever the threads. */
static double dense_pass(scaled_model *lp, spread s)
{
    const lp_problem *p = lp->problem;
    const int64_t n = lp->n, step = lp_row_step(p), middle = lp->m / 2 / step * step;
    double *squares = s.squares, *count = s.count;
    memset(lp->row_scale, 0, (size_t)lp->m * sizeof *lp->row_scale);
#pragma omp parallel for num_threads(2) if (p->dense && p->threads > 1 &&                          \
                                            lp->m * n > WORTH_THREADS / 2)
    for (int half = 0; half < 2; half++) {
        double *own_squares = memset(half ? s.most : squares, 0, (size_t)n * sizeof *squares),
               *own_count = memset(half ? s.least : count, 0, (size_t)n * sizeof *count);
        for (int64_t i = half * middle + p->ranks.rank; i < (half ? lp->m : middle); i += step)
            lp->row_scale[i] = scale_row(lp, lp_row(p, i, lp->work), own_squares, own_count);
    }
    for (int64_t j = 0; j < n; j++) {
        squares[j] += s.most[j];
        count[j] += s.least[j];
    }
    lp_add_shares(lp->problem, lp->row_scale, lp->m);
    lp_add_shares(lp->problem, squares, n);
    lp_add_shares(lp->problem, count, n);
    double change = 1;
    for (int64_t j = 0; j < n; j++) {
        const double fresh = squares[j] > 0 ? sqrt(count[j] / squares[j]) : 1;
        change = fmax(change, fmax(fresh / lp->column_scale[j], lp->column_scale[j] / fresh));
        s.most[j] = fresh;
    }
    memcpy(lp->column_scale, s.most, (size_t)n * sizeof *s.most);
    return change;
}

/* Relative to the geometric mean, so that factors which are all alike come out all the same. */
static double round_factors(double *scale, int64_t count, double carried)
{
    double mean = 0;
    for (int64_t k = 0; k < count; k++)
        mean += log2(scale[k] * carried) / (double)count;
    const double left = exp2(mean - round(mean));
    for (int64_t k = 0; k < count; k++)
        scale[k] = nearest_power_of_two(scale[k] * carried / left);
    return left;
}

bool scale_matrix(scaled_model *lp)
{
    arena memory = {0};
    const int64_t longest = max64(lp->m, lp->n);
    const spread s = {.least = ARENA_NEW(&memory, double, longest),
                      .most = ARENA_NEW(&memory, double, longest),
                      .squares = ARENA_NEW(&memory, double, longest),
                      .count = ARENA_NEW(&memory, double, longest)};
    const bool sound = lp_all_agree(lp->problem, !memory.failed), sparse = lp->problem->start;
    for (int64_t i = 0; i < lp->m; i++)
        lp->row_scale[i] = 1;
    for (int64_t j = 0; j < lp->n; j++)
        lp->column_scale[j] = 1;
    const int first = lp_core_of(lp->problem).is_dense && lp->m > FEW_ROWS ? GEOMETRIC_PASSES : 0;
    for (int pass = first; sound && sparse && pass <= GEOMETRIC_PASSES; pass++) {
        sparse_pass(lp, true, pass < GEOMETRIC_PASSES, s);
        sparse_pass(lp, false, pass < GEOMETRIC_PASSES, s);
    }
    for (int pass = 0; sound && !sparse && pass < MOST_BALANCING_PASSES; pass++)
        if (dense_pass(lp, s) < SETTLED)
            break;
    round_factors(lp->row_scale, lp->m, round_factors(lp->column_scale, lp->n, 1));
    arena_free(&memory);
    return sound;
}

typedef struct mean_square {
    double sum, count;
} mean_square;

static void note_entry(mean_square *of, double entry)
{
    of->sum += entry * entry;
    of->count += entry != 0;
}

/* The rows or the columns from `first` on. An entry whose other line has no scale yet counts for
 * nothing. */
static void scale_lines(scaled_model *lp, bool of_rows, int64_t first, mean_square *means)
{
    const lp_problem *p = lp->problem;
    const int64_t top = of_rows ? first : 0, left = of_rows ? 0 : first;
    for (int64_t i = top; p->dense && i < lp->m; i++)
        for (int64_t j = left; j < lp->n; j++)
            note_entry(&means[of_rows ? i - top : j - left],
                       p->dense[i * p->ld + j] *
                           (of_rows ? lp->column_scale[j] : lp->row_scale[i]));
    for (int64_t j = left; p->start && top < lp->m && j < lp->n; j++)
        for (int64_t t = p->start[j]; t < p->start[j + 1]; t++)
            if (p->index[t] >= top)
                note_entry(&means[of_rows ? p->index[t] - top : j - left],
                           p->value[t] *
                               (of_rows ? lp->column_scale[j] : lp->row_scale[p->index[t]]));
    for (int64_t k = first; k < (of_rows ? lp->m : lp->n); k++) {
        const mean_square of = means[k - first];
        (of_rows ? lp->row_scale : lp->column_scale)[k] =
            of.sum > 0 ? nearest_power_of_two(sqrt(of.count / of.sum)) : 1;
    }
}

bool scale_new_lines(scaled_model *lp, const model_scales *kept)
{
    arena memory = {0};
    mean_square *of_rows = ARENA_NEW(&memory, mean_square, lp->m - kept->rows),
                *of_columns = ARENA_NEW(&memory, mean_square, lp->n - kept->columns);
    const bool sound = !memory.failed;
    memcpy(lp->row_scale, kept->of_rows, (size_t)kept->rows * sizeof *lp->row_scale);
    memcpy(lp->column_scale, kept->of_columns, (size_t)kept->columns * sizeof *lp->column_scale);
    if (sound) {
        scale_lines(lp, true, kept->rows, of_rows);
        scale_lines(lp, false, kept->columns, of_columns);
    }
    arena_free(&memory);
    return sound;
}
