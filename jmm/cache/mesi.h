// The MESI protocol on a snooping bus, with one private cache for each thread. It knows lines, not what they hold.
//
// Invariant: a line that one core holds Modified or Exclusive is Invalid or Stale in every other. A Stale copy has been
// given up as far as the bus knows, so it answers no message, and its core must drop it before it sends one.
#pragma once

#include <cstddef>
#include <deque>
#include <list>
#include <optional>
#include <unordered_map>
#include <vector>

#include "jmm/cache/cache_events.h"

namespace jmmvm::jmm {

class Mesi {
public:
    using CoreId = const ModelThread*;

    static constexpr size_t kLinesPerCache = 4096;
    static constexpr size_t kLongestQueue = 256;

    LineState state_of(CoreId core, LineAddress line);

    // Gets a copy that is up to date. Returns whether the core had one.
    bool share(CoreId core, LineAddress line);
    // Makes the core's copy Modified, and the only one that is up to date.
    void own(CoreId core, LineAddress line);
    // Gives the core a Stale copy, as if it had fetched the line before the last write.
    void prefetch(CoreId core, LineAddress line);

    // Returns how many invalidations there were.
    size_t apply_queue(CoreId core);
    // Drops the least recently used line if the cache is over full, and returns it.
    std::optional<LineAddress> evict(CoreId core);
    void stop(CoreId core);
    void forget_all();

    // ---- What Stale copies hold. Where they say nothing, it is what memory holds. ----
    void about_to_replace(uintptr_t address, Bits old_value);
    std::optional<Bits> stale_value(CoreId core, uintptr_t address);
    void set_stale_value(CoreId core, uintptr_t address, Bits value);

    bool has_invalidate_queues = false;

    // What has happened since the caller last cleared them.
    std::vector<BusMessage> messages;
    std::vector<LineChange> changes;

private:
    struct OldValue {
        uintptr_t address;
        Bits value;
    };
    struct Copy {
        CoreId core;
        LineState state = LineState::kInvalid;
        std::list<LineAddress>::iterator use;
        std::vector<OldValue> old_values;
    };
    struct Core {
        std::list<LineAddress> lines;  // The least recently used first.
        std::deque<LineAddress> invalidate_queue;
    };

    Copy* find(CoreId core, LineAddress line);
    Copy* use_current_copy(CoreId core, LineAddress line);
    void add(CoreId core, LineAddress line, LineState state);
    void change(Copy& copy, LineAddress line, LineState state);
    void drop(CoreId core, LineAddress line);
    void write_back_and_drop(CoreId core, LineAddress line);
    void invalidate(CoreId core, LineAddress line);
    std::vector<CoreId> holders_of(LineAddress line, CoreId except);
    CoreId owner_of(LineAddress line);

    std::unordered_map<LineAddress, std::vector<Copy>> copies_;  // None is Invalid.
    std::unordered_map<CoreId, Core> cores_;
};

constexpr LineAddress line_of(uintptr_t address) { return address & ~(kLineSize - 1); }

}  // namespace jmmvm::jmm
