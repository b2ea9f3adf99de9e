/* A sparse unit triangle, held for solves in one direction. */
#ifndef BU_FACTORS_TRIANGLE_H
#define BU_FACTORS_TRIANGLE_H

#include "bu/factors/work.h"

/* An entry off the diagonal. A solve takes w[to] -= value w[from]; so in a column, `to` is the row.
 */
typedef struct link_entry {
    double value;
    int32_t to, from;
} link_entry;

typedef struct link_list {
    link_entry *entries;
    int64_t count;
} link_list;

typedef struct link_range {
    int32_t first, end;
} link_range;

/* A label's links once more, as a dense vector over the labels that they span. */
typedef struct link_run {
    int64_t first; /* in the pool */
    int32_t from, to, length;
    link_range links;
} link_run;

typedef struct triangle {
    link_list links;     /* by `from` */
    link_range *of;      /* each label's links */
    int32_t *word_start; /* where each word's begin */
    uint64_t *busy;      /* a bit for each label that has any */
    int32_t words, run_count;
    int32_t first_busy, end_busy; /* the range of words that have any */
    link_run *runs;               /* by `from` */
    double *run_pool;
} triangle;

/* False, with an error, if so many links cannot be numbered. */
bool links_fit(bu_basis *basis, int64_t count);

/* The triangle of these entries, and its transpose. False if memory runs out. */
bool triangles_build(bu_basis *basis, link_list links, int32_t m, triangle *t, triangle *transpose);

/* Zeroes the links from a label. */
void triangle_cut(triangle *t, int32_t label);

/* Solves in place: from the first label on for a lower triangle, and from the last for an upper. */
void triangle_forward(const triangle *t, work *w);
void triangle_backward(const triangle *t, work *w);

#endif
