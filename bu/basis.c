/* The life of a basis. */
#include "bu/basis.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "bu/schemes/explicit.h"
#include "bu/schemes/parameters.h"
#include "bu/schemes/schemes.h"
#include "bu/schemes/single.h"
#include "bu/trace/writer.h"

/* Past this order the BLAS's int arguments overflow. The inverse would take 32 EB. */
static const int64_t LARGEST_ORDER = 2000000000;

static const double SPARSE_BYTES_A_ROW = 260;

bu_status basis_result(bu_basis *basis, bu_status status)
{
    if (basis->device->error.status == BU_OK)
        return status;
    basis->error = basis->device->error;
    return basis->error.status;
}

uncounted_work basis_begin_uncounted(bu_basis *basis)
{
    bu_device *device = basis->device;
    return (uncounted_work){device, device->ops->make_current(device, BU_OWN_DEVICE),
                            device->counts};
}

void basis_end_uncounted(uncounted_work work)
{
    work.device->ops->make_current(work.device, work.callers_gpu);
    work.device->counts = work.counts;
}

bu_status bu_scheme_accepts(const bu_scheme *scheme, const bu_options *options, bu_error *error)
{
    if (options->precision &&
        choose_name("precision", options->precision, precision_names, BU_PRECISIONS, error) < 0)
        return BU_INVALID;
    if (precision_named(options->precision) == BU_SINGLE && !has_single(scheme))
        return FAIL(error, BU_UNSUPPORTED,
                    "%s has no single precision. The paper's six schemes have, and ele-mod-17, "
                    "col-split, ger, delayed and active",
                    scheme->name);
    if (lists_devices(options->device) && !(scheme->flags & BU_SPANS_DEVICES))
        return FAIL(error, BU_UNSUPPORTED,
                    "%s runs on one device. Only ele-pro, delayed and the tableau span several",
                    scheme->name);
    return BU_OK;
}

double bu_basis_bytes(const bu_scheme *scheme, int64_t m, const bu_options *options)
{
    if (scheme->factors)
        return scheme->factors->bytes(m) + SPARSE_BYTES_A_ROW * (double)m;
    if (precision_named(options->precision) == BU_SINGLE && has_single(scheme))
        return single_bytes(scheme, m, options->delay);
    return scheme->storage ? scheme->storage->bytes(m, options->delay) : explicit_bytes(scheme, m);
}

/* The basis's memory on a device, and the vectors through which the host's pass. */
static bu_status move_to(bu_basis *basis, bu_device *device)
{
    bu_pool staging = {.device = device};
    double *in = bu_pool_vector(&staging, basis->m), *out = bu_pool_vector(&staging, basis->m);
    if (!in || !out) {
        basis->error = staging.error;
        bu_pool_free(&staging);
        return BU_NO_MEMORY;
    }
    bu_pool_free(&basis->staging);
    basis->staging = staging;
    basis->in = in;
    basis->out = out;
    basis->device = basis->held.device = device;
    device->counts = (bu_counts){0};
    return BU_OK;
}

bool basis_open_device(bu_basis *basis)
{
    if (!basis->awaits_device)
        return basis->device->error.status == BU_OK;
    const device_request *asked = &basis->request;
    const bu_options options = {.size = sizeof options,
                                .device = asked->name.text,
                                .threads = asked->threads,
                                .block_size = asked->block_size,
                                .device_cache = asked->cache};
    bu_device *device;
    basis->awaits_device = false;
    if (device_borrow(&options, &device, &basis->host->error) != BU_OK)
        return false;
    const bool is_other = !device->traits.uses_host_memory;
    if (is_other && move_to(basis, device) == BU_OK)
        return true;
    basis->awaits_device = is_other;
    device_give_back(asked, device);
    return !is_other;
}

/* A scheme for the host passes over a cached GPU, as it does over any other. */
static bu_status open_first_device(bu_basis *basis, const bu_scheme *scheme,
                                   const bu_options *options)
{
    bu_error *error = &basis->error;
    basis->request = device_request_of(options);
    if (scheme->flags & BU_HOST_ONLY)
        return bu_device_open(options, &basis->device, error);
    bu_options on_host = *options;
    on_host.device = "cpu";
    if (lists_devices(options->device))
        return bu_device_open(&on_host, &basis->device, error);
    if (!(scheme->flags & BU_OPENS_DEVICE_LATE))
        return device_borrow(options, &basis->device, error);
    TRY(bu_device_find(options->device, error));
    TRY(bu_device_open(&on_host, &basis->host, error));
    basis->device = basis->host;
    basis->awaits_device = strcmp(basis->request.name.text, "cpu") != 0;
    return BU_OK;
}

