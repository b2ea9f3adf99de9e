#include <malloc.h>
#include <math.h>
#include <stdalign.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

#include "base/address_space.h"
#include "base/cgroup.h"

enum { CACHE_LINE = 64, HUGE_PAGE = 2 << 20 };

/* Asking the system costs several file reads, which small requests are spared. */
static const double ALWAYS_FITS = 16e6;

static double host_memory_available(void)
{
    double room = (double)sysconf(_SC_PHYS_PAGES) * (double)sysconf(_SC_PAGESIZE);
    room = fmin(room, 1024 * read_system_number("/proc/meminfo", "MemAvailable:", 0));
    room = fmin(room, cgroup_memory_room(""));
    return fmax(fmin(room, address_space_room()), 0);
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

/* Only advice: without it we are merely slower. */
static void advise_huge_pages(void *data, size_t bytes)
{
    madvise(data, bytes, MADV_HUGEPAGE);
}

void *alloc_aligned(size_t bytes)
{
    bool huge = bytes >= HUGE_PAGE / 2;
    if (huge)
        bytes = (size_t)round_up((int64_t)bytes, HUGE_PAGE);
    void *data = NULL;
    if (posix_memalign(&data, huge ? HUGE_PAGE : CACHE_LINE, bytes ? bytes : 1) != 0)
        return NULL;
    if (huge)
        advise_huge_pages(data, bytes);
    return data;
}

/* From this size on, zeroed memory is mapped by itself. It is then resident only where it is used,
 * and goes back to the system when it is freed. A sanitizer cannot guard such memory. */
#ifdef __SANITIZE_ADDRESS__
static const size_t LEAST_MAPPED = SIZE_MAX;
#else
static const size_t LEAST_MAPPED = 512 << 10;
#endif

static char *whole_pages_from(char *address, size_t page)
{
    return address + (-(uintptr_t)address & (page - 1));
}

/* Huge pages start after its first small one, so that a header does not make one resident. */
static void *map_zeroed(size_t bytes)
{
    const size_t page = (size_t)sysconf(_SC_PAGESIZE);
    char *mapped =
        mmap(NULL, bytes + HUGE_PAGE, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    if (mapped == MAP_FAILED)
        return NULL;
    char *data = whole_pages_from(mapped + page, HUGE_PAGE) - page;
    if (data > mapped)
        munmap(mapped, (size_t)(data - mapped));
    munmap(whole_pages_from(data + bytes, page), (size_t)(mapped + HUGE_PAGE - data));
    advise_huge_pages(data, bytes);
    return data;
}

void *alloc_zeroed(size_t bytes)
{
    if (bytes >= LEAST_MAPPED)
        return map_zeroed(bytes);
    void *data = alloc_aligned(bytes);
    return data ? memset(data, 0, bytes) : NULL;
}

void free_zeroed(void *data, size_t bytes)
{
    if (bytes >= LEAST_MAPPED)
        munmap(data, bytes);
    else
        free(data);
}

void clear_sparingly(void *data, size_t bytes)
{
    static const char ZEROS[4096];
    for (size_t at = 0; at < bytes; at += sizeof ZEROS) {
        const size_t length = bytes - at < sizeof ZEROS ? bytes - at : sizeof ZEROS;
        if (memcmp((char *)data + at, ZEROS, length) != 0)
            memset((char *)data + at, 0, length);
    }
}

/* Under a sanitizer it always is, so that tests on small problems show what was still needed. */
bool is_worth_discarding(size_t bytes)
{
    return bytes >= HUGE_PAGE / 2 || LEAST_MAPPED == SIZE_MAX;
}

void discard(void *data, size_t bytes)
{
    if (!data || !is_worth_discarding(bytes))
        return;
    const size_t page = (size_t)sysconf(_SC_PAGESIZE),
                 head = (size_t)(whole_pages_from(data, page) - (char *)data),
                 pages = bytes < head + page ? 0 : (bytes - head) / page * page;
    if (!pages || madvise((char *)data + head, pages, MADV_DONTNEED) != 0) {
        memset(data, 0, bytes);
        return;
    }
    clear_sparingly(data, head);
    clear_sparingly((char *)data + head + pages, bytes - head - pages);
}

void discard_freed_memory(size_t bytes)
{
#ifdef __GLIBC__
    if (bytes >= HUGE_PAGE)
        malloc_trim(0);
#else
    (void)bytes;
#endif
}

int64_t padded_length(int64_t cols)
{
    int64_t length = round_up(max64(cols, 1), 8);
    return length % 128 == 0 ? length + 8 : length;
}

struct arena_block {
    struct arena_block *next;
    size_t size; /* of the whole block */
    size_t left; /* bytes at the start of `data` that are still to be had */
    alignas(CACHE_LINE) char data[];
};

/* Small arrays share a block, unless a sanitizer is to guard each. */
#ifdef __SANITIZE_ADDRESS__
enum { SHARED_BLOCK = 0 };
#else
enum { SHARED_BLOCK = 32 << 10 };
#endif

void *arena_alloc(arena *owner, int64_t count, size_t size)
{
    const bool is_sane = count >= 0 && (double)count * (double)size < 0x1p62;
    const size_t bytes = is_sane ? (size_t)count * size : 0;
    const bool shares = (int64_t)bytes < SHARED_BLOCK / 4;
    const size_t taken = shares ? (size_t)round_up((int64_t)bytes + 1, CACHE_LINE) : bytes;
    struct arena_block *block = owner->blocks;
    if (!is_sane || !shares || !block || block->left < taken) {
        const size_t room = shares ? SHARED_BLOCK : bytes;
        struct arena_block **link = shares || !block ? &owner->blocks : &block->next;
        if (!is_sane || !(block = shares ? alloc_aligned(sizeof *block + room)
                                         : alloc_zeroed(sizeof *block + room))) {
            owner->failed = true;
            return NULL;
        }
        *block = (struct arena_block){*link, sizeof *block + room, room};
        *link = block;
    }
    block->left -= taken;
    return shares ? memset(block->data + block->left, 0, bytes) : block->data;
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
        free_zeroed(owner->blocks, owner->blocks->size);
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
