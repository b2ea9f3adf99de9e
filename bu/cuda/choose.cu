/* Pricing and the ratio test. Each is one kernel: the block that finishes last joins the others'
 * results, and writes the choice to the host's pinned memory. So neither needs a wait or a copy. */
#include <cmath>

#include "bu/cuda/combine.cuh"

namespace
{

/* The first minimum, and beside it a maximum. An index below 2^53 is exact as a double. */
struct candidate {
    double value, index, largest;
};
constexpr int PARTS = sizeof(candidate) / sizeof(double);

__device__ candidate nothing()
{
    return {HUGE_VAL, 0, 0};
}

__device__ candidate join(candidate a, candidate b)
{
    candidate best = b.value < a.value || (b.value == a.value && b.index < a.index) ? b : a;
    best.largest = a.largest > b.largest ? a.largest : b.largest;
    return best;
}

__device__ unsigned own_thread()
{
    return threadIdx.y * blockDim.x + threadIdx.x;
}
__device__ unsigned block_threads()
{
    return blockDim.x * blockDim.y;
}

__device__ void put(volatile double *list, unsigned at, candidate c)
{
    list += static_cast<size_t>(at) * PARTS;
    list[0] = c.value;
    list[1] = c.index;
    list[2] = c.largest;
}

__device__ candidate get(const volatile double *list, unsigned at)
{
    list += static_cast<size_t>(at) * PARTS;
    return {list[0], list[1], list[2]};
}

/* Every thread gets the result. */
__device__ candidate join_block(candidate own)
{
    const unsigned thread = own_thread(), threads = block_threads();
    put(shared_doubles, thread, own);
    __syncthreads();
    for (unsigned other = thread + WARP; thread < WARP && other < threads; other += WARP)
        own = join(own, get(shared_doubles, other));
    if (thread < WARP)
        put(shared_doubles, thread, own);
    __syncthreads();
    own = nothing();
    for (unsigned other = 0; other < WARP && other < threads; other++)
        own = join(own, get(shared_doubles, other));
    __syncthreads();
    return own;
}

/* True in the block that finishes last, whose threads then have the result of the whole grid. The
 * ticket wraps round to zero for the next kernel. */
__device__ bool join_grid(candidate *own, double *partials, unsigned *ticket)
{
    *own = join_block(*own);
    if (own_thread() == 0) {
        put(partials, blockIdx.x, *own);
        __threadfence();
        shared_doubles[0] = atomicInc(ticket, gridDim.x - 1) == gridDim.x - 1 ? 1 : 0;
        __threadfence();
    }
    __syncthreads();
    const bool is_last = shared_doubles[0] != 0;
    __syncthreads();
    if (!is_last)
        return false;
    for (unsigned block = own_thread(); block < gridDim.x; block += block_threads())
        *own = join(*own, get(partials, block));
    *own = join_block(*own);
    return true;
}

/* Under Bland's rule all that may enter are equally good, and so the first wins. */
__device__ candidate offer(const bu_pricing &p, int64_t j, double reduced_cost)
{
    p.reduced[j] = reduced_cost;
    if (!(reduced_cost < -p.tolerance))
        return nothing();
    return {p.takes_first ? 0 : reduced_cost, static_cast<double>(j), 0};
}

__device__ void write_column(const bu_pricing &p, int64_t q)
{
    const int64_t m = p.a.rows, n = p.a.cols, threads = block_threads();
    for (int64_t first = own_thread(); first < m; first += threads * LOADS_IN_FLIGHT) {
        double entries[LOADS_IN_FLIGHT];
        UNROLLED
        for (int t = 0; t < LOADS_IN_FLIGHT; t++) {
            const int64_t i = first + t * threads;
            entries[t] = q >= 0 && q < n && i < m ? p.a.data[i * p.a.ld + q] : n + i == q ? 1 : 0;
        }
        UNROLLED
        for (int t = 0; t < LOADS_IN_FLIGHT; t++)
            if (first + t * threads < m)
                p.column[first + t * threads] = entries[t];
    }
}

__global__ void __launch_bounds__(MATRIX_BLOCK)
    price_kernel(bu_pricing p, double *partials, unsigned *ticket, bu_choice *choice)
{
    const int64_t m = p.a.rows, n = p.a.cols, blocks = gridDim.x;
    const auto dual = [=](int64_t i) { return p.y[i] * p.nonbasic[n + i]; };
    candidate best = nothing();
    for (int64_t tile = blockIdx.x; tile * TILE < n; tile += blocks) {
        const int64_t j = tile * TILE + threadIdx.x;
        const double sum = combine_tile(p.a, j, dual);
        if (threadIdx.y == 0 && j < n)
            best = join(best, offer(p, j, (p.gain[j] + sum) * p.nonbasic[j]));
    }
    for (int64_t i = int64_t{blockIdx.x} * block_threads() + own_thread(); i < m;
         i += blocks * block_threads())
        best = join(best, offer(p, n + i, dual(i)));
    if (!join_grid(&best, partials, ticket))
        return;
    const int64_t q = best.value < HUGE_VAL ? static_cast<int64_t>(best.index) : -1;
    if (own_thread() == 0)
        choice->entering = q;
    write_column(p, q);
}

/* With no x, it only measures the pivot in row k. */
__global__ void ratio_kernel(bu_ratio_test t, int64_t k, double *partials, unsigned *ticket,
                             bu_choice *choice)
{
    candidate best = nothing();
    for (int64_t i = thread_x(); i < t.alpha.n; i += int64_t{gridDim.x} * blockDim.x) {
        const double alpha = t.alpha.data[i], x = t.x ? t.x[i] : 0,
                     ratio = alpha > t.tolerance ? (x > 0 ? x : 0) / alpha : HUGE_VAL;
        if (t.x)
            t.ratios[i] = ratio;
        best = join(
            best, {ratio, static_cast<double>(i), fabs(alpha) < HUGE_VAL ? fabs(alpha) : HUGE_VAL});
    }
    if (!join_grid(&best, partials, ticket) || own_thread() != 0)
        return;
    choice->leaving = t.x ? static_cast<int64_t>(best.index) : k;
    choice->step = best.value;
    choice->size = {t.alpha.data[t.x ? static_cast<int64_t>(best.index) : k], best.largest};
}

launch_shape with_room_to_join(launch_shape shape)
{
    shape.shared_bytes = sizeof(candidate) * shape.block.x * shape.block.y;
    return shape;
}

void price(bu_device *device, const bu_pricing *pricing)
{
    const auto *gpu = static_cast<cuda_device *>(device);
    launch(device, "pricing", price_kernel,
           with_room_to_join(over_tiles(pricing->a, MOST_JOINED_BLOCKS)), *pricing, gpu->partials,
           gpu->ticket, gpu->choice);
}

void launch_ratios(bu_device *device, const bu_ratio_test &test, int64_t k)
{
    const auto *gpu = static_cast<cuda_device *>(device);
    const int64_t threads = min64(test.alpha.n, int64_t{MOST_JOINED_BLOCKS} * VECTOR_BLOCK);
    launch(device, "the ratio test", ratio_kernel, with_room_to_join(over_vector(threads)), test, k,
           gpu->partials, gpu->ticket, gpu->choice);
}

void test_ratios(bu_device *device, const bu_ratio_test *test)
{
    launch_ratios(device, *test, 0);
}

/* After a failure there is no entering variable, and never a stale one. */
bu_choice read_choice(bu_device *device)
{
    device->ops->synchronize(device);
    bu_choice none = {};
    none.entering = -1;
    return device->error.status == BU_OK ? *static_cast<cuda_device *>(device)->choice : none;
}

bu_pivot_size pivot_size(bu_device *device, bu_vector alpha, int64_t k)
{
    bu_ratio_test test = {};
    test.alpha = alpha;
    launch_ratios(device, test, k);
    return read_choice(device).size;
}

} // namespace

void add_choices(bu_device_ops *ops)
{
    ops->price = price;
    ops->test_ratios = test_ratios;
    ops->read_choice = read_choice;
    ops->pivot_size = pivot_size;
}