static bu_status build_on_device(bu_basis *basis, const bu_scheme *scheme,
                                 const bu_options *options)
{
    const int64_t m = basis->m;
    bu_error *error = &basis->error;
    bu_device *device = basis->device;
    if ((scheme->flags & BU_HOST_ONLY) && !device->traits.uses_host_memory)
        return FAIL(error, BU_UNSUPPORTED, "%s runs on the CPU only. Use --device cpu",
                    scheme->name);
    const bool is_sliced = lists_devices(options->device); /* and then asks each device itself */
    const double bytes = is_sliced ? 0 : bu_basis_bytes(scheme, m, options);
    const short_text what = format_short("%s at m = %ld", scheme->name, (long)m);
    TRY(scheme->factors ? require_host_memory(bytes, what.text, error)
                        : bu_device_require(device, bytes, what.text, error));

    basis->scheme = scheme;
    basis->precision = precision_named(options->precision);
    basis->runner = basis->precision == BU_SINGLE ? &scheme_rounding
                    : is_sliced                   ? &scheme_sliced
                                                  : scheme;
    basis->factors = scheme->factors;
    if (!basis->factors)
        basis->storage = basis->runner->storage ? basis->runner->storage : &explicit_storage;
    basis->stats.gpu_share = NAN;
    basis->timer = bu_timer_for(device, options);
    basis->timer.times_solves = basis->timer.times_steps && options->time_solves;
    basis->asked_delay = options->delay;
    basis->asked_block_size = options->block_size;
    TRY(move_to(basis, device));
    TRY((basis->factors ? basis->factors->create : basis->storage->create)(basis, m,
                                                                           &basis->state));
    TRY(basis_load_identity(basis));
    if (basis->runner->setup && !basis->factors)
        TRY(basis->runner->setup(basis->state));
    TRY(bu_synchronize(device));
    memset(basis->counters, 0, sizeof basis->counters);
    if (options->record || options->checks_pivots)
        TRY(sparse_side_create(basis));
    basis->checks_pivots = options->checks_pivots;
    return options->record ? trace_writer_open(options->record, m, &basis->recorder, error) : BU_OK;
}

static bu_status build(bu_basis *basis, const bu_options *options)
{
    const int64_t m = basis->m;
    bu_error *error = &basis->error;
    if (m < 1 || m > LARGEST_ORDER)
        return FAIL(error, BU_INVALID, "m must be from 1 to %ld, not %ld", (long)LARGEST_ORDER,
                    (long)m);
    if (options->delay < 0)
        return FAIL(error, BU_INVALID, "the delay must be positive, not %ld", (long)options->delay);
    const bu_scheme *scheme =
        bu_registry_find(options->registry, options->scheme ? options->scheme : "ele-pro", error);
    if (!scheme)
        return BU_INVALID;
    TRY(bu_read_parameters(scheme, options->parameters, basis->parameters, error));
    TRY(bu_scheme_accepts(scheme, options, error));
    TRY(open_first_device(basis, scheme, options));
    basis->device->counts = (bu_counts){0};
    const uncounted_work work = basis_begin_uncounted(basis);
    basis->options = options;
    const bu_status status = build_on_device(basis, scheme, options);
    basis->options = NULL;
    basis_end_uncounted(work);
    return status;
}

bu_status bu_create(int64_t m, const bu_options *options, bu_basis **result, bu_error *error)
{
    bu_options known = {.size = sizeof known};
    if (!result)
        return FAIL(error, BU_INVALID, "bu_create has nowhere to put the basis");
    *result = NULL;
    if (options && !copy_sized(&known, options))
        return FAIL(error, BU_INVALID, "set bu_options.size to sizeof(bu_options)");
    bu_basis *basis = calloc(1, sizeof *basis);
    if (!basis)
        return OUT_OF_MEMORY(error);
    basis->m = m;
    set_error(&basis->error, BU_OK, "the scheme gave no reason");
    bu_status status = build(basis, &known);
    if (basis->device)
        status = basis_result(basis, status);
    if (status == BU_OK) {
        basis->error = (bu_error){0};
        *result = basis;
        return BU_OK;
    }
    set_error(error, status, "%s", basis->error.message);
    bu_destroy(basis);
    return status;
}

static void destroy_state(bu_basis *basis)
{
    const uncounted_work work = basis_begin_uncounted(basis);
    if (basis->storage)
        basis->storage->destroy(basis->state);
    else if (basis->factors->destroy)
        basis->factors->destroy(basis->state);
    basis_end_uncounted(work);
}

void bu_destroy(bu_basis *basis)
{
    if (!basis)
        return;
    bu_end_recording(basis);
    if (basis->state)
        destroy_state(basis);
    sparse_side_destroy(basis);
    heap_free(&basis->heap);
    bu_pool_free(&basis->held);
    bu_pool_free(&basis->staging);
    if (basis->device != basis->host)
        device_give_back(&basis->request, basis->device);
    if (basis->host)
        basis->host->ops->close(basis->host);
    free(basis->repairs);
    free(basis);
}

bu_status bu_end_recording(bu_basis *basis)
{
    if (!basis)
        return BU_INVALID;
    trace_writer *recorder = basis->recorder;
    basis->recorder = NULL;
    return trace_writer_close(recorder, &basis->error);
}

const bu_error *bu_last_error(const bu_basis *basis)
{
    static const bu_error missing = {BU_INVALID, "the basis is NULL"};
    return basis ? &basis->error : &missing;
}

bu_device *bu_basis_device(bu_basis *basis)
{
    if (!basis)
        return NULL;
    if (!basis_open_device(basis) && basis->awaits_device)
        basis->host->error = basis->error; /* there is no other way to say that memory ran out */
    return basis->device;
}
