#include "solve/barrier/normal.h"

#include <assert.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

/* A pass is cut into parts by its size alone, so that no sum depends on the threads. A part takes
 * about ten times as long as handing it to a thread. */
enum { MOST_PARTS = 32, ENTRIES_A_PART = 50000 };

static const struct {
    const char *name;
    sweep_fn *sweep;
    const cholesky_ops *in_float, *in_double;
} kernel_sets[] = {
    {"portable", sweep_portable, &cholesky_float_portable, &cholesky_double_portable},
#ifdef __x86_64__
    {"avx2", sweep_avx2, &cholesky_float_avx2, &cholesky_double_avx2},
    {"avx512", sweep_avx512, &cholesky_float_avx512, &cholesky_double_avx512},
#endif
};

/* Seconds on one thread, as measured: for a flop of a dense factor, about half of whose steps are
 * in single precision, and of a sparse one; for a product that forms K; and for an entry of the
 * factor in all of a step's solves. */
static const double DENSE_FLOP_S = 1.2e-11, SPARSE_FLOP_S = 4e-11, PRODUCT_S = 1.5e-9,
                    DENSE_ENTRY_S = 4e-9, SPARSE_ENTRY_S = 1.2e-8;

/* Each part but the first has sums of its own, which must cost little beside its entries. */
static int64_t parts_of(const lines *w)
{
    enum { ENTRIES_A_SUM = 8 };
    return min64(MOST_PARTS,
                 round_up(w->stored / max64(ENTRIES_A_PART, ENTRIES_A_SUM * w->ld) + 1, 2));
}

static double dense_seconds(const lines *w)
{
    const double order = (double)w->length, stored = (double)w->stored;
    return order * order * (DENSE_FLOP_S * order / 3 + DENSE_ENTRY_S / 2) +
           (w->start ? PRODUCT_S * stored * stored / (double)w->count
                     : DENSE_FLOP_S * stored * order);
}

static double sparse_seconds(const ordering *o)
{
    return SPARSE_FLOP_S * o->flops + PRODUCT_S * o->products + SPARSE_ENTRY_S * o->entries;
}

/* Lines of middling length can mislead minimum degree into filling the whole factor. So a dear
 * order is tried again with them set apart. That costs accuracy, and must gain much. */
static bool find_order(const lines *w, arena *memory, ordering *o)
{
    static const double DEAR_S = 0.05, FAR_CHEAPER = 4;
    const bool has_order = order_entries(w, memory, o);
    lines fewer = *w;
    ordering other;
    if ((has_order && sparse_seconds(o) < DEAR_S) || !lines_set_more_apart(&fewer) ||
        !order_entries(&fewer, memory, &other) ||
        FAR_CHEAPER * sparse_seconds(&other) >
            fmin(dense_seconds(w), has_order ? sparse_seconds(o) : INFINITY))
        return has_order;
    *o = other;
    return true;
}

static bu_status load_lines(lines *w, const scaled_model *lp, const grouping *g, bu_error *error)
{
    arena memory = {0};
    *w = lines_for(lp, g, &memory);
    const bool has_shape = !memory.failed;
    arena_free(&memory);
    TRY(require_host_memory(lines_bytes(w), "the barrier method", error));
    return has_shape && lines_load(w, lp, g) ? BU_OK : OUT_OF_MEMORY(error);
}

double normal_expected_seconds(const scaled_model *lp)
{
    arena memory = {0};
    lines w = {0};
    ordering o;
    double seconds = INFINITY;
    const grouping g = group_variables(lp, &memory);
    const bool has_lines = !memory.failed && g.columns && load_lines(&w, lp, &g, NULL) == BU_OK;
    arena_free(&memory);
    if (has_lines)
        seconds = fmin(dense_seconds(&w),
                       w.start && find_order(&w, &memory, &o) ? sparse_seconds(&o) : INFINITY);
    const size_t bytes = (size_t)lines_bytes(&w);
    lines_free(&w);
    arena_free(&memory);
    discard_freed_memory(bytes);
    return seconds;
}

static bu_status create_factor(normal_system *s, barrier_context context, arena *memory,
                               bu_error *error)
{
    arena work = {0};
    ordering o;
    bu_status status = BU_OK;
    const bool is_sparse = s->w.start && heuristic_is_on(context.heuristics, SPARSE_CHOLESKY) &&
                           !lp_run_interrupted(context.run, LP_BARRIER_PHASE) &&
                           find_order(&s->w, &work, &o) &&
                           sparse_seconds(&o) < dense_seconds(&s->w),
               must_stop = s->w.start && lp_run_interrupted(context.run, LP_BARRIER_PHASE);
    if (is_sparse && !must_stop) {
        use_heuristic(context.heuristics, SPARSE_CHOLESKY);
        s->flops = o.flops;
        s->factor_entries = o.entries;
        status = sparse_cholesky_create(&s->w, &o, context.cpu, memory, &s->sparse, error);
    }
    arena_free(&work);
    if (s->w.start) /* what AMD has used */
        discard_freed_memory((size_t)lines_bytes(&s->w));
    if (status != BU_OK || s->sparse || must_stop)
        return status;
    const double bytes = fmax(s->in_double->bytes(s->w.ld), s->in_float->bytes(s->w.ld));
    TRY(require_host_memory(bytes, "the barrier method", error));
    s->room = alloc_aligned((size_t)bytes);
    return s->room ? BU_OK : OUT_OF_MEMORY(error);
}

