#include "bu/factors/file.h"

#include <string.h>

/* A dense run pays from one non-zero in this many. */
enum { RUN_FROM_ONE_IN = 5 };

static double cost_of(filed v)
{
    return 25 + 2.0 * v.packed + 0.4 * v.run_length;
}

/* So that a solve, which cannot fail, has room for any draft. */
static bool make_room(vector_file *f)
{
    const filed *draft = &f->vectors[f->count];
    return RESERVE(f->basis, f->index, draft->first_packed + f->labels) &&
           RESERVE(f->basis, f->value, draft->first_packed + f->labels) &&
           RESERVE(f->basis, f->dense, draft->first_dense + f->labels);
}

bool file_create(vector_file *f, const sparse_lu *lu, bool for_dots)
{
    *f = (vector_file){.basis = lu->basis, .labels = 64 * lu->w.words};
    return make_room(f) && (!for_dots || RESERVE(f->basis, f->holders, f->labels));
}

void file_empty(vector_file *f)
{
    for (int64_t at = 0; f->holders && at < f->vectors[f->count].first_packed; at++)
        f->holders[f->index[at]] = (vector_set){0};
    f->vectors[0] = (filed){0};
    f->with_run = (vector_set){0};
    f->count = 0;
    f->cost = 0;
}

bool file_commit(vector_file *f)
{
    const int32_t t = f->count++;
    const filed v = f->vectors[t];
    for (int32_t i = 0; f->holders && i < v.packed; i++)
        set_bit(f->holders[f->index[v.first_packed + i]].bits, t);
    if (v.run_length)
        set_bit(f->with_run.bits, t);
    f->vectors[f->count] = (filed){.first_packed = v.first_packed + v.packed,
                                   .first_dense = v.first_dense + v.run_length};
    return make_room(f);
}

/* The run is the range of words that saves the most. */
WIDEST_FUSED_VECTORS static void choose_run(filed *v, const work *w)
{
    int64_t best = 0, saving = 0;
    v->run_start = v->run_length = 0;
    for (int32_t word = 0, first = 0; word < w->words; word++) {
        if (!w->marks[word] && saving <= 0)
            continue;
        if (saving <= 0) {
            saving = 0;
            first = word;
        }
        saving += RUN_FROM_ONE_IN * __builtin_popcountll(w->marks[word]) - 64;
        if (saving > best) {
            best = saving;
            v->run_start = 64 * first;
            v->run_length = 64 * (word + 1 - first);
        }
    }
}

WIDEST_FUSED_VECTORS void file_draft(vector_file *f, work *w, double factor)
{
    filed *v = &f->vectors[f->count];
    if (!w->is_marked)
        work_mark(w);
    choose_run(v, w);
    const double *restrict from = w->value;
    double *restrict dense = f->dense + v->first_dense, *restrict value =
                                                            f->value + v->first_packed;
    int32_t *restrict index = f->index + v->first_packed, count = 0;
    for (int32_t i = 0; i < v->run_length; i++)
        dense[i] = factor * from[v->run_start + i];
    for (int32_t word = 0; word < w->words; word++) {
        if (!w->marks[word] || (uint32_t)(64 * word - v->run_start) < (uint32_t)v->run_length)
            continue;
        for (uint64_t bits = w->marks[word]; bits; bits &= bits - 1) {
            index[count] = 64 * word + first_bit(bits);
            value[count] = factor * from[index[count]];
            count += fabs(from[index[count]]) > w->tiny;
        }
    }
    v->packed = count;
    w->is_marked = (v->packed + v->run_length) * 4L <= f->labels;
}

double file_entry(const vector_file *f, int32_t t, int32_t label)
{
    const filed v = f->vectors[t];
    if (label >= v.run_start && label < v.run_start + v.run_length)
        return f->dense[v.first_dense + label - v.run_start];
    int64_t low = v.first_packed;
    for (int64_t high = low + v.packed; low < high;) {
        const int64_t middle = (low + high) / 2;
        if (f->index[middle] < label)
            low = middle + 1;
        else
            high = middle;
    }
    return low < v.first_packed + v.packed && f->index[low] == label ? f->value[low] : 0;
}

/* A run is whole words, and so a multiple of this. */
enum { LANES = 16 };

WIDEST_FUSED_VECTORS double file_dot(vector_file *f, int32_t t, const work *w)
{
    const filed v = f->vectors[t];
    const double *x = w->value, *value = f->value + v.first_packed;
    const int32_t *index = f->index + v.first_packed;
    double even = v.packed % 2 ? value[0] * x[index[0]] : 0, odd = 0;
    for (int32_t i = v.packed % 2; i < v.packed; i += 2) {
        even += value[i] * x[index[i]];
        odd += value[i + 1] * x[index[i + 1]];
    }
    f->cost += cost_of(v);
    if (!v.run_length)
        return even + odd;
    double sums[LANES] = {0};
    const double *dense = f->dense + v.first_dense, *run = x + v.run_start;
    for (int64_t i = 0; i < v.run_length; i += LANES)
#pragma omp simd
        for (int lane = 0; lane < LANES; lane++)
            sums[lane] += dense[i + lane] * run[i + lane];
    for (int lane = 0; lane < LANES / 4; lane++)
        odd += (sums[lane] + sums[lane + 4]) + (sums[lane + 8] + sums[lane + 12]);
    return even + odd;
}

WIDEST_FUSED_VECTORS void file_add(vector_file *f, int32_t t, double factor, work *w)
{
    const filed v = f->vectors[t];
    const double *restrict value = f->value + v.first_packed, *restrict dense =
                                                                  f->dense + v.first_dense;
    const int32_t *restrict index = f->index + v.first_packed;
    double *restrict x = w->value;
    if (w->is_marked && v.run_length)
        work_mark_range(w, v.run_start, v.run_length);
    if (w->is_marked) {
        for (int32_t i = 0; i < v.packed; i++) {
            x[index[i]] += factor * value[i];
            set_bit(w->marks, index[i]);
        }
    } else {
        for (int32_t i = 0; i < v.packed; i++)
            x[index[i]] += factor * value[i];
    }
    for (int64_t i = 0; i < v.run_length; i++)
        x[v.run_start + i] += factor * dense[i];
    f->cost += cost_of(v);
}

WIDEST_FUSED_VECTORS vector_set file_reached(vector_file *f, const work *w)
{
    vector_set set = f->with_run;
    int64_t affordable = w->is_marked ? f->vectors[f->count].first_packed / 2 + 4L * f->count : -1;
    for (int32_t word = 0; affordable > 0 && word < w->words; word++)
        for (uint64_t bits = w->marks[word]; bits; bits &= bits - 1, affordable--)
            file_reach(f, 64 * word + first_bit(bits), &set);
    if (affordable <= 0)
        for (int32_t word = 0; 64 * word < f->count; word++)
            set.bits[word] = UINT64_MAX >> max64(64L * word + 64 - f->count, 0);
    return set;
}
