#include "base/lines.h"

#include <errno.h>
#include <fcntl.h>
#include <iconv.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>
#include <zlib.h>

enum { CHUNK = 1 << 17 };

struct line_reader {
    const char *path;
    gzFile file;
    bool is_utf16, at_end, after_cr;
    bool has_cr; /* in `text`. The search for one kind of line end is the faster */
    iconv_t decoder;
    double bytes, most_bytes;
    int64_t number;
    size_t undecoded;  /* bytes of `raw` that wait for the rest of their character */
    size_t start, end; /* the unread part of `text` */
    char raw[CHUNK];
    char text[LONGEST_LINE + 2 * CHUNK];
};

static bu_status too_large(const line_reader *r, bu_error *error)
{
    return FAIL(error, BU_INVALID, "%s: holds more than the limit of %s of text", r->path,
                format_bytes(r->most_bytes).text);
}

bu_status lines_open(const char *path, double most_bytes, line_reader **reader, bu_error *error)
{
    bool standard = strcmp(path, "-") == 0;
    int descriptor = standard ? dup(STDIN_FILENO) : open(path, O_RDONLY | O_CLOEXEC);
    if (descriptor < 0)
        return FAIL(error, BU_INVALID, "%s: %s", path, strerror(errno));
    line_reader *r = calloc(1, sizeof *r);
    if (r)
        r->file = gzdopen(descriptor, "rb");
    if (!r || !r->file) {
        close(descriptor);
        free(r);
        return OUT_OF_MEMORY(error);
    }
    r->path = standard ? "standard input" : path;
    r->most_bytes = most_bytes;
    struct stat about = {0};
    fstat(descriptor, &about);
    bu_status status = BU_OK;
    if (S_ISDIR(about.st_mode))
        status = FAIL(error, BU_INVALID, "%s: is a folder, not a file", path);
    else if ((double)about.st_size > most_bytes)
        status = too_large(r, error);
    if (status == BU_OK)
        *reader = r;
    else
        lines_close(r);
    return status;
}

void lines_close(line_reader *reader)
{
    if (!reader)
        return;
    if (reader->is_utf16)
        iconv_close(reader->decoder);
    gzclose(reader->file);
    free(reader);
}

/* The size of the byte-order mark, if any. UTF-16 without one shows in its zero bytes. */
static bu_status detect_encoding(line_reader *r, size_t size, size_t *mark, bu_error *error)
{
    static const struct {
        const char *magic, *kind;
    } foreign[] = {{"PK\3\4", "a zip archive or a spreadsheet"},
                   {"BZh9", "packed with bzip2"},
                   {"\3757zX", "packed with xz"},
                   {"\x28\xb5\x2f\xfd", "packed with zstd"},
                   {"\xff\xfe\0\0", "in UTF-32"}};
    const char *raw = r->raw, *encoding = NULL;
    if (size < 4)
        return BU_OK;
    for (int i = 0; i < COUNT(foreign); i++)
        if (memcmp(raw, foreign[i].magic, 4) == 0)
            return FAIL(error, BU_INVALID, "%s: is %s; save it as plain or gzipped text", r->path,
                        foreign[i].kind);
    bool little = memcmp(raw, "\xff\xfe", 2) == 0, big = memcmp(raw, "\xfe\xff", 2) == 0;
    *mark = little || big ? 2 : memcmp(raw, "\xef\xbb\xbf", 3) == 0 ? 3 : 0;
    if (little || (raw[0] && !raw[1] && raw[2] && !raw[3]))
        encoding = "UTF-16LE";
    else if (big || (!raw[0] && raw[1] && !raw[2] && raw[3]))
        encoding = "UTF-16BE";
    if (!encoding)
        return BU_OK;
    r->decoder = iconv_open("UTF-8", encoding);
    r->is_utf16 = (intptr_t)r->decoder != -1;
    return r->is_utf16 ? BU_OK
                       : FAIL(error, BU_INVALID, "%s: this system cannot decode UTF-16", r->path);
}

static bu_status decode(line_reader *r, char *from, size_t size, bu_error *error)
{
    char *to = r->text + r->end;
    size_t room = sizeof r->text - 1 - r->end;
    if (iconv(r->decoder, &from, &size, &to, &room) == (size_t)-1 && (errno != EINVAL || r->at_end))
        return FAIL(error, BU_INVALID, "%s: is not valid UTF-16", r->path);
    r->end = (size_t)(to - r->text);
    memmove(r->raw, from, size);
    r->undecoded = size;
    return BU_OK;
}

static bu_status refill(line_reader *r, bu_error *error)
{
    memmove(r->text, r->text + r->start, r->end - r->start);
    r->end -= r->start;
    r->start = 0;
    const bool is_direct = r->bytes > 0 && !r->is_utf16;
    int got = gzread(r->file, is_direct ? r->text + r->end : r->raw + r->undecoded,
                     (unsigned)(CHUNK - r->undecoded)),
        code;
    gzerror(r->file, &code);
    if (code == Z_ERRNO)
        return FAIL(error, BU_INVALID, "%s: %s", r->path, strerror(errno));
    if (got < 0 || code != Z_OK)
        return FAIL(error, BU_INVALID, "%s: the gzip data is %s", r->path,
                    code == Z_BUF_ERROR ? "cut short" : "damaged");
    size_t size = r->undecoded + (size_t)got, mark = 0;
    if (r->bytes == 0)
        TRY(detect_encoding(r, size, &mark, error));
    r->bytes += got;
    r->at_end = got == 0;
    if (r->bytes > r->most_bytes)
        return too_large(r, error);
    if (r->is_utf16)
        TRY(decode(r, r->raw + mark, size - mark, error));
    else {
        if (!is_direct)
            memcpy(r->text + r->end, r->raw + mark, size - mark);
        r->end += size - mark;
    }
    r->text[r->end] = '\0';
    r->has_cr = strchr(r->text, '\r');
    return BU_OK;
}

bu_status lines_next(line_reader *r, text_line *line, bu_error *error)
{
    for (;;) {
        if (r->after_cr && r->start < r->end) {
            r->start += r->text[r->start] == '\n';
            r->after_cr = false;
        }
        char *text = r->text + r->start;
        size_t length = r->has_cr ? strcspn(text, "\r\n") : (size_t)(strchrnul(text, '\n') - text);
        bool ended = r->start + length < r->end;
        if (length > LONGEST_LINE)
            return FAIL(error, BU_INVALID, "%s: line %ld: longer than the limit of %d bytes",
                        r->path, (long)r->number + 1, LONGEST_LINE);
        if (ended && text[length] == '\0')
            return FAIL(error, BU_INVALID, "%s: line %ld: a zero byte; this is not a text file",
                        r->path, (long)r->number + 1);
        if (!ended && !r->at_end) {
            TRY(refill(r, error));
            continue;
        }
        r->after_cr = text[length] == '\r';
        text[length] = '\0';
        r->start += length + ended;
        r->number += ended || length;
        *line = (text_line){.text = ended || length ? text : NULL,
                            .length = (int64_t)length,
                            .number = r->number,
                            .ended = ended};
        return BU_OK;
    }
}
