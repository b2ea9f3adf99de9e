/* The files that --problem and --trace name, singly or by their folder. */
#ifndef RUNS_SWEEP_FILES_H
#define RUNS_SWEEP_FILES_H

#include "runs/flags.h"

/* Each path once, in the order given, and those of a folder by name. `flag` is FLAG_PROBLEM; or,
 * for traces, FLAG_TRACE or CLI_OPERAND. A folder with no such file is an error. */
bu_status files_of_flag(const cli_arguments *given, int flag, arena *memory, cli_words *paths,
                        bu_error *error);

#endif
