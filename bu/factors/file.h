/* A file of the vectors that updates leave behind: etas, spikes or row etas. Each is packed, but
 * for one run of labels in which it is dense. */
#ifndef BU_FACTORS_FILE_H
#define BU_FACTORS_FILE_H

#include "bu/factors/lu.h"

enum { FILE_WORDS = MOST_UPDATES / 64 };

typedef struct vector_set {
    uint64_t bits[FILE_WORDS];
} vector_set;

typedef struct filed {
    int64_t first_packed, first_dense; /* in the file's pools */
    int32_t packed, run_start, run_length;
} filed;

typedef struct vector_file {
    bu_basis *basis;
    int32_t count, labels;
    filed vectors[MOST_UPDATES + 1]; /* the one after the last is the draft */
    int32_t *index;
    double *value, *dense;
    vector_set *holders; /* for each label, the vectors that have it packed; or NULL */
    vector_set with_run;
    double cost; /* of all that has been done with the file since it was emptied, in cycles */
} vector_file;

/* These return false if memory runs out. A file for dot products knows its holders. */
bool file_create(vector_file *f, const sparse_lu *lu, bool for_dots);
/* Adds the draft to the file. */
bool file_commit(vector_file *f);
void file_empty(vector_file *f);

/* Writes factor times w as the draft. */
void file_draft(vector_file *f, work *w, double factor);

/* Vector t may be the draft. */
double file_entry(const vector_file *f, int32_t t, int32_t label);
double file_dot(vector_file *f, int32_t t, const work *w);
/* w += factor times vector t */
void file_add(vector_file *f, int32_t t, double factor, work *w);

/* The vectors whose dot product with w may be other than zero. */
vector_set file_reached(vector_file *f, const work *w);

/* Adds those that have this label. */
static inline void file_reach(const vector_file *f, int32_t label, vector_set *set)
{
    for (int i = 0; i < FILE_WORDS; i++)
        set->bits[i] |= f->holders[label].bits[i];
}

static inline double file_doubles(const vector_file *f)
{
    return 1.5 * f->vectors[f->count].packed + f->vectors[f->count].run_length;
}

#endif
