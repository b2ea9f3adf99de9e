#include "bu/trace/blocks.h"

#include <endian.h>
#include <errno.h>
#include <string.h>
#include <zlib.h>

#include "bu/trace/format.h"

/* The line ends show a transfer in text mode, as in a PNG file. */
static const char SIGNATURE[12] = TRACE_NAME "\r\n\x1a\n";

typedef struct block_head {
    uint32_t plain, stored, checksum;
} block_head;

static void write_out(block_stream *s, const void *bytes, size_t count)
{
    if (s->error.status == BU_OK && fwrite(bytes, 1, count, s->file) != count)
        set_error(&s->error, BU_FAILED, "cannot write %s: %s", s->path, strerror(errno));
}

void put_signature(block_stream *s)
{
    write_out(s, SIGNATURE, sizeof SIGNATURE);
    write_out(s, &(uint32_t){htole32(TRACE_VERSION)}, sizeof(uint32_t));
}

/* The size in `stored`; or `count`, if that would not save an eighth. */
static size_t deflate_part(block_stream *s, size_t first, size_t count)
{
    uLongf size = count - count / 8 - 1;
    return compress2(s->stored, &size, s->plain + first, count, Z_BEST_SPEED) == Z_OK ? size
                                                                                      : count;
}

/* Computed values hardly compress, and trying takes longer than the solve that gave them. So a
 * sample decides. */
void put_block(block_stream *s)
{
    enum { SAMPLE = 1 << 14 };
    if (!s->at)
        return;
    const bool may_pay = s->at < BLOCK_BYTES || deflate_part(s, BLOCK_BYTES / 2, SAMPLE) < SAMPLE;
    const size_t stored = may_pay ? deflate_part(s, 0, s->at) : s->at;
    s->digest = (uint32_t)crc32(s->digest, s->plain, (uInt)s->at);
    const block_head head = {htole32((uint32_t)s->at), htole32((uint32_t)stored),
                             htole32(s->digest)};
    write_out(s, &head, sizeof head);
    write_out(s, stored < s->at ? s->stored : s->plain, stored);
    s->at = 0;
}

void put_bytes(block_stream *s, const void *bytes, size_t count)
{
    for (size_t done = 0, part; done < count; done += part) {
        part = (size_t)min64((int64_t)(count - done), (int64_t)(BLOCK_BYTES - s->at));
        memcpy(s->plain + s->at, (const char *)bytes + done, part);
        s->at += part;
        if (s->at == BLOCK_BYTES)
            put_block(s);
    }
}

void put_number(block_stream *s, int64_t number)
{
    for (; number >= 128; number >>= 7)
        put_bytes(s, &(unsigned char){(unsigned char)(number | 128)}, 1);
    put_bytes(s, &(unsigned char){(unsigned char)number}, 1);
}

void put_values(block_stream *s, const double *values, int64_t count)
{
    for (int64_t t = 0; t < count; t++) {
        uint64_t bits;
        memcpy(&bits, values + t, sizeof bits);
        put_bytes(s, &(uint64_t){htole64(bits)}, sizeof bits);
    }
}

void stream_is_corrupt(block_stream *s, const char *format, ...)
{
    char cause[200];
    va_list arguments;
    va_start(arguments, format);
    format_list(cause, sizeof cause, format, arguments);
    va_end(arguments);
    if (s->error.status == BU_OK)
        set_error(&s->error, BU_INVALID, "%s is corrupt in the block at byte %ld: %s", s->path,
                  (long)s->offset, cause);
    s->at = s->size = 0;
}

static bool read_in(block_stream *s, void *bytes, size_t count)
{
    if (s->error.status != BU_OK || fread(bytes, 1, count, s->file) == count)
        return s->error.status == BU_OK;
    if (ferror(s->file))
        set_error(&s->error, BU_INVALID, "cannot read %s: %s", s->path, strerror(errno));
    else
        set_error(&s->error, BU_INVALID, "%s is cut short: it ends at byte %ld, inside the trace",
                  s->path, (long)ftello(s->file));
    return false;
}

void get_signature(block_stream *s)
{
    const size_t name = strlen(TRACE_NAME);
    char signature[sizeof SIGNATURE] = {0};
    uint32_t version = 0;
    read_in(s, signature, sizeof signature);
    if (ferror(s->file))
        return;
    if (memcmp(signature, SIGNATURE, name) != 0)
        set_error(&s->error, BU_INVALID, "%s is not a trace%s", s->path,
                  memcmp(signature, "\x1f\x8b", 2) == 0 ? ", but a gzip file; unpack it first"
                                                        : "; --record writes one");
    else if (s->error.status == BU_OK && memcmp(signature, SIGNATURE, sizeof signature) != 0)
        set_error(&s->error, BU_INVALID, "%s is corrupt: it has been copied as text", s->path);
    if (read_in(s, &version, sizeof version) && le32toh(version) != TRACE_VERSION)
        set_error(&s->error, BU_INVALID, "%s is a trace of format %lu, and this bu reads format %d",
                  s->path, (unsigned long)le32toh(version), TRACE_VERSION);
}

static bool get_block(block_stream *s)
{
    block_head head;
    s->at = s->size = 0;
    s->offset = ftello(s->file);
    if (!read_in(s, &head, sizeof head))
        return false;
    const uLongf plain = le32toh(head.plain), stored = le32toh(head.stored);
    uLongf unpacked = plain;
    if (plain == 0 || plain > BLOCK_BYTES || stored > plain)
        stream_is_corrupt(s, "its sizes are impossible");
    else if (read_in(s, stored < plain ? s->stored : s->plain, stored) && stored < plain &&
             (uncompress(s->plain, &unpacked, s->stored, stored) != Z_OK || unpacked != plain))
        stream_is_corrupt(s, "it does not unpack");
    if (s->error.status != BU_OK)
        return false;
    s->digest = (uint32_t)crc32(s->digest, s->plain, (uInt)plain);
    s->size = plain;
    if (s->digest != le32toh(head.checksum))
        stream_is_corrupt(s, "its checksum is wrong");
    return s->size > 0;
}

void get_bytes(block_stream *s, void *bytes, size_t count)
{
    for (size_t done = 0, part; done < count; done += part) {
        if (s->at == s->size && !get_block(s)) {
            memset(bytes, 0, count);
            return;
        }
        part = (size_t)min64((int64_t)(count - done), (int64_t)(s->size - s->at));
        memcpy((char *)bytes + done, s->plain + s->at, part);
        s->at += part;
    }
}

int64_t get_number(block_stream *s, int64_t most, const char *what)
{
    int64_t number = 0;
    unsigned char byte = 128;
    for (int shift = 0; byte >= 128 && shift < 63; shift += 7) {
        byte = s->at < s->size || get_block(s) ? s->plain[s->at++] : 0;
        number |= (int64_t)(byte & 127) << shift;
    }
    if (byte < 128 && number <= most)
        return number;
    stream_is_corrupt(s, "%s is out of range", what);
    return 0;
}

void get_values(block_stream *s, double *values, int64_t count)
{
    get_bytes(s, values, (size_t)count * sizeof *values);
    for (int64_t t = 0; t < count; t++) {
        uint64_t bits;
        memcpy(&bits, values + t, sizeof bits);
        memcpy(values + t, &(uint64_t){le64toh(bits)}, sizeof bits);
    }
}

void get_end(block_stream *s)
{
    if (s->at < s->size || fgetc(s->file) != EOF)
        stream_is_corrupt(s, "more follows the trace's end");
}
