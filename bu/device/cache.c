#include "bu/device/cache.h"

#include <stdlib.h>
#include <string.h>

struct bu_device_cache {
    bu_device *idle;
    device_request opened_for;
};

bu_device_cache *bu_device_cache_create(void)
{
    return calloc(1, sizeof(bu_device_cache));
}

static void close_idle(bu_device_cache *cache)
{
    if (cache && cache->idle) {
        cache->idle->ops->close(cache->idle);
        cache->idle = NULL;
    }
}

void bu_device_cache_destroy(bu_device_cache *cache)
{
    close_idle(cache);
    free(cache);
}

const bu_device *bu_cached_device(const bu_device_cache *cache)
{
    return cache ? cache->idle : NULL;
}

device_request device_request_of(const bu_options *options)
{
    return (device_request){format_short("%s", options->device ? options->device : "auto"),
                            options->threads, options->block_size, options->device_cache};
}

bu_status device_borrow(const bu_options *options, bu_device **device, bu_error *error)
{
    const device_request wanted = device_request_of(options);
    bu_device_cache *cache = wanted.cache;
    if (!cache || !cache->idle || strcmp(cache->opened_for.name.text, wanted.name.text) != 0 ||
        cache->opened_for.threads != wanted.threads ||
        cache->opened_for.block_size != wanted.block_size)
        return bu_device_open(options, device, error);
    *device = cache->idle;
    cache->idle = NULL;
    return BU_OK;
}

/* What a scheme has chosen by trial is no choice for the next one. */
void device_give_back(const device_request *request, bu_device *device)
{
    if (!request->cache || !device->traits.is_accelerator || bu_synchronize(device) != BU_OK) {
        device->ops->close(device);
        return;
    }
    close_idle(request->cache);
    device->block_size =
        request->block_size ? request->block_size : device->traits.usual_block_size;
    device->copy_way = 0;
    *request->cache = (bu_device_cache){device, *request};
}
