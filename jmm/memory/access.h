// One access in progress: what read.cpp and write.cpp share.
#pragma once

#include "jmm/core/execution.h"
#include "jmm/events.h"
#include "jmm/library/code_kinds.h"
#include "jmm/memory/history.h"
#include "jmm/memory/shadow.h"
#include "runtime/values/handles.h"

namespace jmmvm::jmm {

// A value that stays right across a scheduling point, even if it is a reference.
class RootedBits {
public:
    RootedBits(Variable variable, Bits bits)
        : object_(*execution.running->java, variable.is_reference() ? from_bits<Object*>(bits) : nullptr),
          primitive_(variable.is_reference() ? 0 : bits) {}

    Bits get() const { return to_bits(object_.get()) | primitive_; }
    Handle<> handle() const { return object_; }

private:
    Rooted<> object_;
    Bits primitive_;
};

enum class AccessKind : uint8_t { kRead, kWrite, kUpdate };

struct Access {
    // Decides how much of the running thread's access is modelled.
    Access(Variable variable, AccessMode asked_mode, AccessKind access_kind);

    bool is_modelled() const { return place.cell != nullptr; }
    bool is_plain() const { return mode == AccessMode::kPlain; }
    // Whether the model's reordering shows in it. Unless it is private, it is then a scheduling point.
    bool is_exposed() const {
        return !execution.is_single_threaded && is_recorded &&
               (!is_plain() || place.cell->exposure == Exposure::kExposed);
    }
    // Whether it is to a racy location in a justifying execution. See jmm/causality/justification.h.
    bool is_justified() const {
        return execution.justification.is_on() && is_exposed() && place.cell->exposure == Exposure::kExposed &&
               is_fully_modelled(kind);
    }
    // Nothing else that Thread's code touches is modelled.
    bool is_interrupt_flag() const { return kind == CodeKind::kBookkeeping; }

    // The scheduling point of an access that has no cell: a seed must give the same schedule whether or not cells are
    // kept. Returns the variable, which may have moved.
    Variable take_turn_without_cell(Variable variable) const;
    // The scheduling point of a private access, if it needs one as a barrier.
    void take_private_turn() const;

    // Call once the turn has come. It brings the cell up to date, and deals with those that overlap it.
    void prepare(bool writes, const ReaderView& view) const;

    // Tells the schedule, which watches for loops that change nothing.
    void report(Variable variable, bool writes, Bits found, Bits left, SiteId site = SiteId::kNone) const;

    Epoch epoch() const {
        return !is_write && mode < AccessMode::kOrdered ? thread.relaxed_read_epoch() : thread.epoch;
    }
    // What happens-before it, if it writes.
    const VectorClock& writers_clock() const {
        return mode < AccessMode::kOrdered ? thread.clock_for_writes() : thread.clock;
    }

    // Who makes it and where, as far as anybody will ask.
    ActionRecord record() const;
    MemoryEvent event(MemoryAction action, const ActionRecord& record) const;

    ModelThread& thread = *execution.running;
    Frame* frame = nullptr;  // The one on whose behalf it is made.
    CodeKind kind = CodeKind::kBookkeeping;
    AccessMode mode;
    bool is_torn = false;  // A plain long or double that --tear-longs splits.
    bool is_update;
    bool is_write;
    bool may_release = true;  // False for an update that only acquires.
    bool is_private = false;
    bool is_recorded = true;  // A private read is not, nor a hot private write. They have a cell only for traces.
    Place place;

private:
    bool classify(Variable variable);
    bool classify_by_version1(Variable variable);
    bool is_on_programs_data(Variable variable, Escape escape) const;
    bool records_private_write(Variable variable) const;
};

inline Variable half_of(Object* base, Variable whole, int half) {
    return {base, whole.offset + static_cast<uint64_t>(half) * sizeof(int32_t), BasicType::kInt, whole.is_native};
}

}  // namespace jmmvm::jmm
