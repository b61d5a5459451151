#include "jmm/core/execution.h"

#include <algorithm>

#include "jmm/events.h"
#include "jmm/memory/history.h"
#include "jmm/scheduling/schedule.h"
#include "runtime/threads/thread_object.h"

namespace jmmvm::jmm {
namespace {

// JLS 17.4.5: of two racing writes neither hides the other, so even a read after both may see either.
bool has_choice_of_writes(const ModelThread& thread) {
    if (execution.options.model != Model::kJmm || execution.options.reads != Reads::kAny) return false;
    const VectorClock no_guarantee;
    return execution.shadows.any_cell([&](const Cell& cell) {
        return cell.has_writes() && std::ranges::any_of(cell.details->writes, [&](const Write& write) {
                   return write.value != cell.value && !ReaderView{thread.clock, no_guarantee}.hides(write);
               });
    });
}

}  // namespace

std::string ModelThread::name() const {
    // The main thread's fiber goes on as DestroyJavaVM, but what it has done was done by main.
    const bool is_alive = java != nullptr && java->thread_object != nullptr && !has_ended && final_name_.empty();
    return is_alive ? thread_name(*java) : final_name_;
}

void begin_multithreaded_phase() {
    if (!execution.is_single_threaded) return;
    execution.is_single_threaded = false;
    execution.is_tracking = true;
    execution.schedule->second_thread_starts();
}

void try_ending_multithreaded_phase(bool is_state_dead) {
    ModelThread& thread = *execution.running;
    if (execution.is_single_threaded || !thread.is_modelled()) return;
    if (!execution.clock_slots.have_all_ended_before(thread)) return;
    if (!is_state_dead && has_choice_of_writes(thread)) return;
    drain_all(thread);
    thread.unfenced_reads.clear();
    forget_invalidated_values();
    execution.is_single_threaded = true;
    execution.is_tracking = execution.memory_events.is_observed();
    if (!execution.is_tracking) execution.shadows.clear();
}

}  // namespace jmmvm::jmm
