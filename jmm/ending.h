// How a modelled execution ended, and if it could not go on, why not.
#pragma once

#include <array>
#include <cstdint>
#include <functional>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "runtime/frames/backtrace.h"

namespace jmmvm::jmm {

enum class Status : uint8_t {
    kOk,
    kException,  // Uncaught, in any thread.
    kDeadlock,
    kStuck,      // In a loop that may never see a write.
    kAbandoned,  // By a search, which has no more use for it.
    kTimeLimit,  // A run that was still going on.
};

constexpr std::string_view name_of(Status status) {
    constexpr std::array<std::string_view, 6> kNames = {"ok",    "exception", "deadlock",
                                                        "stuck", "abandoned", "time-limit"};
    return kNames[static_cast<size_t>(status)];
}

// A write that a loop is waiting for, and need never see.
struct UnseenWrite {
    std::string thread;
    std::string value;
    CodeLocation where;
};

struct LoopCondition {
    std::string variable;
    std::string value;
    CodeLocation where;
    bool is_array_element = false;
    std::optional<UnseenWrite> unseen;
    bool is_jdks = false;  // A field that the user cannot declare otherwise.
};

// The call of the JDK's that a thread waits in.
struct LibraryWait {
    std::string call{};          // "CountDownLatch.await"
    std::string running_pool{};  // The pool whose termination it awaits, if nobody has shut that down.
};

struct HaltedThread {
    enum class Reason : uint8_t {
        kLoops,
        kEntersMonitor,
        kWaits,
        kJoins,
        kParks,
        kAwaitsInitialization,
        kWantsWriteLock,  // Of a read-write lock.
        kWantsReadLock,
        kAwaitsTask,  // A pool's idle worker.
        kAwaitsTimerTask,
        kEnds,  // A thread's last act is to lock its own Thread object, and wake those that join it.
        // Only when the time limit ends a run:
        kRuns,
        kSleeps,  // Or waits for something with a timeout.
        kAwaitsOutside,
    };

    std::string name;
    Reason reason = Reason::kLoops;
    CodeLocation where{};
    std::string object;                     // The monitor, thread, blocker or class, if known.
    std::string holder;                     // The thread that has it, or that is joined.
    std::vector<LoopCondition> conditions;  // Of a loop, or the stale read of a thread that runs.
    LibraryWait wait{};                     // Of a loop, the one that keeps timing out.
    bool has_holder_ended = false;          // Without giving up its explicit lock.
    std::string queueing_pool{};            // The pool in whose queue the task that it waits for still is.
    std::string starved_pool{};             // Its own, if that has tasks in its queue and no worker free for them.
    std::vector<std::string> readers{};     // The threads that hold the read lock, if it wants the write lock.
};

struct Ending {
    Status status = Status::kOk;
    int exit_status = 0;                     // The program's own, if it got that far.
    std::optional<std::string> exception{};  // The first: "java.lang.Error: why, in thread t1".
    // Tells one failure from another: the exception's class and the program's instruction, or where the threads hang.
    std::string site{};
    std::optional<Status> hang{};        // The deadlock or stuck loop that followed it.
    std::vector<HaltedThread> halted{};  // All that are left, if none can go on.
    std::vector<size_t> cycle{};         // Indices into `halted`: each waits for the next.
};

// Told how the execution ended, just before the process does. It returns the status to exit with.
using EndingHandler = std::function<int(const Ending&)>;

}  // namespace jmmvm::jmm
