// What every thread is doing at one moment: its stack, the locks that it holds and the one that it wants. The thread
// dump and ThreadMXBean are views of it.
#pragma once

#include <cstddef>
#include <cstdint>
#include <span>
#include <string>
#include <vector>

#include "runtime/frames/backtrace.h"
#include "runtime/threads/thread_object.h"
#include "runtime/values/handles.h"

namespace jmmvm::inline runtime {

enum class LockWait : uint8_t {
    kNone,
    kEntering,    // Blocked in monitorenter.
    kWaiting,     // In Object.wait.
    kReentering,  // Woken in Object.wait, and blocked until it has the lock again.
    kParked,      // In LockSupport.park, with a blocker.
};

struct HeldMonitor {
    Handle<> object;
    int32_t stack_depth;  // The index in `stack` of the frame that locked it; -1 for JNI and the VM.
    // If the compiler has eliminated the lock, there is no object, only the name of the class that it would have had.
    std::string eliminated_class;

    bool is_eliminated() const { return !eliminated_class.empty(); }
};

struct ThreadState {
    Handle<> thread_object;
    int64_t id = 0;
    std::string name;
    ThreadStatus status = ThreadStatus::kRunnable;
    bool is_daemon = false;
    uint32_t os_thread_id = 0;
    ContentionCounts contention;
    std::vector<CodeLocation> stack;  // Innermost first.

    LockWait wait = LockWait::kNone;
    Handle<> awaited;                            // The monitor's object or the park blocker; null with kNone.
    const ThreadState* awaited_owner = nullptr;  // Who holds that monitor or ownable synchronizer, if anyone.

    std::vector<HeldMonitor> monitors;    // One for each entry, innermost first; not the one given up in wait.
    std::vector<Handle<>> synchronizers;  // Ownable ones, such as a ReentrantLock's. Only with `find_synchronizers`.
};

struct SnapshotOptions {
    size_t max_stack_depth = SIZE_MAX;
    bool find_synchronizers = false;    // Walks the whole heap.
    bool with_virtual_threads = false;  // ThreadMXBean leaves them out.
    Handle<> only = {};                 // A Thread, or null for all.
    FrameFilter is_shown = is_in_thread_dumps;
};

// Each thread of a cycle wants what the next one holds.
using DeadlockCycle = std::vector<const ThreadState*>;

// Its handles stay valid for as long as it lives, so its user may allocate and call Java.
class ThreadSnapshot {
public:
    // Stops the world for as long as it takes to read the threads.
    explicit ThreadSnapshot(JavaThread& thread, SnapshotOptions options = {});
    ThreadSnapshot(const ThreadSnapshot&) = delete;
    ThreadSnapshot& operator=(const ThreadSnapshot&) = delete;
    ~ThreadSnapshot();

    std::span<const ThreadState> threads() const { return threads_; }  // Those with a Thread object, oldest first.
    const ThreadState* find(int64_t id) const;

    // Among monitors alone, or ownable synchronizers too.
    std::vector<DeadlockCycle> deadlocks(bool with_synchronizers) const;

private:
    class Reader;

    std::vector<ThreadState> threads_;
    std::vector<Object**> roots_;
};

// Every thread with its stack and locks, and any deadlock.
std::string describe_all_threads(JavaThread& thread);
void print_thread_dump(JavaThread& thread);  // On stdout, for SIGQUIT.

}  // namespace jmmvm::inline runtime