bu_status normal_create(normal_system *s, const scaled_model *lp, const grouping *g,
                        barrier_context context, arena *memory, bu_error *error)
{
    int set = COUNT(kernel_sets) - 1;
    while (set > 0 && strcmp(kernel_sets[set].name, context.cpu->kernels) != 0)
        set--;
    *s = (normal_system){.sweep = kernel_sets[set].sweep,
                         .in_float = kernel_sets[set].in_float,
                         .in_double = kernel_sets[set].in_double};
    TRY(load_lines(&s->w, lp, g, error));
    TRY(create_factor(s, context, memory, error));
    const int64_t count = s->w.count, ld = s->w.ld;
    double **by_line[] = {&s->weight, &s->base, &s->v, &s->dots},
           **by_entry[] = {&s->diagonal, &s->rhs, &s->u, &s->sum, &s->packed};
    for (int k = 0; k < COUNT(by_line); k++)
        *by_line[k] = ARENA_NEW(memory, double, count);
    for (int k = 0; k < COUNT(by_entry); k++)
        *by_entry[k] = ARENA_NEW(memory, double, ld);
    s->keeps_line = ARENA_NEW(memory, bool, count);
    s->keeps_entry = ARENA_NEW(memory, bool, ld);
    s->dropped_lines = ARENA_NEW(memory, int32_t, count);
    s->partial_sums = ARENA_NEW(memory, double, (parts_of(&s->w) - 1) * ld);
    s->terms = (normal_terms){.of = &s->w,
                              .lines = ARENA_NEW(memory, int32_t, count),
                              .entries = ARENA_NEW(memory, int32_t, ld),
                              .row_of = ARENA_NEW(memory, int32_t, ld),
                              .weight = s->weight,
                              .diagonal = s->diagonal,
                              .run = context.run};
    for (int32_t l = 0; l < count && !memory->failed; l++)
        s->terms.lines[s->terms.line_count++] = l; /* until the first factorisation */
    return memory->failed ? OUT_OF_MEMORY(error) : BU_OK;
}

void normal_free(normal_system *s)
{
    lines_free(&s->w);
    free(s->room);
    s->room = NULL;
}

static const cholesky_ops *cholesky_of(const normal_system *s)
{
    return s->is_double ? s->in_double : s->in_float;
}

double normal_entries_of_solve(const normal_system *s)
{
    const double order = (double)s->terms.order;
    return (double)s->w.stored + (s->sparse    ? 2 * s->factor_entries
                                  : s->w.start ? order * order
                                               : 0);
}

void normal_factorise(normal_system *s)
{
    normal_terms *t = &s->terms;
    t->line_count = t->order = 0;
    for (int32_t l = 0; l < s->w.count; l++) {
        *(s->keeps_line[l] ? &t->lines[t->line_count] : &s->dropped_lines[l - t->line_count]) = l;
        assert(!(s->weight[l] < 0));
        t->line_count += s->keeps_line[l];
    }
    for (int32_t e = 0; e < s->w.length; e++) {
        assert(!(s->diagonal[e] <= 0)); /* so that K is positive definite */
        t->entries[t->order] = e;
        t->row_of[e] = s->keeps_entry[e] ? (int32_t)t->order : -1;
        t->order += s->keeps_entry[e];
    }
    if (s->sparse) {
        s->left_out = sparse_cholesky_factorise(s->sparse, t);
        return;
    }
    const double order = (double)t->order;
    s->flops = order * order * ((s->w.start ? 0 : (double)t->line_count) + order / 3);
    s->left_out = cholesky_of(s)->factorise(s->room, t);
}

static sweep part_of(sweep whole, int64_t part, int64_t parts, double *sum)
{
    const int64_t first = whole.count * part / parts;
    whole.lines += first;
    whole.count = whole.count * (part + 1) / parts - first;
    whole.sum = whole.sum ? sum : NULL;
    return whole;
}

