// A Java stack is one mapping, whose pages cost memory only once they are used:
//
//   [ frames ->          | slack ][ lock records ->     | slack ]
//   stack_base   stack_limit       locks.base   locks.limit
#include "runtime/threads/thread_pool.h"

#include <sys/mman.h>

#include <memory>
#include <vector>

#include "runtime/threads/mutex.h"
#include "vm/objects/mark_word.h"

namespace jmmvm::inline runtime {
namespace {

constexpr size_t kMostIdleStacks = 16;

Mutex pool_mutex;
std::vector<JavaThread*> idle_threads;  // Some still have their stacks.
size_t idle_stacks = 0;
uint32_t last_serial = 0;

// A lock record is no bigger than the smallest frame, so recursion through a lock usually runs out of frames first.
constexpr size_t mapping_size(size_t stack_size) { return 2 * (stack_size + kJavaStackSlack); }

std::byte* map_stack(size_t stack_size) {
    void* memory = mmap(nullptr, mapping_size(stack_size), PROT_READ | PROT_WRITE,
                        MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE | MAP_STACK, -1, 0);
    if (memory == MAP_FAILED) return nullptr;
    madvise(memory, mapping_size(stack_size), MADV_NOHUGEPAGE);
    return static_cast<std::byte*>(memory);
}

void unmap_stack(JavaThread& thread) {
    if (thread.stack_base != nullptr) munmap(thread.stack_base, mapping_size(thread.stack_size));
    thread.stack_base = nullptr;
}

void reset(JavaThread& thread, std::byte* stack, size_t stack_size, uint32_t serial) {
    std::construct_at(&thread);
    thread.serial = serial;
    thread.bias_token = uint64_t{serial} << MarkWord::kOwnerShift;
    thread.stack_base = stack;
    thread.stack_size = stack_size;
    thread.stack_limit = reinterpret_cast<uintptr_t>(stack + stack_size);
    thread.frame_limit = thread.stack_limit;
    auto* sentinel = reinterpret_cast<LockRecord*>(stack + stack_size + kJavaStackSlack);
    thread.locks = {.top = sentinel + 1, .limit = sentinel + stack_size / sizeof(LockRecord), .base = sentinel + 1};
}

}  // namespace

JavaThread* acquire_java_thread(size_t stack_size) {
    stack_size = align_up(stack_size, kPageSize);
    const MutexGuard guard(pool_mutex);
    if (idle_threads.empty()) idle_threads.push_back(new JavaThread);
    JavaThread& thread = *idle_threads.back();
    if (thread.stack_base != nullptr) --idle_stacks;
    if (thread.stack_size != stack_size) unmap_stack(thread);
    std::byte* stack = thread.stack_base != nullptr ? thread.stack_base : map_stack(stack_size);
    if (stack == nullptr) return nullptr;
    idle_threads.pop_back();
    reset(thread, stack, stack_size, ++last_serial);
    return &thread;
}

void release_java_thread(JavaThread& thread) {
    const MutexGuard guard(pool_mutex);
    if (idle_stacks < kMostIdleStacks) {
        ++idle_stacks;
    } else {
        unmap_stack(thread);
    }
    idle_threads.push_back(&thread);
}

}  // namespace jmmvm::inline runtime
