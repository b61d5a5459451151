// Counts each line's invalidations, and tells true sharing from false by what they lead to.
//
// A core that has lost a line misses when it next wants it. The miss is true sharing if, before it loses the line
// again, the core uses a variable that another has written since its last such miss. Otherwise it fetched nothing that
// it needed, and the miss is false sharing.
#pragma once

#include <cstdint>
#include <map>
#include <string>
#include <unordered_map>
#include <vector>

#include "jmm/cache/cache_events.h"
#include "runtime/events/class_filter.h"

namespace jmmvm::jmm {

struct SharingCounts {
    uint64_t invalidations = 0;
    uint64_t true_misses = 0;
    uint64_t false_misses = 0;

    SharingCounts& operator+=(const SharingCounts& other);
};

struct SharedVariable {
    enum class Kind : uint8_t { kField, kStaticField, kElement, kMarkWord };
    struct User {
        const ModelThread* thread;
        std::string name;  // At the time: the main thread gets another when it shuts the VM down.
    };
    static constexpr size_t kMostThreads = 4;  // Of each list. A full one may have left some out.

    std::string name;
    Kind kind;
    uint32_t object;  // Its shadow's serial.
    uint32_t size;
    bool is_shown = false;  // By --trace-filter.
    uint64_t uses = 0;
    std::vector<User> writers;
    std::vector<User> readers;
};

struct SharedLine {
    // The offsets in the line of a variable that a core wanted, and of the one for whose sake it had lost the line.
    using Collision = std::pair<uint8_t, uint8_t>;

    LineAddress address = 0;  // Where the variables last were.
    SharingCounts counts;
    bool is_programs = false;                     // Its own code used the line, or --trace-filter names a class in it.
    std::map<uint8_t, SharedVariable> variables;  // Those used since the first invalidation, by offset.
    std::map<Collision, uint64_t> collisions;     // The false misses.
};

struct Sharing {
    std::vector<SharedLine> lines;  // The most invalidated first.
    SharingCounts forgotten;        // Of quiet lines that were dropped to bound the memory.
};

class SharingStatistics final : public EventListener<CacheEvent> {
public:
    explicit SharingStatistics(ClassFilter filter) : filter_(std::move(filter)) {}

    void on_event(const CacheEvent& event) override;

    Sharing take_results();

private:
    // A core that has lost the line at least once.
    struct Sharer {
        enum class Phase : uint8_t { kLost, kMissed, kSettled };

        const ModelThread* thread;
        Phase phase = Phase::kLost;
        uint64_t news = 0;  // A bit for each byte that others have written since its last true miss.
        SharedLine::Collision collision{};
    };
    struct LiveLine {
        SharedLine line;
        std::vector<Sharer> sharers;
    };

    void count_invalidations(const CacheEvent& event);
    void count_use(LiveLine& live, const CacheEvent& event);
    void note_variable(SharedLine& line, const CacheEvent& event, bool is_write);
    static void settle(SharedLine& line, Sharer& sharer);
    void close_lines();
    void close(LiveLine& live);
    void forget_quiet_lines();

    ClassFilter filter_;
    std::unordered_map<LineAddress, LiveLine> live_;
    // From before a collection, by the identities of their variables. Those that meet again add to the same line.
    std::map<std::vector<std::string>, SharedLine> closed_;
    SharingCounts forgotten_;
};

}  // namespace jmmvm::jmm
