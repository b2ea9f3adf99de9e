/* The barrier's Cholesky, in each precision and for each instruction set, against LAPACK. */
#include "solve/barrier/cholesky.h"

#include <lapacke.h>

#include "tests/problems.h"
#include "tests/testing.h"

static const struct {
    const char *kernels;
    const cholesky_ops *ops;
    double accuracy;
} tables[] = {{"portable", &cholesky_float_portable, 2e-4},
              {"portable", &cholesky_double_portable, 1e-11},
#ifdef __x86_64__
              {"avx2", &cholesky_float_avx2, 2e-4},
              {"avx2", &cholesky_double_avx2, 1e-11},
              {"avx512", &cholesky_float_avx512, 2e-4},
              {"avx512", &cholesky_double_avx512, 1e-11}
#endif
};

typedef struct sample {
    lines of;
    normal_terms terms;
    double *k; /* the whole of K, by the definition */
    arena memory;
} sample;

static void pack_non_zeros(lines *w, arena *memory)
{
    const float *whole = w->entries;
    w->entries = ARENA_NEW(memory, float, w->count * w->length);
    w->index = ARENA_NEW(memory, int32_t, w->count * w->length);
    w->start = ARENA_NEW(memory, int64_t, w->count + 1);
    for (int64_t l = 0; l < w->count; w->start[++l] = w->stored)
        for (int32_t e = 0; e < w->length; e++)
            if (whole[l * w->ld + e] != 0) {
                w->index[w->stored] = e;
                w->entries[w->stored++] = whole[l * w->ld + e];
            }
}

static void form_k(sample *s)
{
    const normal_terms *t = &s->terms;
    s->k = ARENA_NEW(&s->memory, double, t->order * t->order);
    for (int64_t r = 0; r < t->order; r++) {
        s->k[r * t->order + r] = t->diagonal[t->entries[r]];
        for (int64_t l = 0; l < t->line_count; l++) {
            const float *line = line_of(&s->of, t->lines[l]);
            for (int64_t c = 0; c < t->order; c++)
                s->k[r * t->order + c] +=
                    t->weight[t->lines[l]] * line[t->entries[r]] * line[t->entries[c]];
        }
    }
}

/* With an odd seed, some lines and some entries are left out, as constraint reduction does. */
static void make_sample(sample *s, int64_t length, int64_t count, bool is_sparse, uint64_t seed)
{
    const double kept = seed % 2 ? 0.7 : 1;
    arena *memory = &s->memory;
    lines *w = &s->of;
    *s = (sample){.of = {.count = count, .length = length, .ld = (length + 15) / 16 * 16}};
    w->threads = 1 + (int)(seed / 2 % 2);
    w->entries = ARENA_NEW(memory, float, count * w->ld);
    double *weight = ARENA_NEW(memory, double, count),
           *diagonal = ARENA_NEW(memory, double, length);
    normal_terms *t = &s->terms;
    *t = (normal_terms){.of = w,
                        .lines = ARENA_NEW(memory, int32_t, count),
                        .entries = ARENA_NEW(memory, int32_t, length),
                        .row_of = ARENA_NEW(memory, int32_t, length),
                        .weight = weight,
                        .diagonal = diagonal};
    for (int32_t l = 0; l < count; l++) {
        weight[l] = 0.1 + next_uniform(&seed);
        if (next_uniform(&seed) < kept)
            t->lines[t->line_count++] = l;
        for (int64_t e = 0; e < length; e++)
            w->entries[l * w->ld + e] =
                is_sparse && pick(&seed, 0, 7) ? 0 : (float)(next_uniform(&seed) - 0.5);
    }
    for (int32_t e = 0; e < length; e++) {
        diagonal[e] = 0.5 + next_uniform(&seed);
        t->row_of[e] = e && next_uniform(&seed) >= kept ? -1 : (int32_t)t->order;
        if (t->row_of[e] >= 0)
            t->entries[t->order++] = e;
    }
    form_k(s);
    if (is_sparse)
        pack_non_zeros(w, memory);
    assert_false(memory->failed);
}

static void require_lapacks_solution(sample *s, int table, uint64_t seed)
{
    const cholesky_ops *ops = tables[table].ops;
    const int order = (int)s->terms.order;
    double *ours = ARENA_NEW(&s->memory, double, order),
           *theirs = ARENA_NEW(&s->memory, double, order);
    void *room = alloc_aligned((size_t)ops->bytes(order));
    assert_true(room && !s->memory.failed);
    for (int r = 0; r < order; r++)
        ours[r] = theirs[r] = next_uniform(&seed) - 0.5;
    assert_int_equal(ops->factorise(room, &s->terms), 0);
    ops->solve(room, order, ours);
    free(room);
    assert_int_equal(LAPACKE_dposv(LAPACK_COL_MAJOR, 'U', order, 1, s->k, order, theirs, order), 0);
    double largest = 0, difference = 0;
    for (int r = 0; r < order; r++) {
        largest = fmax(largest, fabs(theirs[r]));
        difference = worse(difference, fabs(ours[r] - theirs[r]));
    }
    REQUIRE(difference <= tables[table].accuracy * largest, "table %d, order %d: off by %.1e",
            table, order, difference / largest);
}

/* The orders lie around the widths of the strips, and the last has more than one batch of lines. */
TEST(solves_agree_with_lapack)
{
    static const int shapes[][2] = {{1, 3},   {5, 2},    {12, 30},  {23, 40},  {25, 9},
                                    {48, 90}, {49, 140}, {97, 150}, {200, 700}};
    for (int table = 0; table < COUNT(tables); table++)
        for (int shape = 0; has_kernel_set(tables[table].kernels) && shape < COUNT(shapes); shape++)
            for (uint64_t seed = 0; seed < 6; seed++) {
                sample s;
                make_sample(&s, shapes[shape][0], shapes[shape][1], seed >= 4, seed);
                require_lapacks_solution(&s, table, seed);
                arena_free(&s.memory);
            }
}

RUN(CASE(solves_agree_with_lapack))
