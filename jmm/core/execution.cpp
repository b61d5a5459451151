#include "jmm/core/execution.h"

#include <algorithm>

#include "jmm/events.h"
#include "jmm/memory/history.h"
#include "jmm/scheduling/schedule.h"
#include "runtime/threads/thread_object.h"

namespace jmmvm::jmm {
namespace {

// A place in the clocks. A new thread may take over that of one whose end happens-before its start, and go on counting
// from there: whoever learns of the new thread has then learnt of the old one too.
struct ClockSlot {
    struct Tenant {
        uint64_t first_time;
        const ModelThread* thread;
    };
    std::vector<Tenant> tenants;
    std::optional<Epoch> vacated;  // The last tenant's final epoch.

    bool has_ended_before(const ModelThread& thread) const { return vacated && thread.clock.covers(*vacated); }
};

std::vector<ClockSlot> slots;

// JLS 17.4.5: of two racing writes neither hides the other, so even a read after both may see either.
bool has_choice_of_writes(const ModelThread& thread) {
    if (execution.options.model != Model::kJmm || execution.options.reads != Reads::kAny) return false;
    const VectorClock no_guarantee;
    return any_cell([&](const Cell& cell) {
        return cell.has_writes() && std::ranges::any_of(cell.details->writes, [&](const Write& write) {
                   return write.value != cell.value && !Knowledge{thread.clock, no_guarantee}.hides(write);
               });
    });
}

}  // namespace

std::string ModelThread::name() const {
    // The main thread's fiber goes on as DestroyJavaVM, but what it has done was done by main.
    const bool is_alive = java != nullptr && java->thread_object != nullptr && !has_ended && final_name_.empty();
    return is_alive ? thread_name(*java) : final_name_;
}

const ModelThread* thread_of(Epoch epoch) {
    if (epoch.is_initial()) return nullptr;
    const auto& tenants = slots[epoch.slot].tenants;
    return std::prev(std::ranges::upper_bound(tenants, uint64_t{epoch.time}, {}, &ClockSlot::Tenant::first_time))
        ->thread;
}

void enrol(ModelThread& thread, ModelThread* parent) {
    auto slot = std::ranges::find_if(slots, [&](const ClockSlot& other) { return other.has_ended_before(*parent); });
    if (slot == slots.end()) slot = slots.emplace(slots.end());
    thread.epoch = slot->vacated.value_or(Epoch{.slot = static_cast<uint32_t>(slot - slots.begin())});
    thread.tick();
    slot->vacated.reset();
    slot->tenants.push_back({thread.epoch.time, &thread});
}

void retire(ModelThread& thread) {
    thread.has_ended = true;
    // Its last release has ticked once more, and nothing was done in that epoch.
    slots[thread.epoch.slot].vacated = Epoch{.slot = thread.epoch.slot, .time = uint64_t{thread.epoch.time} - 1};
    thread.clock = {};
    thread.for_acquire_fence = {};
    thread.owned_synchronizers.clear();
}

void leave_solitude() {
    if (!execution.is_alone) return;
    execution.is_alone = false;
    execution.is_tracking = true;
    execution.schedule->second_thread_starts();
}

void try_entering_solitude(bool is_state_dead) {
    ModelThread& thread = *execution.running;
    if (execution.is_alone || !thread.is_modelled()) return;
    for (size_t slot = slots.size(); slot-- > 0;) {
        if (slot != thread.epoch.slot && !slots[slot].has_ended_before(thread)) return;
    }
    if (!is_state_dead && has_choice_of_writes(thread)) return;
    drain_all(thread);
    forget_invalidated_values();
    execution.is_alone = true;
    execution.is_tracking = memory_events.is_observed();
    if (!execution.is_tracking) forget_all_shadows();
}

}  // namespace jmmvm::jmm
