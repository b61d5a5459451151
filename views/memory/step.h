// The digest of a memory event, which the text traces, the interleaving table and the report all start from: where in
// the program it happened, and the names of its variable and values. A digest outlives the objects that it is about.
#pragma once

#include <cstdint>
#include <string>

#include "jmm/events.h"
#include "runtime/frames/backtrace.h"

namespace jmmvm::views {

// A place as the program's author sees it.
struct ProgramPlace {
    CodeLocation line{};             // In the program's own code. None if the thread is running none of that.
    const Method* callee = nullptr;  // The library method that it has called, if it is inside one.
};

// The program's own code, less that of a test framework.
bool is_users(const Method& method);

// Whether the innermost code of the thread that is not the JDK's is a test framework's.
bool is_in_test_framework(const JavaThread& thread);

ProgramPlace place_of(const jmm::ActionRecord& record);

struct Step {
    jmm::MemoryEvent event;  // Less its object and its variable, which a collection may move.
    ProgramPlace place;
    uint64_t callers = 0;  // A hash. Only a loop comes back to one place with the same callers.

    std::string subject;  // The variable, monitor, object or class.
    std::string value;
    std::string other_value;  // Of a stale read or an update.
    std::string arguments{};  // Of the library call that it stands for, in an interleaving.
    bool is_loaded = false;   // A read that the thread's working copy could not answer. For --trace=actions.

    bool is(jmm::MemoryAction action) const { return event.action == action; }
    bool is_racy() const { return !event.races_with.epoch.is_initial(); }
};

// Whether the access is stale or part of a data race.
bool has_gone_wrong(const jmm::MemoryEvent& event);

// Whether it explains something about the program: its own actions, every happens-before edge, and what goes wrong
// inside the collections that it shares.
bool concerns_program(const jmm::MemoryEvent& event);

// The rest are for a listener, while the event is delivered.
bool is_test_frameworks(const jmm::MemoryEvent& event);
ProgramPlace place_of(const JavaThread& thread);
ProgramPlace place_of(const jmm::MemoryEvent& event);
Step step_of(const jmm::MemoryEvent& event);

}  // namespace jmmvm::views
