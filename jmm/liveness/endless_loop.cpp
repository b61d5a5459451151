#include "jmm/liveness/endless_loop.h"

#include <algorithm>

#include "jmm/core/execution.h"
#include "jmm/memory/history.h"

namespace jmmvm::jmm {
namespace {

template <typename Action>
void for_each_reference(LoopProof& proof, Action action) {
    for (Object*& monitor : proof.monitors) action(monitor);
    for (LoopRead& read : proof.reads) {
        action(read.variable.base);
        if (read.value && read.variable.is_reference()) action(reinterpret_cast<Object*&>(*read.value));
    }
}

// The values that the read may return for ever, given what the thread will come to know.
std::vector<Bits> lasting_values(const ModelThread& thread, const LoopRead& read, const VectorClock& clock) {
    const bool may_stay_stale =
        execution.options.model == Model::kJmm && read.is_modelled && read.mode == AccessMode::kPlain;
    const Place place = may_stay_stale && !execution.is_single_threaded ? place_of(read.variable) : Place{};
    if (place.cell == nullptr) return {read.variable.in_heap()};
    notice_unmodelled_write(place);
    const VectorClock guarantee = final_field_guarantee(thread, place);
    const ReaderView reader{clock, guarantee};
    const std::vector<Write>& writes = writes_of(*place.cell);
    if (execution.options.reads == Reads::kStale) return {writes[working_copy(writes, reader)].value};
    std::vector<Bits> values;
    for (const size_t index : legal_writes(writes, reader, 0)) values.push_back(writes[index].value);
    return values;
}

void join_released(VectorClock& clock, Place place) {
    if (place.cell != nullptr && place.cell->details != nullptr) clock.join(place.cell->details->release.clock);
}

VectorClock clock_after_acquires(const ModelThread& thread, const LoopProof& proof) {
    VectorClock clock = thread.clock;
    if (execution.is_single_threaded) return clock;
    for (Object* monitor : proof.monitors) join_released(clock, place_of(monitor, Pseudo::kMonitor));
    for (const LoopRead& read : proof.reads) {
        if (read.mode >= AccessMode::kOrdered) join_released(clock, place_of(read.variable));
    }
    return clock;
}

bool writes(const LoopProof& writer, const LoopRead& read) {
    return std::ranges::count(writer.written, location_of(read.variable)) != 0;
}

bool synchronizes_with(const LoopProof& from, const LoopProof& to) {
    return std::ranges::find_first_of(from.monitors, to.monitors) != from.monitors.end() ||
           std::ranges::any_of(
               to.reads, [&](const LoopRead& read) { return read.mode != AccessMode::kPlain && writes(from, read); });
}

}  // namespace

EndlessLoop::EndlessLoop(ModelThread& thread, LoopProof proof) : thread_(&thread), proof_(std::move(proof)) {
    for_each_reference(proof_, [this](Object* object) { references_.emplace_back(object); });
}

const LoopProof& EndlessLoop::proof() {
    for_each_reference(proof_, [kept = references_.begin()](Object*& object) mutable { object = (kept++)->get(); });
    return proof_;
}

std::optional<Bits> steady_value(const ModelThread& thread, const LoopRead& read) {
    const std::vector<Bits> values = lasting_values(thread, read, thread.clock);
    return values.size() == 1 ? std::optional(values.front()) : std::nullopt;
}

bool can_all_go_on(std::span<EndlessLoop* const> loops) {
    std::vector<const LoopProof*> proofs;
    std::vector<VectorClock> clocks;
    for (EndlessLoop* loop : loops) {
        proofs.push_back(&loop->proof());
        clocks.push_back(clock_after_acquires(loop->thread(), *proofs.back()));
    }
    for (bool has_spread = true; std::exchange(has_spread, false);) {
        for (size_t from = 0; from < loops.size(); ++from) {
            for (size_t to = 0; to < loops.size(); ++to) {
                if (from != to && synchronizes_with(*proofs[from], *proofs[to]))
                    has_spread |= clocks[to].join(clocks[from]);
            }
        }
    }
    for (size_t index = 0; index < loops.size(); ++index) {
        if (loops[index]->thread().java->async_exception != nullptr) return false;  // Thread.stop
        for (const LoopRead& read : proofs[index]->reads) {
            if (!read.value) continue;
            const auto disturbs = [&](const LoopProof* other) {
                return other != proofs[index] && writes(*other, read);
            };
            if (std::ranges::any_of(proofs, disturbs)) return false;
            if (std::ranges::count(lasting_values(loops[index]->thread(), read, clocks[index]), *read.value) == 0)
                return false;
        }
    }
    return true;
}

}  // namespace jmmvm::jmm
