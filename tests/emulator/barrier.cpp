/* __syncthreads, by fibers. A fiber runs one thread after another, until one of them waits at a
 * barrier; then the next fiber takes over. So a kernel with no barrier needs only one. */
#include <deque>
#include <memory>
#include <sanitizer/common_interface_defs.h>
#include <ucontext.h>

#include "tests/emulator/state.hpp"

namespace emulation
{
namespace
{

constexpr size_t STACK_BYTES = 64 << 10;

struct fiber {
    void *resume[5]; /* for __builtin_setjmp */
    ucontext_t start;
    bool started;
    const void *stack;
    size_t stack_bytes;
    std::unique_ptr<char[]> owned;
    unsigned thread;
    int barrier; /* the source line at which it waits, or 0 */
};

std::deque<fiber> fibers;
fiber scheduler, *running = &scheduler;

struct {
    unsigned next, count, finished;
    const std::function<void(unsigned)> *select;
    const std::function<void()> *thread;
} block;

void arrive()
{
#ifdef __SANITIZE_ADDRESS__
    const bool from_scheduler = running != &scheduler;
    __sanitizer_finish_switch_fiber(nullptr, from_scheduler ? &scheduler.stack : nullptr,
                                    from_scheduler ? &scheduler.stack_bytes : nullptr);
#endif
}

/* swapcontext would do, but for a system call at every switch. */
__attribute__((noinline, no_sanitize("address"))) void jump(fiber *to)
{
    running = to;
#ifdef __SANITIZE_ADDRESS__
    __sanitizer_start_switch_fiber(nullptr, to->stack, to->stack_bytes);
#endif
    if (to == &scheduler || to->started)
        __builtin_longjmp(to->resume, 1);
    to->started = true;
    setcontext(&to->start);
}

__attribute__((noinline, no_sanitize("address"))) void switch_to(fiber *to)
{
    if (__builtin_setjmp(running->resume) == 0)
        jump(to);
    arrive();
}

void serve()
{
    arrive();
    for (;;) {
        for (; block.next < block.count; block.finished++) {
            (*block.select)(running->thread = block.next++);
            (*block.thread)();
        }
        switch_to(&scheduler);
    }
}

fiber *fiber_at(size_t index)
{
    if (index < fibers.size())
        return &fibers[index];
    fiber &fresh = fibers.emplace_back();
    fresh.owned.reset(
        new char[STACK_BYTES]); /* NOLINT(modernize-make-unique): that would touch it all */
    getcontext(&fresh.start);
    fresh.stack = fresh.start.uc_stack.ss_sp = fresh.owned.get();
    fresh.stack_bytes = fresh.start.uc_stack.ss_size = STACK_BYTES;
    makecontext(&fresh.start, serve, 0);
    return &fresh;
}

} // namespace

void run_block(unsigned count, const std::function<void(unsigned)> &select,
               const std::function<void()> &thread)
{
    block = {0, count, 0, &select, &thread};
    size_t used = 0;
    while (block.next < count)
        switch_to(fiber_at(used++));
    bool divergent = false;
    while (block.finished < count) {
        for (size_t i = 0; i < used; i++)
            divergent |= block.finished > 0 || fibers[i].barrier != fibers[0].barrier;
        for (size_t i = 0; i < used; i++) {
            if (!fibers[i].barrier)
                continue;
            select(fibers[i].thread);
            switch_to(&fibers[i]);
        }
    }
    if (divergent)
        throw fault{"only some threads of a block reached a barrier"};
}

} // namespace emulation

void __syncthreads(int line) /* NOLINT(bugprone-reserved-identifier) */
{
    using namespace emulation;
    running->barrier = line;
    switch_to(&scheduler);
    running->barrier = 0;
}
