/* An item of the report: a table or figure of one of the papers, and the claims that rest on it. */
#ifndef RUNS_PAPER_ITEMS_H
#define RUNS_PAPER_ITEMS_H

#include "nvprof/steps.h"
#include "plots/views.h"

/* What an item's experiments have given. If it names "reference", the solve_s and iterations of
 * capped runs have been extrapolated to the whole solve. */
typedef struct evidence {
    results runs;
    step_list steps;
    const char *absence; /* why one of the experiments did not run, or NULL */
    const char *source;  /* the paper */
    table *verdicts;
} evidence;

typedef struct item {
    const char *names; /* for --only, between spaces; the first is the item's own */
    const char *title, *experiments;
    void (*draw)(report *, const evidence *); /* called only if there is something to draw */
    void (*judge)(const evidence *);          /* may be NULL */
    bool per_pivot; /* solve_s becomes the time of a pivot, all included */
    bool is_later;  /* than the first release */
} item;

/* Each list ends with a zeroed item. */
extern const item shah_items[], open_question_items[], ploskas_items[], lalami_items[],
    mamalis_items[], own_items[];

/* NULL past the last one. */
const item *paper_item(int i);
short_text item_name(const item *it);

/* Prints the verdicts and writes the report, from the folder alone. */
bu_status paper_redraw(const char *folder, bu_error *error);

/* Selects cells. What is zero selects all. */
typedef struct pick {
    const char *scheme, *problem, *variant, *precision;
    int64_t least_m, threads, ranks;
    enum { ANYWHERE, ON_CPU, ON_ONE_GPU, ON_TWO_GPUS, ON_CPU_AND_GPU } place;
} pick;

bool picks(pick p, const cell *c);
bool same_problem(const result_row *a, const result_row *b);
/* The first picked cell, on the problem of `like` if that is not NULL. NULL if there is none. */
const cell *find_cell(const results *r, pick p, const cell *like);
/* The picked cells that have run or been skipped, as a view that shares all else. */
results picked(const results *r, pick p, arena *memory);
int64_t largest_m(const results *r);

/* The geometric mean, over the problems that both ran, of slow's time over fast's. */
interval mean_ratio(const results *r, pick slow, pick fast, measure which);
/* "1.17 (1.12 to 1.21)" */
short_text format_interval(interval ratio);

/* For a point_fn: each cell against the base's on the same problem. */
typedef struct against {
    const results *r;
    pick base;
    measure which;
    bool is_speed_up;  /* base over cell; otherwise cell over base */
    bool extrapolated; /* how to mark a capped run */
    bool same_variant; /* the base must have the cell's own */
} against;
point_fn ratio_point, extrapolated_point;

/* Each adds a verdict. It holds if the whole interval is inside [least, most]. */
void claim(const evidence *e, const char *text, const char *theirs, interval ours, double least,
           double most);
/* A ratio of `theirs`, which holds if at least three quarters of that gain is sure. */
void claim_gain(const evidence *e, const char *text, double theirs, interval ours);
typedef enum verdict { HOLDS, DOES_NOT_HOLD, CANNOT_TELL, DISTURBED } verdict;
void claim_fact(const evidence *e, const char *text, const char *theirs, const char *ours,
                verdict found);
verdict verdict_of(interval ours, double least, double most);

#endif