/* Adds to s->sum. */
static void sweep_both(normal_system *s, sweep kept, sweep dropped)
{
    const int64_t ld = s->w.ld, parts = parts_of(&s->w);
    kept.lines = s->terms.lines;
    kept.count = s->terms.line_count;
    dropped.lines = s->dropped_lines;
    dropped.count = s->w.count - kept.count;
#pragma omp parallel for num_threads(s->w.threads) if (parts > 2)
    for (int64_t part = 0; part < parts; part++) {
        double *sum =
            part ? memset(s->partial_sums + (part - 1) * ld, 0, (size_t)ld * sizeof *sum) : s->sum;
        s->sweep(&s->w, part_of(kept, part, parts, sum));
        s->sweep(&s->w, part_of(dropped, part, parts, sum));
    }
    for (int64_t part = 0; part < parts - 1; part++)
        for (int64_t e = 0; e < ld; e++)
            s->sum[e] += s->partial_sums[part * ld + e];
}

void normal_multiply(normal_system *s)
{
    const sweep all = {.u = s->u, .dots = s->dots, .base = s->v, .sum = s->sum};
    memset(s->sum, 0, (size_t)s->w.ld * sizeof *s->sum);
    sweep_both(s, all, all);
}

/* No result is used after that. */
static bool has_stopped(const normal_system *s)
{
    return s->terms.run->outcome->verdict != LP_RUNNING;
}

static double residual_of(const normal_system *s, int64_t e)
{
    return s->rhs[e] - s->sum[e] - s->diagonal[e] * s->u[e];
}

double normal_find_error(normal_system *s)
{
    const normal_terms *t = &s->terms;
    double energy = 0;
    if (has_stopped(s))
        return 0;
    for (int64_t r = 0; r < t->order; r++)
        s->packed[r] = residual_of(s, t->entries[r]);
    if (s->sparse)
        sparse_cholesky_solve(s->sparse, s->packed);
    else
        cholesky_of(s)->solve(s->room, t->order, s->packed);
    for (int64_t r = 0; r < t->order; r++)
        energy += s->packed[r] * residual_of(s, t->entries[r]);
    return energy;
}

/* The sum keeps what the dropped lines gave it, and gains what changes in the kept ones. */
void normal_refine(normal_system *s)
{
    const normal_terms *t = &s->terms;
    for (int64_t r = 0; r < t->order; r++)
        s->u[t->entries[r]] += s->packed[r];
    for (int64_t k = 0; k < t->line_count; k++)
        s->v[t->lines[k]] = -s->weight[t->lines[k]] * s->dots[t->lines[k]];
    sweep_both(
        s, (sweep){.u = s->u, .dots = s->dots, .base = s->v, .weight = s->weight, .sum = s->sum},
        (sweep){.u = s->u, .dots = s->dots});
    memcpy(s->v, s->base, (size_t)s->w.count * sizeof *s->v);
    for (int64_t k = 0; k < t->line_count; k++)
        s->v[t->lines[k]] += s->weight[t->lines[k]] * s->dots[t->lines[k]];
}

void normal_solve(normal_system *s)
{
    if (s->w.start ? lp_run_interrupted(s->terms.run, LP_BARRIER_PHASE) : has_stopped(s))
        return;
    for (int64_t e = 0; e < s->w.length; e++) {
        s->u[e] = s->keeps_entry[e] ? 0 : s->rhs[e] / s->diagonal[e];
        s->sum[e] = 0;
    }
    memset(s->dots, 0, (size_t)s->w.count * sizeof *s->dots);
    sweep_both(s,
               (sweep){.u = s->terms.order < s->w.length ? s->u : NULL,
                       .dots = s->dots,
                       .base = s->base,
                       .weight = s->weight,
                       .sum = s->sum},
               (sweep){.base = s->base, .sum = s->sum});
    s->energy = normal_find_error(s);
    normal_refine(s);
}

double normal_dropped_share(const normal_system *s)
{
    double dropped = 0;
    for (int64_t k = 0; k < s->w.count - s->terms.line_count; k++) {
        const int32_t l = s->dropped_lines[k];
        dropped += s->weight[l] * s->dots[l] * s->dots[l];
    }
    for (int64_t e = 0; e < s->w.length; e++)
        if (!s->keeps_entry[e])
            dropped += residual_of(s, e) * residual_of(s, e) / s->diagonal[e];
    return dropped / s->energy;
}

static double random_root(double square, uint64_t *random)
{
    return copysign(sqrt(square), next_uniform(random) - 0.5);
}

/* Random signs times the roots of K's terms give a u whose covariance is K^-1. */
void normal_sample_leverages(normal_system *s, uint64_t *random, double *sums)
{
    for (int64_t l = 0; l < s->w.count; l++)
        s->base[l] = s->keeps_line[l] ? random_root(s->weight[l], random) : 0;
    for (int64_t e = 0; e < s->w.length; e++)
        s->rhs[e] = random_root(s->diagonal[e], random);
    normal_solve(s);
    for (int64_t l = 0; l < s->w.count; l++)
        sums[l] += s->weight[l] * s->dots[l] * s->dots[l];
}
