// What the compiler tells of its work. -XX:+PrintCompilation, --trace=compiler, listings and the report are views of
// it.
#pragma once

#include <optional>
#include <span>
#include <string>
#include <vector>

#include "jit/code/trap.h"
#include "runtime/frames/backtrace.h"

namespace jmmvm::jit {

// A bytecode in a compiled method: its own place first, then the calls through which it was inlined.
using InlinedLocation = std::vector<CodeLocation>;

// One decision.
struct Remark {
    enum class Kind : uint8_t {
        kInlined,
        kNotInlined,
        kHoisted,
        kReadKept,
        kLockEliminated,
        kLockKept,
        kLocksCoarsened,
        kBarrierRemoved,
        kAllocationRemoved,
    };

    Kind kind;
    InlinedLocation where;
    std::string subject;  // The callee, the variable or the class.
    std::string reason;
    InlinedLocation other;  // The loop of a read, or the operation that makes a lock or a barrier needless.
};

// Something to say in a listing, before the machine instruction at an address.
struct CodeNote {
    enum class Kind : uint8_t { kSource, kLabel, kComment, kCallee, kRarePaths };

    Kind kind;
    uint32_t address;
    std::string text;
    InlinedLocation source;  // What the following instructions come from.
};

struct GraphDump {
    std::string_view pass;
    std::string text;
};

struct CompilationEvent {
    uint32_t id = 0;
    Method* method = nullptr;
    std::optional<uint32_t> osr_bci;  // The loop at which an interpreted call moves into this code.
    std::string failure;              // If there is one, the method stays interpreted.
    std::span<const uint8_t> code;    // Where it runs.
    int64_t nanos = 0;

    // As far as the observer has asked for them.
    std::vector<Remark> remarks;
    std::vector<CodeNote> notes;
    std::vector<GraphDump> graphs;
};

// A compiled method is no longer called.
struct InvalidationEvent {
    uint32_t id;
    Method* method;
    std::optional<uint32_t> osr_bci;
    std::string reason;
    InlinedLocation where;  // Empty if no one place is the cause.
};

// A thread has spun for a second on a hoisted value that memory no longer holds, or its watch has seen a write.
struct StaleLoopEvent {
    std::string thread_name;
    InlinedLocation loop;
    InlinedLocation read;
    const Field* field;  // Null for an array element.
    std::string hoisted_value;
    std::string current_value;
    bool is_ended;        // False under --stale-loops=hang.
    bool has_other_exit;  // The loop may end without the write.
    bool is_overwritten;  // Memory has already gone on from `current_value`.
};

// Any running thread may call it, but only one at a time. It must reach no safepoint.
class CompilerObserver {
public:
    struct Details {
        bool remarks = false;
        bool notes = false;
        bool graphs = false;
        bool preview = false;
    };

    CompilerObserver() = default;
    CompilerObserver(const CompilerObserver&) = delete;
    CompilerObserver& operator=(const CompilerObserver&) = delete;
    virtual ~CompilerObserver() = default;

    virtual Details wanted_details(const Method& /*method*/) { return {}; }
    virtual void compiled(const CompilationEvent& /*event*/) {}
    virtual void invalidated(const InvalidationEvent& /*event*/) {}
    virtual void found_stale_loop(const StaleLoopEvent& /*event*/) {}
    // While locks are watched, compiled code keeps every lock and calls the runtime for each. A preview is the same
    // method compiled once more as if they were not. It follows the real code, if that has locks, and never runs.
    virtual void previewed(const CompilationEvent& /*event*/) {}
};

// Before the VM boots. The observer must last as long as the process.
void add_compiler_observer(CompilerObserver& observer);

// For jit/ itself. The calling thread is running.
CompilerObserver::Details wanted_details(const Method& method);
void publish(const CompilationEvent& event);
void publish_preview(const CompilationEvent& event);
void publish(const InvalidationEvent& event);
void publish(const StaleLoopEvent& event);

}  // namespace jmmvm::jit
