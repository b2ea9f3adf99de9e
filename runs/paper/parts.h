/* The sweeps and profiles that a run of bu-bench paper consists of, from experiments.txt. */
#ifndef RUNS_PAPER_PARTS_H
#define RUNS_PAPER_PARTS_H

#include "results/notes.h"
#include "runs/sweep/plan.h"

enum { MOST_PARTS = 256, MOST_WORDS = 128, PAPER_FORMAT = 1 };

typedef struct part {
    const char *experiment, *folder; /* the folder is inside the paper's */
    const char *flags;               /* as the definition has them */
    bool is_profile, is_elsewhere;   /* in other shards */
    int ranks;                       /* under mpirun, if not 0 */
    int count;
    char *words[MOST_WORDS];
} part;

typedef struct part_list {
    int count;
    part *parts;
    notes skipped; /* the reason, by experiment */
    arena memory;
} part_list;

/* The parts of the experiments that `wanted` names between spaces, each with checked flags.
 * `earlier` is the paper.txt of a run that is resumed, or empty. Call parts_free whatever the
 * result. */
bu_status parts_make(part_list *list, const cli_arguments *given, const cli_device *device,
                     const char *wanted, const notes *earlier, bu_error *error);
void parts_free(part_list *list);

/* Gives each part the flags that make it run this shard's share. */
bu_status parts_deal(part_list *list, shard own, bu_error *error);

/* A part that reaches MOST_WORDS has lost some. */
void part_add_word(part_list *list, part *p, const char *word);
bu_status part_arguments(const part *p, cli_arguments *arguments, bu_error *error);

/* A rough time for all parts, from a few pivots of each of their settings. */
bu_status estimate_seconds(const part_list *list, const bu_registry *registry, double *seconds,
                           bu_error *error);

/* BU_INVALID if the file's "format" is none that this version reads. */
bu_status require_format(const notes *file, const char *path, bu_error *error);

#endif
