// One execution as a table: a column for each thread, and time running downwards. It keeps to what the threads did to
// each other.
#pragma once

#include <string>
#include <vector>

#include "jmm/core/exception_events.h"
#include "jmm/ending.h"
#include "jmm/explore/schedule_events.h"
#include "views/common/source_lines.h"
#include "views/memory/loop_folder.h"

namespace jmmvm::views {

class Interleaving final : public EventListener<jmm::MemoryEvent>,
                           public EventListener<jmm::UncaughtException>,
                           public EventListener<jmm::ScheduleEvent>,
                           public EventListener<jmm::LastResortTimeout> {
public:
    // Subscribes, so it must be made before the VM boots, and last as long as that.
    explicit Interleaving(const SourceLookup& sources);

    void on_event(const jmm::MemoryEvent& event) override;
    void on_event(const jmm::UncaughtException& event) override;
    void on_event(const jmm::ScheduleEvent& event) override;
    void on_event(const jmm::LastResortTimeout& event) override;

    // Once, when the execution ends.
    std::string text(const jmm::Ending& ending);

private:
    // What one thread did at one source line. It has a passage or a note.
    struct Entry {
        const jmm::ModelThread* thread;
        ProgramPlace place;
        Passage passage;
        std::string note;
    };
    struct Row {
        const jmm::ModelThread* thread;
        ProgramPlace place;
        std::vector<std::string> details;
    };

    void collect_passages();
    void add_halted_threads(const jmm::Ending& ending, const std::string& note);
    std::vector<Row> rows() const;
    std::string cell_text(const Row& row);

    SourceLines source_lines_;
    LoopFolder folder_{LoopFolder::Turns::kKept};
    std::vector<Entry> entries_;
    std::string before_timeout_;  // Why the last timeout before the first exception expired.
    bool has_thrown_ = false;
    bool has_second_thread_ = false;
    const jmm::ModelThread* last_thread_ = nullptr;  // Of the last step, as is the next.
    CodeLocation last_line_{};
};

}  // namespace jmmvm::views
