/* A trace's bytes, as a stream through blocks that are checked, and compressed where that pays. */
#ifndef BU_TRACE_BLOCKS_H
#define BU_TRACE_BLOCKS_H

#include <stdio.h>

#include "base/base.h"

enum { BLOCK_BYTES = 1 << 18 };

/* A failure sticks: after it, writing does nothing and reading gives zeros. */
typedef struct block_stream {
    FILE *file;
    const char *path;
    bu_error error;
    int64_t offset;  /* in the file, of the block being read */
    uint32_t digest; /* the checksum of the blocks so far */
    size_t at, size;
    unsigned char plain[BLOCK_BYTES], stored[BLOCK_BYTES];
} block_stream;

void put_signature(block_stream *s);
void put_bytes(block_stream *s, const void *bytes, size_t count);
void put_number(block_stream *s, int64_t number);
void put_values(block_stream *s, const double *values, int64_t count);
/* Ends a block early, as the last one must be. */
void put_block(block_stream *s);

void get_signature(block_stream *s);
void get_bytes(block_stream *s, void *bytes, size_t count);
/* From 0 to `most`; `what` names it if it is not. */
int64_t get_number(block_stream *s, int64_t most, const char *what);
void get_values(block_stream *s, double *values, int64_t count);
/* Fails unless the file ends here. */
void get_end(block_stream *s);

PRINTF_LIKE(2) void stream_is_corrupt(block_stream *s, const char *format, ...);

#endif
