#include "bu/device/cache.h"

#include <stdlib.h>
#include <string.h>

/* At most one for each GPU, the latest last. */
struct bu_device_cache {
    int count;
    struct idle_device {
        bu_device *device;
        device_request opened_for;
    } idle[BU_MOST_DEVICES];
};

bu_device_cache *bu_device_cache_create(void)
{
    return calloc(1, sizeof(bu_device_cache));
}

static bu_device *take_out(bu_device_cache *cache, int at)
{
    bu_device *device = cache->idle[at].device;
    memmove(cache->idle + at, cache->idle + at + 1,
            (size_t)(--cache->count - at) * sizeof *cache->idle);
    return device;
}

static void close_idle(bu_device_cache *cache, int at)
{
    bu_device *device = take_out(cache, at);
    device->ops->close(device);
}

void bu_device_cache_destroy(bu_device_cache *cache)
{
    while (cache && cache->count)
        close_idle(cache, 0);
    free(cache);
}

const bu_device *bu_cached_device(const bu_device_cache *cache)
{
    return cache && cache->count ? cache->idle[cache->count - 1].device : NULL;
}

device_request device_request_of(const bu_options *options)
{
    return (device_request){format_short("%s", options->device ? options->device : "auto"),
                            options->threads, options->block_size, options->device_cache};
}

bu_status device_borrow(const bu_options *options, bu_device **device, bu_error *error)
{
    const device_request wanted = device_request_of(options);
    for (int i = 0; wanted.cache && i < wanted.cache->count; i++) {
        const device_request *had = &wanted.cache->idle[i].opened_for;
        if (strcmp(had->name.text, wanted.name.text) == 0 && had->threads == wanted.threads &&
            had->block_size == wanted.block_size) {
            *device = take_out(wanted.cache, i);
            return BU_OK;
        }
    }
    return bu_device_open(options, device, error);
}

/* What a scheme has chosen by trial is no choice for the next one. */
void device_give_back(const device_request *request, bu_device *device)
{
    bu_device_cache *cache = request->cache;
    if (!cache || !device->traits.is_accelerator || bu_synchronize(device) != BU_OK) {
        device->ops->close(device);
        return;
    }
    for (int i = cache->count - 1; i >= 0; i--)
        if (strcmp(cache->idle[i].device->name, device->name) == 0 || i == BU_MOST_DEVICES - 1)
            close_idle(cache, i);
    device->block_size =
        request->block_size ? request->block_size : device->traits.usual_block_size;
    device->copy_way = 0;
    cache->idle[cache->count++] = (struct idle_device){device, *request};
}
