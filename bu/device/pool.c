#include "bu/device/pool.h"

#include <stdlib.h>

struct bu_pool_block {
    struct bu_pool_block *next;
    void *data;
    int64_t bytes;
};

void *bu_pool_take(bu_pool *pool, int64_t rows, int64_t cols, double bytes)
{
    bu_device *device = pool->device;
    short_text what = format_short("a matrix of %ld by %ld", (long)rows, (long)cols);
    if (bu_device_require(device, bytes, what.text, &pool->error) != BU_OK)
        return NULL;
    struct bu_pool_block *block = malloc(sizeof *block);
    void *data = NULL;
    if (block && device->ops->reserve(device, max64(rows, cols)))
        data = device->ops->alloc(device, (size_t)bytes);
    if (!data) {
        free(block);
        set_error(&pool->error, BU_NO_MEMORY, "%s could not allocate %s for %s", device->name,
                  format_bytes(bytes).text, what.text);
        return NULL;
    }
    *block = (struct bu_pool_block){pool->blocks, data, (int64_t)bytes};
    pool->blocks = block;
    pool->bytes += block->bytes;
    pool->peak = max64(pool->peak, pool->bytes);
    return data;
}

bu_matrix bu_pool_mirror(bu_pool *pool, bu_matrix host)
{
    bu_matrix mirror = host;
    if (pool->device->traits.uses_host_memory)
        return mirror;
    mirror.data =
        bu_pool_take(pool, host.rows, host.cols,
                     (double)sizeof(double) * (double)max64(host.rows, 1) * (double)host.ld);
    if (mirror.data && host.rows > 0)
        bu_upload(pool->device, mirror.data, host.data, (host.rows - 1) * host.ld + host.cols);
    return mirror;
}

void bu_pool_release(bu_pool *pool, const void *data)
{
    for (struct bu_pool_block **link = &pool->blocks; *link; link = &(*link)->next) {
        struct bu_pool_block *block = *link;
        if (block->data != data)
            continue;
        *link = block->next;
        pool->bytes -= block->bytes;
        pool->device->ops->release(pool->device, block->data);
        free(block);
        return;
    }
}

void bu_pool_free(bu_pool *pool)
{
    while (pool->blocks)
        bu_pool_release(pool, pool->blocks->data);
}
