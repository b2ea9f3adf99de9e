#include <math.h>
#include <stdalign.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/resource.h>
#include <unistd.h>

#include "base/base.h"
#include "base/cgroup.h"

enum { CACHE_LINE = 64, HUGE_PAGE = 2 << 20 };

/* Asking the system costs several file reads, which small requests are spared. */
static const double ALWAYS_FITS = 16e6;

static double host_memory_available(void)
{
    double room = (double)sysconf(_SC_PHYS_PAGES) * (double)sysconf(_SC_PAGESIZE);
    room = fmin(room, 1024 * read_system_number("/proc/meminfo", "MemAvailable:", 0));
    room = fmin(room, cgroup_memory_room(""));
    struct rlimit limit;
    if (getrlimit(RLIMIT_AS, &limit) == 0 && limit.rlim_cur != RLIM_INFINITY)
        room = fmin(room, (double)limit.rlim_cur -
                              1024 * read_system_number("/proc/self/status", "VmSize:", 0));
    return fmax(room, 0);
}

bu_status require_host_memory(double bytes, const char *what, bu_error *error)
{
    if (bytes <= ALWAYS_FITS)
        return BU_OK;
    double room = host_memory_available();
    if (bytes <= room)
        return BU_OK;
    return FAIL(error, BU_NO_MEMORY, "%s needs %s of memory (%.0f bytes); %s is available", what,
                format_bytes(bytes).text, bytes, format_bytes(room).text);
}

void *alloc_aligned(size_t bytes)
{
    bool huge = bytes >= HUGE_PAGE / 2;
    if (huge)
        bytes = (size_t)round_up((int64_t)bytes, HUGE_PAGE);
    void *data = NULL;
    if (posix_memalign(&data, huge ? HUGE_PAGE : CACHE_LINE, bytes ? bytes : 1) != 0)
        return NULL;
#ifdef MADV_HUGEPAGE
    if (huge)
        madvise(data, bytes, MADV_HUGEPAGE); /* only advice: without it we are merely slower */
#endif
    return data;
}

int64_t padded_length(int64_t cols)
{
    int64_t length = round_up(max64(cols, 1), 8);
    return length % 128 == 0 ? length + 8 : length;
}

struct arena_block {
    struct arena_block *next;
    alignas(CACHE_LINE) char data[];
};

void *arena_alloc(arena *owner, int64_t count, size_t size)
{
    struct arena_block *block = NULL;
    if (count >= 0 && (double)count * (double)size < 0x1p62)
        block = alloc_aligned(sizeof *block + (size_t)count * size);
    if (!block) {
        owner->failed = true;
        return NULL;
    }
    block->next = owner->blocks;
    owner->blocks = block;
    return memset(block->data, 0, (size_t)count * size);
}

char *arena_text(arena *owner, const char *text)
{
    size_t size = strlen(text) + 1;
    char *copy = arena_alloc(owner, (int64_t)size, 1);
    return copy ? memcpy(copy, text, size) : NULL;
}

void arena_take(arena *owner, arena *other)
{
    struct arena_block **end = &owner->blocks;
    while (*end)
        end = &(*end)->next;
    *end = other->blocks;
    owner->failed |= other->failed;
    *other = (arena){0};
}

void arena_free(arena *owner)
{
    while (owner->blocks) {
        struct arena_block *next = owner->blocks->next;
        free(owner->blocks);
        owner->blocks = next;
    }
    owner->failed = false;
}

bool grow_array(void *array, int64_t *capacity, int64_t count, size_t size)
{
    if (count <= *capacity)
        return true;
    int64_t wanted = max64(max64(count, 16), *capacity + *capacity / 2);
    if (require_host_memory((double)(wanted - *capacity) * (double)size, "", NULL) != BU_OK)
        return false;
    void *data;
    memcpy(&data, array, sizeof data);
    data = realloc(data, (size_t)wanted * size);
    if (!data)
        return false;
    memcpy(array, &data, sizeof data);
    *capacity = wanted;
    return true;
}

bool copy_sized(void *to, const void *from)
{
    size_t to_size = *(size_t *)to, from_size = *(const size_t *)from;
    size_t common = to_size < from_size ? to_size : from_size;
    if (common <= sizeof(size_t))
        return false;
    memcpy((size_t *)to + 1, (const size_t *)from + 1, common - sizeof(size_t));
    return true;
}
