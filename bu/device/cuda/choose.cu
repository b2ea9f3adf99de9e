/* Pricing and the ratio test, with the search fused into their kernels. Each writes its choice to
 * the host's pinned memory, so neither needs a wait or a copy. */
#include "bu/device/cuda/choose.cuh"

#include "bu/device/cuda/combine.cuh"
#include "bu/device/cuda/join.cuh"

namespace
{

/* The non-zero duals in the order of their rows, in bu_pricing.work: their number, and their terms.
 */
__device__ unsigned listed_count(const bu_pricing &p)
{
    return static_cast<unsigned>(bits_of(p.work[0]));
}

__device__ term listed_term(const bu_pricing &p, int64_t t)
{
    return {p.work[1 + 2 * t], static_cast<unsigned>(bits_of(p.work[2 + 2 * t]))};
}

/* The more negative, the less its key. Under Bland's rule all that may enter are equally good, and
 * so the first wins. */
__device__ candidate offer(const bu_pricing &p, int64_t j, double reduced_cost)
{
    p.reduced[j] = reduced_cost;
    if (!(reduced_cost < -p.tolerance))
        return nothing();
    return {p.takes_first ? 0 : ~bits_of(reduced_cost), static_cast<uint64_t>(j), 0};
}

/* The sum of `own` over the threads up to this one. Its two halves of shared memory take turns. */
__device__ uint64_t running_total(uint64_t own)
{
    double *now = shared_doubles, *next = shared_doubles + blockDim.x;
    for (unsigned reach = 1; reach < blockDim.x; reach *= 2) {
        now[threadIdx.x] = from_bits(own);
        __syncthreads();
        own += threadIdx.x >= reach ? bits_of(now[threadIdx.x - reach]) : 0;
        double *const used = now;
        now = next;
        next = used;
    }
    __syncthreads();
    return own;
}

/* One block lists the non-zero duals, each thread those of a run of rows. It also prices the
 * slacks, and leaves the best in `best_slack`. */
__global__ void __launch_bounds__(MATRIX_BLOCK) list_duals_kernel(bu_pricing p, double *best_slack)
{
    const int64_t m = p.a.rows, run = (m + blockDim.x - 1) / blockDim.x, first = threadIdx.x * run,
                  end = first + run < m ? first + run : m;
    candidate best = nothing();
    uint64_t count = 0;
    for (int64_t start = first; start < end; start += LOADS_IN_FLIGHT) {
        double duals[LOADS_IN_FLIGHT];
        UNROLLED
        for (int t = 0; t < LOADS_IN_FLIGHT; t++)
            duals[t] = start + t < end ? dual_of(p, start + t) : 0;
        UNROLLED
        for (int t = 0; t < LOADS_IN_FLIGHT; t++) {
            count += duals[t] != 0;
            if (start + t < end)
                best = join(best, offer(p, p.a.cols + start + t, duals[t]));
        }
    }
    const uint64_t total = running_total(count);
    double *place = p.work + 1 + 2 * (total - count);
    for (int64_t i = first; count && i < end; i++) {
        const double dual = p.reduced[p.a.cols + i];
        if (dual == 0)
            continue;
        *place++ = dual;
        *place++ = from_bits(static_cast<uint64_t>(i));
    }
    if (threadIdx.x == blockDim.x - 1)
        p.work[0] = from_bits(total);
    best = join_block(best, blockDim.x);
    if (threadIdx.x == 0)
        put(best_slack, 0, best);
}

__device__ void write_column(const bu_pricing &p, int64_t q)
{
    const unsigned m = static_cast<unsigned>(p.a.rows), threads = block_threads();
    NOT_UNROLLED
    for (unsigned first = own_thread(); first < m; first += threads * LOADS_IN_FLIGHT) {
        double entries[LOADS_IN_FLIGHT];
        UNROLLED
        for (unsigned t = 0; t < LOADS_IN_FLIGHT; t++)
            entries[t] = first + t * threads < m ? entry_of(p, first + t * threads, q) : 0;
        UNROLLED
        for (unsigned t = 0; t < LOADS_IN_FLIGHT; t++)
            if (first + t * threads < m)
                p.column[first + t * threads] = entries[t];
    }
}

/* One multiply-add for each entry of A whose dual is listed. */
__global__ void __launch_bounds__(MATRIX_BLOCK, 2)
    price_kernel(bu_pricing p, const double *best_slack, double *partials, unsigned *ticket,
                 bu_choice *choice)
{
    const unsigned n = static_cast<unsigned>(p.a.cols), count = listed_count(p);
    candidate best = nothing();
    NOT_UNROLLED
    for (unsigned first = blockIdx.x * TILE; first < n; first += gridDim.x * TILE) {
        const unsigned j = first + threadIdx.x;
        const double sum =
            combine_tile(p.a, j, count, [=](int64_t t) { return listed_term(p, t); });
        if (threadIdx.y == 0 && j < n)
            best = join(best, offer(p, j, (p.gain[j] + sum) * p.nonbasic[j]));
    }
    if (!join_grid(&best, TILE, partials, ticket))
        return;
    if (own_thread() == 0)
        best = join(best, get(best_slack, 0));
    const auto q =
        static_cast<int64_t>(broadcast(best.key == nothing().key ? UINT64_MAX : best.index));
    if (own_thread() == 0)
        choice->entering = q;
    write_column(p, q);
}

/* Given a row k, it only measures the pivot there. */
__global__ void ratio_kernel(bu_ratio_test t, int64_t k, double *partials, unsigned *ticket,
                             bu_choice *choice)
{
    candidate best = nothing();
    NOT_UNROLLED
    for (int64_t i = thread_x(); i < t.alpha.n; i += int64_t{gridDim.x} * blockDim.x) {
        const uint64_t size = bits_of(t.alpha.data[i]) << 1 >> 1;
        const double ratio = k < 0 ? t.ratios[i] = ratio_of(t, i) : 0;
        best = join(best, {bits_of(ratio), static_cast<uint64_t>(i), size});
    }
    if (!join_grid(&best, blockDim.x, partials, ticket) || own_thread() != 0)
        return;
    const int64_t leaving = k < 0 ? static_cast<int64_t>(best.index) : k;
    choice->leaving = leaving;
    choice->step = k < 0 ? from_bits(best.key) : t.ratios ? t.ratios[k] : 0;
    choice->size = {t.alpha.data[leaving], from_bits(best.largest)};
}

void price(bu_device *device, const bu_pricing *pricing)
{
    auto *gpu = static_cast<cuda_device *>(device);
    if (pricing->search == BU_THRUST) {
        price_by_thrust(gpu, *pricing);
        return;
    }
    double *best_slack = gpu->partials + size_t{MOST_JOINED_BLOCKS} * CANDIDATE_WORDS;
    const int64_t threads =
        min64(round_up(blocks_for(pricing->a.rows, LOADS_IN_FLIGHT), WARP), MATRIX_BLOCK);
    launch(device, "listing the duals", list_duals_kernel,
           with_room_to_join(over_vector(threads, threads)), *pricing, best_slack);
    launch(device, "pricing", price_kernel,
           with_room_to_join(over_tiles(pricing->a, MOST_JOINED_BLOCKS)), *pricing, best_slack,
           gpu->partials, gpu->ticket, gpu->choice);
}

void launch_ratios(bu_device *device, const bu_ratio_test &test, int64_t k)
{
    const auto *gpu = static_cast<cuda_device *>(device);
    const int64_t threads = min64(test.alpha.n, int64_t{MOST_JOINED_BLOCKS} * VECTOR_BLOCK),
                  block = min64(round_up(max64(threads, 1), WARP), VECTOR_BLOCK);
    launch(device, "the ratio test", ratio_kernel, with_room_to_join(over_vector(threads, block)),
           test, k, gpu->partials, gpu->ticket, gpu->choice);
}

void test_ratios(bu_device *device, const bu_ratio_test *test)
{
    auto *gpu = static_cast<cuda_device *>(device);
    launch_ratios(gpu, *test, test->search == BU_THRUST ? leaving_by_thrust(gpu, *test) : -1);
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
