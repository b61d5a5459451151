// The VM's state for one thread. These are reused but never freed, so waking one that has just ended does no harm.
#pragma once

#include <array>
#include <atomic>
#include <cstddef>
#include <cstdint>

#include "runtime/frames/frame.h"
#include "runtime/locks/lock_record.h"
#include "runtime/threads/parker.h"
#include "vm/heap/tlab.h"
#include "vm/objects/slot.h"
#include "vm/support/bytes.h"

namespace jmmvm::inline runtime {

class JniEnvironment;
class Monitor;

// See Rooted.
struct RootLink {
    Object* object;
    RootLink* older;
};

// For ThreadMXBean.
struct ContentionCounts {
    int64_t times_blocked = 0;
    int64_t times_waited = 0;
    int64_t nanos_blocked = 0;
    int64_t nanos_waited = 0;
};

// The room beyond the limits of the frames and of the lock records. A call writes its frame's header and arguments
// there before it checks the limit, and deoptimisation, which cannot fail, puts whole frames there.
inline constexpr size_t kJavaStackSlack = 32 * 1024;

struct alignas(kCacheLineSize) JavaThread {
    // No frame may end at or above this. It is stack_limit, or 0 while another thread wants this one to stop, so that
    // the one comparison in a call is both the overflow check and the safepoint poll.
    std::atomic<uintptr_t> frame_limit = 0;
    // The same for compiled frames, which lie on the native stack: native_stack_limit, or the highest address.
    std::atomic<uintptr_t> compiled_frame_limit = UINTPTR_MAX;
    Frame* top_frame = nullptr;  // Up to date whenever C++ runs.
    Tlab tlab;
    LockStack locks;
    // Stands for this thread in biased mark words. No other thread ever gets it, so none inherits a dead one's biases.
    uint64_t bias_token = 0;
    Object* thread_object = nullptr;      // The java.lang.Thread. A root; null in the VM's own service threads.
    Object* pending_exception = nullptr;  // A root.
    RootLink* newest_root = nullptr;

    std::byte* stack_base = nullptr;
    uintptr_t stack_limit = 0;                   // See kJavaStackSlack.
    uintptr_t native_stack_limit = UINTPTR_MAX;  // C++ calls into Java only while its stack pointer is above this.
    size_t stack_size = 0;

    void (*body)(JavaThread&) = nullptr;  // What it runs, unless it attached itself.
    uint32_t serial = 0;                  // 1 for the main thread, and counting up.
    uint32_t os_thread_id = 0;
    bool is_daemon = false;
    bool is_making_out_of_memory_error = false;
    uint32_t hash_state = 0;  // Of the generator of identity hashes; 0 before its first use.
    uint32_t jni_monitor_count = 0;
    JniEnvironment* jni = nullptr;      // Made on the first native call.
    Object* async_exception = nullptr;  // From Thread.stop, until the next poll. A root.
    ContentionCounts contention;
    int64_t heap_bytes_taken = 0;  // What it has allocated, and the rest of its TLAB.

    int32_t deoptimization_countdown = 0;  // For -XX:+DeoptimizeALot.
    // Where compiled code puts the arguments that have no register. The callee takes them before any safepoint.
    std::array<Slot, 256> arguments;

    // What other threads write is kept off the lines above.
    alignas(kCacheLineSize) std::atomic<uint32_t> safepoint_state = 0;  // See safepoint.cpp.
    std::atomic<uint32_t> is_suspended = 0;                             // By Thread.suspend.
    std::atomic<Monitor*> entering_monitor = nullptr;
    std::atomic<Monitor*> waiting_monitor = nullptr;
    Parker park_permit;  // Unsafe.park's.
    Parker wakeup;       // For monitors and Thread.sleep. An interrupt unparks both.
};

// Whether the thread has promised not to touch the heap. See safepoint.h.
bool is_safe(const JavaThread& thread);

}  // namespace jmmvm::inline runtime
