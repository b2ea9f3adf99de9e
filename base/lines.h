/* Reads a text file line by line, however it was saved: gzipped or not; UTF-8 with or without a
 * byte-order mark, UTF-16 or an 8-bit code page; with LF, CRLF or CR. */
#ifndef BASE_LINES_H
#define BASE_LINES_H

#include "base/base.h"

enum { LONGEST_LINE = 1 << 16 };

typedef struct line_reader line_reader;

typedef struct text_line {
    char *text; /* NULL at the end of the file; writable, and valid until the next line is read */
    int64_t length, number;
    bool ended; /* by a line break, and not by the end of the file */
} text_line;

/* "-" is standard input. `path` must outlive the reader. A file that unpacks to more than
 * `most_bytes` is refused. Every failure names the file. */
bu_status lines_open(const char *path, double most_bytes, line_reader **reader, bu_error *error);
bu_status lines_next(line_reader *reader, text_line *line, bu_error *error);
void lines_close(line_reader *reader);

#endif
