#include "views/memory/working_memory.h"

#include <fmt/format.h>

#include "views/memory/step_words.h"

namespace jmmvm::views {
namespace {

using enum jmm::MemoryAction;

std::string use_text(const Repeat& repeat) {
    const Step& read = repeat.last;
    std::string text = fmt::format("{} {}", read.is_loaded ? "read, load, use" : "use", assignment_text(repeat));
    if (read.event.freshness == jmm::Freshness::kStale) {
        return fmt::format("{}, a STALE {}: another thread has assigned {}", text,
                           read.is_loaded ? "value" : "working copy", read.other_value);
    }
    return read.event.mode == AccessMode::kVolatile ? text + " (volatile: loaded for every use)" : text;
}

std::string assign_text(const Repeat& repeat) {
    const jmm::MemoryEvent& write = repeat.first.event;
    if (write.is_buffered) return fmt::format("assign {}, in the working copy only", assignment_text(repeat));
    return fmt::format("assign, store, write {}{}", assignment_text(repeat),
                       write.mode == AccessMode::kVolatile ? " (volatile: stored at once)" : "");
}

}  // namespace

bool WorkingMemories::follow(const jmm::MemoryEvent& event) {
    if (event.action == kEnd) {
        memories_.erase(event.thread);
        return false;
    }
    Memory& memory = memories_[event.thread];
    const uint32_t now = event.record.event;
    if (event.action == kLock || event.action == kEdge) memory.last_acquire = now;
    if (event.action != kRead && event.action != kWrite && event.action != kUpdate) return false;

    if (memory.copies.size() == kMostCopies) memory.copies.clear();
    const uint32_t write = event.action == kRead ? event.source.event : now;
    const auto [entry, is_new] = memory.copies.try_emplace(jmm::place_of(event.variable).key());
    Copy& copy = entry->second;
    // A collection changes the bits of a reference.
    const bool has_value =
        !is_new && copy.write == write && (copy.value == event.value || event.variable.is_reference());
    // The textbook's lock discards all working copies. Today's rules are weaker, and a stale copy shows that.
    const bool is_discarded = copy.made < memory.last_acquire && event.freshness == jmm::Freshness::kNewest;
    if (has_value && !is_discarded && event.mode == AccessMode::kPlain) return false;
    copy = {event.value, write, now};
    return event.action == kRead && event.freshness != jmm::Freshness::kForwarded;
}

std::string actions_text(const Repeat& repeat) {
    switch (repeat.first.event.action) {
        case kRead: return use_text(repeat);
        case kWrite: return assign_text(repeat);
        case kUpdate:
            return fmt::format("read, load, use, assign, store, write {} (atomically)", assignment_text(repeat));
        case kDrain: return "store, write " + assignment_text(repeat);
        case kLock:
        case kUnlock:
        case kWait: return brief_text(repeat);
        case kEdge:
        case kStart:
        case kEnd:
        case kBarrier: return fmt::format("({})", full_text(repeat));
        default: return {};
    }
}

}  // namespace jmmvm::views
