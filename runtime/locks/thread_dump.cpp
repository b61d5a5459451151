// The thread dump. It keeps HotSpot's wording, which people and their tools already know how to read.
#include <fmt/format.h>

#include <cstdio>

#include "runtime/frames/stack_walk.h"
#include "runtime/jdk/members.h"
#include "runtime/locks/thread_snapshot.h"
#include "runtime/threads/safepoint.h"
#include "runtime/threads/thread_object.h"

namespace jmmvm::inline runtime {
namespace {

struct StatusWords {
    std::string_view activity;
    std::string_view state;
};

StatusWords words_for(ThreadStatus status) {
    switch (status) {
        case ThreadStatus::kNew: return {"new", "NEW"};
        case ThreadStatus::kRunnable: return {"runnable", "RUNNABLE"};
        case ThreadStatus::kSleeping: return {"waiting on condition", "TIMED_WAITING (sleeping)"};
        case ThreadStatus::kWaiting: return {"in Object.wait()", "WAITING (on object monitor)"};
        case ThreadStatus::kTimedWaiting: return {"in Object.wait()", "TIMED_WAITING (on object monitor)"};
        case ThreadStatus::kParked: return {"waiting on condition", "WAITING (parking)"};
        case ThreadStatus::kTimedParked: return {"waiting on condition", "TIMED_WAITING (parking)"};
        case ThreadStatus::kBlocked: return {"waiting for monitor entry", "BLOCKED (on object monitor)"};
        case ThreadStatus::kTerminated: return {"terminated", "TERMINATED"};
    }
    return {"unknown", "UNKNOWN"};
}

std::string_view words_for(LockWait wait) {
    switch (wait) {
        case LockWait::kNone: break;
        case LockWait::kEntering: return "waiting to lock";
        case LockWait::kWaiting: return "waiting on";
        case LockWait::kReentering: return "waiting to re-lock in wait()";
        case LockWait::kParked: return "parking to wait for";
    }
    return {};
}

std::string describe_object(Handle<> object) {
    std::string type = object->klass().external_name();
    if (object->klass().kind == ClassKind::kMirror) type += " for " + class_of_mirror(object.get()).external_name();
    return fmt::format("<{:#018x}> (a {})", reinterpret_cast<uintptr_t>(object.get()), type);
}

std::string describe_awaited(const ThreadState& thread) {
    std::string text = fmt::format("{} {}", words_for(thread.wait), describe_object(thread.awaited));
    if (thread.awaited_owner != nullptr) text += fmt::format(", which is held by \"{}\"", thread.awaited_owner->name);
    return text;
}

std::string describe_held(const HeldMonitor& monitor) {
    return monitor.is_eliminated()
               ? fmt::format("eliminated <owner is scalar replaced> (a {})", monitor.eliminated_class)
               : "locked " + describe_object(monitor.object);
}

std::string describe_stack(const ThreadState& thread) {
    std::string text;
    const auto add_monitors_at = [&](int32_t depth) {
        for (const HeldMonitor& monitor : thread.monitors) {
            if (monitor.stack_depth == depth) text += fmt::format("\t- {}\n", describe_held(monitor));
        }
    };
    for (int32_t depth = 0; const CodeLocation& location : thread.stack) {
        text += fmt::format("\tat {}\n", describe_location(*location.method, location.bci));
        if (depth == 0 && thread.wait != LockWait::kNone) text += fmt::format("\t- {}\n", describe_awaited(thread));
        add_monitors_at(depth++);
    }
    add_monitors_at(-1);
    return text;
}

std::string describe_thread(const ThreadState& thread) {
    const StatusWords words = words_for(thread.status);
    std::string text = fmt::format("\"{}\" #{}{} prio={} nid={:#x} {}\n   java.lang.Thread.State: {}\n{}\n",
                                   thread.name, thread.id, thread.is_daemon ? " daemon" : "",
                                   jdk::kThreadPriority.get(thread_fields(thread.thread_object.get())),
                                   thread.os_thread_id, words.activity, words.state, describe_stack(thread));
    if (thread.synchronizers.empty()) return text;
    text += "   Locked ownable synchronizers:\n";
    for (const Handle<> synchronizer : thread.synchronizers) {
        text += fmt::format("\t- {}\n", describe_object(synchronizer));
    }
    return text + "\n";
}

std::string describe_deadlock(const DeadlockCycle& cycle) {
    std::string text = "Found one Java-level deadlock:\n=============================\n";
    for (const ThreadState* thread : cycle) {
        text += fmt::format("\"{}\":\n  {}\n", thread->name, describe_awaited(*thread));
    }
    text += "\nJava stack information for the threads listed above:\n";
    text += "===================================================\n";
    for (const ThreadState* thread : cycle) text += fmt::format("\"{}\":\n{}", thread->name, describe_stack(*thread));
    return text + "\n";
}

// Reaches no safepoint, so an address means the same object throughout.
std::string describe_snapshot(const ThreadSnapshot& snapshot) {
    std::string text = "Full thread dump jmmvm:\n\n";
    for (const ThreadState& thread : snapshot.threads()) text += describe_thread(thread);
    const std::vector<DeadlockCycle> cycles = snapshot.deadlocks(/*with_synchronizers=*/true);
    for (const DeadlockCycle& cycle : cycles) text += describe_deadlock(cycle);
    if (!cycles.empty()) text += fmt::format("Found {} deadlock{}.\n\n", cycles.size(), cycles.size() == 1 ? "" : "s");
    return text;
}

}  // namespace

std::string describe_all_threads(JavaThread& thread) {
    return describe_snapshot(ThreadSnapshot(thread, {.find_synchronizers = true, .with_virtual_threads = true}));
}

void print_thread_dump(JavaThread& thread) {
    const std::string text = describe_all_threads(thread);
    const SafeRegion safe(thread);  // The reader of a pipe may be slow.
    std::fwrite(text.data(), 1, text.size(), stdout);
    std::fflush(stdout);
}

}  // namespace jmmvm::inline runtime
