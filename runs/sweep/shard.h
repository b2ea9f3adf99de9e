/* Shares of a sweep or of bu-bench paper, for separate jobs. All runs on one problem stay in one
 * shard, since those are the ones that are compared. */
#ifndef RUNS_SWEEP_SHARD_H
#define RUNS_SWEEP_SHARD_H

#include "results/notes.h"
#include "runs/sweep/method.h"

enum { MOST_SHARDS = 1000 };

/* The K-th of N, from 1. Zeroed for a whole run. */
typedef struct shard {
    int64_t index, count;
} shard;

/* "K/N", or NULL for a whole run. `where` starts the message. */
bu_status shard_parse(const char *text, const char *where, shard *parsed, bu_error *error);

/* A rough cost of solving the problem. It depends on nothing of the machine. */
double shard_weight(const problem_source *problem);

/* Deals out pieces of work, the heaviest first and each to the shard that has least so far.
 * Returns, for each piece, whether it falls to `own`; NULL if memory runs out. */
bool *shard_deal(shard own, const double *weights, int64_t count, arena *memory);

/* The line of sweep.txt or paper.txt in which a run's shards differ. */
#define SHARD_NOTE "shard"
void shard_describe(notes *list, shard own);

/* A shard's folder has a mark once all its runs are done, with the number of its own rows. */
bu_status shard_mark_finished(const char *folder, shard own, int64_t rows, bu_error *error);
bu_status shard_require_rows(const char *folder, int64_t found, bu_error *error);
void shard_remove_mark(const char *folder);
bool shard_is_finished(const char *folder);

#endif
