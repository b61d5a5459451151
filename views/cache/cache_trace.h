// --trace=cache. A step takes a line, then one for its bus messages and one for each cache line that changes state:
//
//   [t1] read Main.flag = true at Main.java:12: miss
//       bus: Read from t1; Writeback from main; Read Response from main
//       line 0x7000c0: main M -> S, t1 S* -> I -> S
#pragma once

#include <cstdio>
#include <map>
#include <string>
#include <unordered_map>
#include <vector>

#include "jmm/cache/cache_events.h"
#include "runtime/events/class_filter.h"

namespace jmmvm::views {

class CacheTrace final : public EventListener<jmm::CacheEvent> {
public:
    CacheTrace(std::FILE* output, ClassFilter filter) : output_(output), filter_(std::move(filter)) {}

    void on_event(const jmm::CacheEvent& event) override;

    // Tells of the steps that are still folded.
    void finish();

private:
    struct Repeats {
        const jmm::ModelThread* thread = nullptr;
        std::unordered_map<uint64_t, uint32_t> shown;  // By the step's place in the code and its kind.
        uint64_t folded_steps = 0;
        uint64_t folded_messages = 0;
    };

    bool is_wanted(const jmm::CacheEvent& event);
    static bool is_repeat(const jmm::CacheEvent& event, Repeats& repeats);
    std::string introduce(const jmm::CacheEvent& event);
    std::string details(const jmm::CacheEvent& event) const;
    void print_folded(Repeats& repeats);
    void print(const std::string& text);

    std::FILE* output_;
    ClassFilter filter_;
    bool has_printed_ = false;
    std::map<uint32_t, Repeats> repeats_;  // By the thread's number.
    // The lines that the reader has been told of, and for which objects.
    std::unordered_map<jmm::LineAddress, std::vector<const Object*>> known_lines_;
};

}  // namespace jmmvm::views
