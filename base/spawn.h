/* Running another program, without a shell. */
#ifndef BASE_SPAWN_H
#define BASE_SPAWN_H

#include "base/files.h"

typedef struct spawn_options {
    const char *folder;           /* to run in, or NULL */
    const char *log;              /* takes standard output and error; NULL leaves them ours */
    const char *const *variables; /* NAME=value, in place of ours; NULL, or ends in NULL */
} spawn_options;

/* Looks argv[0] up on the PATH and waits for it. BU_UNSUPPORTED if there is no such program, and
 * BU_FAILED if it fails. */
bu_status spawn_program(const char *const *argv, spawn_options options, bu_error *error);

/* This program's file, and a file of its data, wherever the tree has been moved. */
path_text own_program(void);
path_text own_data(const char *name);

#endif
