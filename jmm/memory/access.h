// One access in progress: what read.cpp and write.cpp share.
#pragma once

#include "jmm/core/execution.h"
#include "jmm/events.h"
#include "jmm/library/code_kinds.h"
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

struct Access {
    // Decides how much of the running thread's access is modelled.
    Access(Variable variable, AccessMode asked_mode);

    bool is_modelled() const { return place.cell != nullptr; }
    bool is_plain() const { return mode == AccessMode::kPlain; }
    // Whether it is a scheduling point, at which the model's reordering shows.
    bool is_exposed() const {
        return !execution.is_single_threaded && (!is_plain() || place.cell->exposure == Exposure::kExposed);
    }
    // Nothing else that Thread's code touches is modelled.
    bool is_interrupt_flag() const { return kind == CodeKind::kBookkeeping; }

    // A seed must give the same schedule whether or not cells are kept. Returns the variable, which may have moved.
    Variable take_turn_without_cell(Variable variable) const;

    // Tells the schedule, which watches for loops that change nothing.
    void report(Variable variable, bool is_write, Bits found, Bits left, SiteId site = SiteId::kNone) const;

    // Who makes it and where, as far as anybody will ask.
    ActionRecord record() const;
    MemoryEvent event(MemoryAction action, const ActionRecord& record) const;

    ModelThread& thread = *execution.running;
    Frame* frame = nullptr;  // The one on whose behalf it is made.
    CodeKind kind = CodeKind::kBookkeeping;
    AccessMode mode;
    bool is_torn = false;  // A plain long or double that --tear-longs splits.
    Place place;
};

inline Variable half_of(Object* base, Variable whole, int half) {
    return {base, whole.offset + static_cast<uint64_t>(half) * sizeof(int32_t), BasicType::kInt};
}

}  // namespace jmmvm::jmm
