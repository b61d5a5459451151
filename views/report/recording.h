// The steps of one execution while they are being gathered. The newest step stays open, because the events that belong
// to it, such as its happens-before edges and its bus messages, arrive one by one.
#pragma once

#include <optional>
#include <set>
#include <string>
#include <unordered_map>
#include <vector>

#include "views/report/step_log.h"
#include "vm/forward.h"

namespace jmmvm::views {}

namespace jmmvm::views::report {

struct Trace {
    std::vector<std::string> threads;  // By lane.
    std::vector<Step> steps;
    std::string output;  // Standard output and standard error, as a terminal shows them.
    bool is_output_cut = false;
    std::set<std::string> racy_locations;
};

class Recording {
public:
    explicit Recording(size_t step_limit) : log_(step_limit) {}

    Lane lane_of(const JavaThread& thread);
    Lane lane_of(const jmm::ModelThread& thread);
    std::optional<Lane> lane_named(const std::string& name) const;

    // Closes the open step.
    Step& open(Step step);
    // Null before the first.
    Step* newest() { return newest_ ? &*newest_ : nullptr; }
    // Null unless it is that thread's, and of that kind.
    Step* newest(Lane lane, StepKind kind);

    void add_output(std::string_view bytes);
    void add_race(std::string location) { trace_.racy_locations.insert(std::move(location)); }

    Trace finish();

private:
    StepLog log_;
    std::optional<Step> newest_;
    Trace trace_;
    std::unordered_map<uint64_t, Lane> lanes_by_bias_token_;
    std::unordered_map<const jmm::ModelThread*, Lane> lanes_by_model_thread_;  // These outlive their JavaThreads.
    std::optional<Lane> last_named_;
};

}  // namespace jmmvm::views::report
