/* The first minimum among the threads of a grid, by trees, within one kernel. The block that
 * finishes last joins the others' results. All comparisons are of integers, which a GeForce makes
 * many times faster than those of doubles. */
#ifndef BU_DEVICE_CUDA_JOIN_CUH
#define BU_DEVICE_CUDA_JOIN_CUH

#include "bu/device/cuda/cuda.cuh"

/* The least key, with the least index among equal keys; and beside it a maximum. */
struct candidate {
    uint64_t key, index, largest;
};
constexpr unsigned CANDIDATE_WORDS = sizeof(candidate) / sizeof(double);

__device__ inline candidate nothing()
{
    return {UINT64_MAX, 0, 0};
}

/* Doubles that are not negative have the order of their bits, with every NaN above infinity. */
__device__ inline uint64_t bits_of(double value)
{
    return static_cast<uint64_t>(__double_as_longlong(value));
}

__device__ inline double from_bits(uint64_t bits)
{
    return __longlong_as_double(static_cast<long long>(bits));
}

__device__ inline candidate join(candidate a, candidate b)
{
    candidate best = b.key < a.key || (b.key == a.key && b.index < a.index) ? b : a;
    best.largest = a.largest > b.largest ? a.largest : b.largest;
    return best;
}

__device__ inline void put(volatile double *list, unsigned at, candidate c)
{
    list += size_t{at} * CANDIDATE_WORDS;
    list[0] = from_bits(c.key);
    list[1] = from_bits(c.index);
    list[2] = from_bits(c.largest);
}

__device__ inline candidate get(const volatile double *list, unsigned at)
{
    list += size_t{at} * CANDIDATE_WORDS;
    return {bits_of(list[0]), bits_of(list[1]), bits_of(list[2])};
}

/* Thread 0 gets the result of the first `count` threads. All threads of the block must call it. */
__device__ inline candidate join_block(candidate own, unsigned count)
{
    const unsigned thread = own_thread();
    NOT_UNROLLED
    while (count > 1) {
        const unsigned kept = (count + 1) / 2;
        if (thread >= kept && thread < count)
            put(shared_doubles, thread, own);
        __syncthreads();
        if (thread + kept < count)
            own = join(own, get(shared_doubles, thread + kept));
        count = kept;
    }
    return own;
}

/* Gives thread 0's value to the whole block, through a place that join_block does not use. */
__device__ inline uint64_t broadcast(uint64_t value)
{
    if (own_thread() == 0)
        shared_doubles[0] = from_bits(value);
    __syncthreads();
    value = bits_of(shared_doubles[0]);
    __syncthreads();
    return value;
}

/* Joins the first `count` threads of each block. True in the block that finishes last, whose thread
 * 0 then has the result of the whole grid. The ticket wraps round to zero for the next kernel. */
__device__ inline bool join_grid(candidate *own, unsigned count, double *partials, unsigned *ticket)
{
    *own = join_block(*own, count);
    bool is_last = false;
    if (own_thread() == 0) {
        put(partials, blockIdx.x, *own);
        __threadfence();
        is_last = atomicInc(ticket, gridDim.x - 1) == gridDim.x - 1;
        __threadfence();
    }
    if (!broadcast(is_last))
        return false;
    NOT_UNROLLED
    for (unsigned block = own_thread(); block < gridDim.x; block += block_threads())
        *own = join(*own, get(partials, block));
    *own = join_block(*own, gridDim.x < block_threads() ? gridDim.x : block_threads());
    return true;
}

inline launch_shape with_room_to_join(launch_shape shape)
{
    shape.shared_bytes = sizeof(candidate) * shape.block.x * shape.block.y;
    return shape;
}

#endif
