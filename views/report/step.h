// One row of a report's lanes. It holds names and texts only, so it outlives the objects that it is about.
// page/types.js describes the same fields as the page gets them.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "jmm/cache/cache_events.h"
#include "runtime/frames/backtrace.h"
#include "vm/objects/mark_word.h"

namespace jmmvm::views::report {

using Lane = uint32_t;  // A thread's column.

enum class StepKind : uint8_t {
    kRead,
    kWrite,
    kUpdate,
    kDrain,
    kBarrier,
    kFreeze,
    kLock,
    kUnlock,
    kWait,
    kNotify,
    kHeader,  // Anything else that happens to a lock or a mark word.
    kStart,
    kEnd,
    kInitialized,
    kLearn,   // A happens-before edge that belongs to no access, as after a join.
    kCall,    // All that the class library does for one call of the program.
    kQueue,   // A core works off its invalidate queue.
    kHalt,    // Where the thread stands when no thread can go on.
    kRepeat,  // Stands for `count` rounds of the `period` steps before it.
    kCut,     // Stands for `count` steps that were not kept.
};

// An earlier memory event.
struct Origin {
    Lane lane;
    uint32_t event;
};

struct Edge {
    Origin release;
    jmm::EdgeRule rule;
    std::string through;  // The monitor or variable, if there is one.
};

struct Header {
    std::string object;
    MarkWord before;
    MarkWord after;
    std::string owner;  // Of the bias, afterwards.
    std::string explanation;
};

struct LineState {
    Lane lane;
    jmm::LineAddress line;
    jmm::LineState state;
};

struct CacheEffect {
    std::optional<jmm::CacheAction> action;  // Of the step's own access, to `variable` in `line`.
    std::string variable;
    jmm::LineAddress line = 0;
    std::vector<jmm::Message> messages;
    std::vector<LineState> states;    // Afterwards.
    bool follows_collection = false;  // Objects have moved, and all earlier lines are gone.
};

struct Step {
    StepKind kind = StepKind::kCall;
    Lane lane = 0;
    uint32_t event = 0;  // Its first memory event, or 0 if it has none.
    CodeLocation place{};
    std::string subject{};  // The variable, monitor, thread, class or library method.

    AccessMode mode = AccessMode::kPlain;
    std::string value{};
    std::string other_value{};  // See MemoryEvent.
    jmm::Freshness freshness = jmm::Freshness::kNewest;
    bool is_private = false;  // See MemoryEvent.
    bool is_buffered = false;
    bool is_failed_update = false;
    std::optional<Origin> source{};      // The write that was read or drained.
    std::optional<Origin> early_read{};  // Of a write, a read that has seen it already.
    std::optional<Origin> races_with{};
    std::vector<Edge> edges{};
    std::optional<std::vector<std::string>> buffer{};  // The thread's store buffer, oldest first, if it has changed.

    std::optional<Header> header{};
    CacheEffect cache{};
    std::string printed{};

    uint64_t count = 0;
    uint32_t period = 0;
};

}  // namespace jmmvm::views::report
