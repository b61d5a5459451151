// Lines are held back until it is known whether they repeat. They go out before anything else that is printed to the
// same place, unless they are only more rounds of a loop.
#include "views/memory/memory_views.h"

#include <fmt/format.h>

#include <algorithm>

#include "jmm/core/execution.h"
#include "jmm/core/model_thread.h"
#include "jmm/core/output_events.h"
#include "runtime/events/class_filter.h"
#include "runtime/events/lock_site.h"
#include "runtime/launcher.h"
#include "views/common/table.h"
#include "views/common/trace_output.h"
#include "views/memory/step_words.h"
#include "views/memory/working_memory.h"

namespace jmmvm::views {
namespace {

class MemoryTrace final : public EventListener<jmm::MemoryEvent>,
                          public EventListener<jmm::OutputEvent>,
                          public LockListener {
public:
    explicit MemoryTrace(const VmOptions& vm, const ModelTraces& traces)
        : output_(trace_output(vm)),
          filter_(vm.trace_filter),
          is_filtered_(!vm.trace_filter.empty()),
          shows_memory_(traces.memory),
          shows_actions_(traces.actions) {}

    void on_event(const jmm::MemoryEvent& event) override {
        const bool is_loaded = shows_actions_ && working_memories_.follow(event);
        if (!is_shown(event)) return;
        Step step = step_of(event);
        step.is_loaded = is_loaded;
        folder_.add(std::move(step));
        if (folder_.is_full()) print_held_lines();
    }

    void on_event(const jmm::OutputEvent& /*event*/) override {
        if (folder_.has_new_shapes()) print_held_lines();
    }

    void on_event(const LockEvent& event) override {
        if (folder_.has_new_shapes() && site_of(event).is_programs) print_held_lines();
    }

    void print_held_lines() {
        std::string text;
        for (const Passage& passage : folder_.take_passages()) {
            if (shows_memory_) text += line_of(passage, full_text);
            // Beside the other trace, it need not repeat the edges and the locks.
            if (shows_actions_ && (!shows_memory_ || has_access(passage))) text += line_of(passage, actions_text);
        }
        std::fwrite(text.data(), 1, text.size(), output_);
        std::fflush(output_);
    }

private:
    bool is_shown(const jmm::MemoryEvent& event) {
        using enum ClassFilter::Verdict;
        const ClassFilter::Verdict verdict =
            event.object != nullptr ? filter_.verdict_on(event.object) : kShowIfUsedByProgram;
        const bool is_join = event.action == jmm::MemoryAction::kEdge && event.rule == jmm::EdgeRule::kJoin;
        if (verdict == kShow && is_filtered_) return true;
        // JUnit makes thousands of accesses of its own. Only its threads and timeouts bear on the test.
        const bool bears_on_test =
            event.action == jmm::MemoryAction::kStart || event.action == jmm::MemoryAction::kTimeout;
        if (!bears_on_test && is_test_frameworks(event)) return false;
        return verdict == kShow || ((verdict == kShowIfUsedByProgram || is_join) && concerns_program(event));
    }

    static bool has_access(const Passage& passage) {
        return std::ranges::any_of(passage, [](const Repeat& repeat) { return !repeat.first.value.empty(); });
    }

    static std::string line_of(const Passage& passage, std::string (*text_of)(const Repeat&)) {
        const std::string text = passage_text(passage, text_of, "; ");
        if (text.empty()) return {};
        const Step& step = passage.front().first;
        const std::string place = step.is(jmm::MemoryAction::kEnd) ? "" : place_text(step.place);
        return printable(
            fmt::format("[{}] {}{}{}\n", step.event.thread->name(), place, place.empty() ? "" : ": ", text));
    }

    std::FILE* output_;
    ClassFilter filter_;
    bool is_filtered_;
    bool shows_memory_;
    bool shows_actions_;
    WorkingMemories working_memories_;
    LoopFolder folder_{LoopFolder::Turns::kFolded};
};

MemoryTrace* trace = nullptr;  // Never destroyed: daemon threads may run until the process ends.

}  // namespace

void attach_memory_views(const VmOptions& vm, const ModelTraces& traces) {
    if (!traces.memory && !traces.actions) return;
    trace = new MemoryTrace(vm, traces);
    jmm::execution.memory_events.subscribe(*trace);
    if (vm.trace_file.empty()) jmm::execution.output_events.subscribe(*trace);
    if (vm.locks.trace) lock_events.subscribe(*trace);  // The last to subscribe is the first to hear.
    at_vm_exit(finish_memory_views);
}

void finish_memory_views() {
    if (trace != nullptr) trace->print_held_lines();
}

}  // namespace jmmvm::views
