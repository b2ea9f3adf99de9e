/* A file of the vectors that updates leave behind: etas, spikes or row etas. Each is packed, but
 * for one run of labels in which it is dense. An index by label leads a sparse solve to just the
 * vectors that it reaches. */
#ifndef BU_FACTORS_FILE_H
#define BU_FACTORS_FILE_H

#include "bu/factors/work.h"

typedef struct filed {
    int64_t first_packed, first_dense; /* in the file's pools */
    int32_t packed, run_start, run_length;
} filed;

/* An entry of a vector, in a chain of those with the same label. The newest comes first. */
typedef struct indexed {
    double value;
    int32_t vector, next; /* 0 ends the chain */
} indexed;

typedef struct file_room {
    int64_t labels, vectors, packed, dense, chained;
} file_room;

typedef struct vector_file {
    bu_basis *basis;
    work *w; /* on which all its operations are */
    int32_t count;
    filed *vectors; /* the one after the last is the draft */
    int32_t *index;
    double *value, *dense;
    double cost; /* of all that has been done with the file since it was emptied, in cycles */

    /* The index. A vector enters it when a sparse solve first needs it. */
    indexed *chained;
    int32_t *chain_of_label, *chain_of_word; /* the second has the runs that cover the word */
    uint64_t *has_chain;                     /* a bit a label */
    int32_t indexed_vectors, chained_count, runs;
    int64_t needed_chained; /* once all are in it */

    bitset due; /* vectors; see file_find_due */
    bool all_are_due;
    int64_t steps_left;

    file_room room;
} vector_file;

/* These return false if memory runs out. */
bool file_create(vector_file *f, bu_basis *basis, work *w);
/* Call one of these after the work vector has grown. The second adds the draft to the file. */
bool file_make_room(vector_file *f);
bool file_commit(vector_file *f);
void file_empty(vector_file *f);

/* Writes factor times w as the draft. */
void file_draft(vector_file *f, double factor);
/* The draft becomes, or gains, one entry. Unlike file_draft's, these need not be in order. */
void file_draft_unit(vector_file *f, int32_t label);
void file_draft_append(vector_file *f, int32_t label);
void file_scale_draft(vector_file *f, double factor);

/* Vector t may be the draft. */
double file_entry(const vector_file *f, int32_t t, int32_t label);
double file_dot(vector_file *f, int32_t t);
double file_dot_draft(vector_file *f); /* which adds no cost */
/* For these two the work vector must be zero. The first puts the draft there, with marks. */
void file_spread_draft(vector_file *f);
double file_dot_drafts(vector_file *a, vector_file *b);
/* w += factor times vector t */
void file_add(vector_file *f, int32_t t, double factor);

void file_update_index(vector_file *f);

/* A vector is due if its dot product with w may be other than zero. This finds them afresh. */
void file_find_due(vector_file *f);
/* Adds those that have this label. */
void file_reach(vector_file *f, int32_t label);
/* Adds those that a vector of another file reaches. Call it before that is added to w. */
void file_reach_from(vector_file *f, const vector_file *other, int32_t t);

/* The first that is due from `from` on, and the last below `end`; or -1. */
static inline int32_t file_next_due(const vector_file *f, int32_t from)
{
    return !f->all_are_due ? bitset_next(&f->due, from) : from < f->count ? from : -1;
}
static inline int32_t file_previous_due(const vector_file *f, int32_t end)
{
    return f->all_are_due ? end - 1 : bitset_previous(&f->due, end);
}

/* Without the draft. A run counts in full. */
static inline int64_t file_entries(const vector_file *f)
{
    return f->vectors[f->count].first_packed + f->vectors[f->count].first_dense;
}

static inline double file_doubles(const vector_file *f)
{
    return 1.5 * f->vectors[f->count].packed + f->vectors[f->count].run_length;
}

#endif
