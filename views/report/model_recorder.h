// Turns the events of a modelled execution into steps: its memory events, what they do to the caches, and its output.
// Each access of the program gets a step. All that the class library does for one call shares one.
#pragma once

#include <unordered_set>
#include <vector>

#include "jmm/core/output_events.h"
#include "jmm/ending.h"
#include "views/report/recording.h"

namespace jmmvm::views::report {

class ModelRecorder final : public EventListener<jmm::MemoryEvent>,
                            public EventListener<jmm::CacheEvent>,
                            public EventListener<jmm::OutputEvent> {
public:
    explicit ModelRecorder(Recording& recording) : recording_(recording) {}

    void on_event(const jmm::MemoryEvent& event) override;
    void on_event(const jmm::CacheEvent& event) override;
    void on_event(const jmm::OutputEvent& event) override;

    void add_halted_threads(const jmm::Ending& ending);

private:
    Step& open(StepKind kind, const jmm::MemoryEvent& event, std::string subject = {});
    Step* library_call(const jmm::ModelThread& thread, uint32_t event);
    void add_access(StepKind kind, const jmm::MemoryEvent& event);
    void add_lock(const jmm::MemoryEvent& event);
    void add_edge(const jmm::MemoryEvent& event);
    std::optional<Origin> origin_of(const jmm::ActionRecord& record);

    Recording& recording_;
    uint32_t last_event_ = 0;
    bool has_own_step_ = false;                   // The last event has.
    std::vector<Edge> edges_of_next_step_;        // Some come just before their access.
    std::unordered_set<jmm::LineAddress> lines_;  // Those that the program has used since the last collection.
};

}  // namespace jmmvm::views::report
