/* The command line of bu-solve. */
#ifndef SOLVE_PROGRAM_FLAGS_H
#define SOLVE_PROGRAM_FLAGS_H

#include "cli/cli.h"

enum {
    METHOD,
    SCHEME,
    PRESOLVE,
    TIME_LIMIT,
    TOLERANCE,
    SOLUTION,
    READ_BASIS,
    WRITE_BASIS,
    WRITE_MODEL,
    RANGES,
    IIS,
    CHECK_ONLY,
    LOG,
    WITHOUT,
    PLUGIN,
    FLAGS
};

extern const cli_command solve_command;

/* Refuses an output that would overwrite the problem, or another output. */
bu_status check_output_paths(const cli_arguments *given, bu_error *error);

#endif
