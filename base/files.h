/* Writing files so that a failure is noticed and loses nothing. */
#ifndef BASE_FILES_H
#define BASE_FILES_H

#include <limits.h>
#include <stdio.h>

#include "base/base.h"

typedef struct path_text {
    char text[PATH_MAX];
} path_text;

/* A path that is too long comes out empty, so that using it fails. */
PRINTF_LIKE(1) path_text format_path(const char *format, ...);

/* A file that takes the place of `path` only once it is complete. */
typedef struct output {
    FILE *file;
    path_text path, temporary;
} output;

/* "-" is standard output. Devices and pipes are written directly. */
bu_status output_open(output *out, const char *path, bu_error *error);
bu_status output_commit(output *out, bu_error *error);
void output_abandon(output *out);

/* Flushes, and reports any write that has failed, such as one to a full disk. */
bu_status check_written(FILE *file, const char *name, bu_error *error);

bu_status make_folders(const char *path, bu_error *error);
bool file_exists(const char *path);
bool is_folder(const char *path);
bool is_same_file(const char *a, const char *b);
path_text folder_of(const char *path);

/* The last part of a path, without ".gz" and one more extension. */
short_text file_stem(const char *path);

#endif
