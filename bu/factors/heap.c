#include "bu/factors/heap.h"

#include <stdalign.h>
#include <stdlib.h>
#include <string.h>

typedef struct heap_block {
    struct heap_block *next;
    int64_t bytes;
    bool is_work_space;
    alignas(64) char data[];
} heap_block;

static heap_block *block_of(char *data)
{
    return data ? (void *)(data - offsetof(heap_block, data)) : NULL;
}

static void release(heap *h, heap_block *block)
{
    heap_block **link = &h->blocks;
    while (*link != block)
        link = &(*link)->next;
    *link = block->next;
    h->bytes -= block->bytes;
    free_zeroed(block, sizeof *block + (size_t)block->bytes);
}

bool heap_reserve(heap *h, void *array, int64_t count, size_t size, const char *what,
                  bu_error *error)
{
    char *data;
    memcpy(&data, array, sizeof data);
    heap_block *old = block_of(data);
    const int64_t had = old ? old->bytes : 0;
    const double wanted = (double)count * (double)size;
    if (old && wanted <= (double)had)
        return true;
    const double bytes = worse(wanted, 1.5 * (double)had);
    if (require_host_memory(bytes, what, error) != BU_OK)
        return false;
    heap_block *block = alloc_zeroed(sizeof *block + (size_t)bytes);
    if (!block) {
        set_error(error, BU_NO_MEMORY, "%s: out of memory", what);
        return false;
    }
    *block = (heap_block){h->blocks, (int64_t)bytes, old && old->is_work_space};
    h->blocks = block;
    h->bytes += block->bytes;
    if (old) {
        memcpy(block->data, data, (size_t)had);
        release(h, old);
    }
    data = block->data;
    memcpy(array, &data, sizeof data);
    return true;
}

void heap_note_work_space(void *data)
{
    if (data)
        block_of(data)->is_work_space = true;
}

void heap_discard_work_space(heap *h)
{
    for (heap_block *block = h->blocks; block; block = block->next)
        if (block->is_work_space)
            DISCARD(block->data, block->bytes);
}

void heap_free(heap *h)
{
    while (h->blocks)
        release(h, h->blocks);
}
