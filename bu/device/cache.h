/* A basis's hold on its device, which may come from a bu_device_cache and go back there. */
#ifndef BU_DEVICE_CACHE_H
#define BU_DEVICE_CACHE_H

#include "bu/device/table.h"

/* What is asked of a device. It has a copy of the name, and so may outlast the options. */
typedef struct device_request {
    short_text name;
    int64_t threads, block_size;
    bu_device_cache *cache; /* or NULL */
} device_request;

device_request device_request_of(const bu_options *options);

/* bu_device_open, unless the cache holds a GPU that was opened for the same request. */
bu_status device_borrow(const bu_options *options, bu_device **device, bu_error *error);

/* Closes the device, unless it is a sound GPU and there is a cache. */
void device_give_back(const device_request *request, bu_device *device);

#endif
