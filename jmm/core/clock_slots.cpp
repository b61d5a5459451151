#include "jmm/core/clock_slots.h"

#include <algorithm>

#include "jmm/core/model_thread.h"
#include "vm/support/check.h"

namespace jmmvm::jmm {

bool ClockSlots::Slot::has_ended_before(const ModelThread& thread) const {
    return vacated && thread.clock.covers(*vacated);
}

void ClockSlots::assign(ModelThread& thread, const ModelThread* parent) {
    DEBUG_CHECK((parent == nullptr) == slots_.empty(), "only the first thread has no parent");
    auto slot = std::ranges::find_if(slots_, [&](const Slot& other) { return other.has_ended_before(*parent); });
    if (slot == slots_.end()) slot = slots_.emplace(slots_.end());
    thread.epoch = slot->vacated.value_or(Epoch{.slot = static_cast<uint32_t>(slot - slots_.begin())});
    thread.tick();
    slot->vacated.reset();
    slot->owners.push_back({thread.epoch.time, &thread});
}

void ClockSlots::vacate(const ModelThread& thread) {
    Slot& slot = slots_[thread.epoch.slot];
    DEBUG_CHECK(slot.owners.back().thread == &thread && !slot.vacated, "a thread vacates its own slot, once");
    // Its last release has ticked once more, and nothing was done in that epoch.
    slot.vacated = Epoch{.slot = thread.epoch.slot, .time = uint64_t{thread.epoch.time} - 1};
}

const ModelThread* ClockSlots::owner_of(Epoch epoch) const {
    if (epoch.is_initial()) return nullptr;
    const std::vector<Owner>& owners = slots_[epoch.slot].owners;
    return std::prev(std::ranges::upper_bound(owners, uint64_t{epoch.time}, {}, &Owner::first_time))->thread;
}

bool ClockSlots::have_all_ended_before(const ModelThread& thread) const {
    for (size_t slot = slots_.size(); slot-- > 0;) {
        if (slot != thread.epoch.slot && !slots_[slot].has_ended_before(thread)) return false;
    }
    return true;
}

}  // namespace jmmvm::jmm
