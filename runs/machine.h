/* The description that goes beside every result. */
#ifndef RUNS_MACHINE_H
#define RUNS_MACHINE_H

#include "results/notes.h"
#include "runs/sweep/plan.h"

/* The version of a results folder's format. */
enum { RESULTS_FORMAT = 1 };

void describe_machine(notes *list, const cli_device *device, const cli_arguments *given);

/* The first item of the hardware or its libraries on which two descriptions differ, from `from`
 * on; -1 if there is none. */
int machine_difference(const notes *a, const notes *b, int from, const char **key);

/* Whether the two ran with other builds of their plugins. An earlier release does not say. */
bool plugins_differ(const notes *a, const notes *b);

/* Adds a shard's machine to a description of all, in which a line lists each distinct value. */
void machine_join(notes *all, const notes *one);

#endif
