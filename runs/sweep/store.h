/* The folder that a sweep writes to. Every row reaches it as soon as its run ends. */
#ifndef RUNS_SWEEP_STORE_H
#define RUNS_SWEEP_STORE_H

#include "base/files.h"
#include "results/notes.h"
#include "results/row.h"
#include "runs/sweep/plan.h"

typedef struct store {
    path_text folder, path;
    FILE *csv;
    int column_count;
    notes machine;
    row_list earlier; /* the rows of an interrupted run */
    int64_t rows;     /* added since */
} store;

/* --out, or a new folder under bu-results/. Unless the flags allow it, a folder that holds any kind
 * of result is refused. Nothing is replaced yet. */
bu_status choose_folder(const cli_arguments *given, path_text *folder, bu_error *error);

/* Removes the figures, tables and report that bu-bench has drawn in a folder. */
void remove_drawings(const char *folder);

/* The same, and the files of results, so that a new run never mixes with an earlier one. */
void remove_results(const char *folder);

/* For --resume: BU_INVALID names the first difference between two descriptions of a run. */
bu_status require_same_notes(const char *folder, const notes *was, const notes *now,
                             bu_error *error);

/* Starts the folder, or with --resume takes it up again. Call store_close whatever the result. */
bu_status store_open(store *s, const plan *p, const cli_arguments *given, bu_error *error);
bu_status store_add(store *s, const result_row *row, bu_error *error);
void store_close(store *s);

/* Writes results.csv at once, with the problems in the order of `settings`, a sweep.txt. */
bu_status store_write_in_order(const row_list *list, const notes *settings, const char *folder,
                               bu_error *error);

#endif
