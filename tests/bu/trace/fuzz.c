/* A libFuzzer target for the trace reader. docs/traces.md has the command. */
#include <stdlib.h>
#include <sys/mman.h>

#include "bu/trace/blocks.h"
#include "bu/trace/reader.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

/* An input that starts with an odd byte is a trace's stream, and gets good blocks around it; any
 * other is the blocks themselves. The second byte is m. */
static void write_input(FILE *file, const uint8_t *data, size_t size)
{
    static block_stream s;
    s.file = file;
    s.at = s.digest = 0;
    put_signature(&s);
    if (data[0] % 2) {
        put_number(&s, data[1]);
        put_bytes(&s, data + 2, size - 2);
        put_block(&s);
    } else {
        fwrite(data + 1, 1, size - 1, file);
    }
    fflush(file);
}

/* A file is either refused with a message, or has only calls that are in range. */
int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    if (size < 2)
        return 0;
    FILE *file = fdopen(memfd_create("input", 0), "wb");
    if (!file)
        abort();
    write_input(file, data, size);
    const short_text path = format_short("/proc/self/fd/%d", fileno(file));
    trace_reader *reader;
    trace_call call = {.tag = TRACE_LOAD};
    bu_error error = {0};
    bu_status status = trace_reader_open(path.text, &reader, &error);
    while (status == BU_OK && call.tag != TRACE_END) {
        status = trace_read(reader, &call, &error);
        for (int64_t t = 0; status == BU_OK && t < call.vector.count; t++)
            if (call.vector.rows[t] < (t ? call.vector.rows[t - 1] + 1 : 0) ||
                call.vector.rows[t] >= trace_order(reader))
                abort();
    }
    if (status != BU_OK && !*error.message)
        abort();
    trace_reader_close(reader);
    fclose(file);
    return 0;
}
