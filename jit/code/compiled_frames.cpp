#include "jit/code/compiled_frames.h"

#include <algorithm>

#include "jit/code/code_cache.h"
#include "vm/support/check.h"

namespace jmmvm::jit {

// A return address may lie just beyond the method's last instruction, and so in the next method.
CompiledFrame::CompiledFrame(uintptr_t* return_address) : return_address_(return_address) {
    if (return_address != nullptr) code_ = code_at(pc() - 1);
}

CompiledFrame CompiledFrame::innermost(Frame& transition) {
    return CompiledFrame(transition.slots()[kInnermostFrameSlot].as<uintptr_t*>());
}

const Safepoint& CompiledFrame::safepoint() const {
    const auto offset = static_cast<uint32_t>(pc() - low_address(code_->code.data()));
    const auto found = std::ranges::lower_bound(code_->safepoints, offset, {}, &Safepoint::return_offset);
    check(found != code_->safepoints.end() && found->return_offset == offset,
          "a compiled frame is read only at a safepoint");
    return *found;
}

Slot& CompiledFrame::slot_at(ValueLocation location) const {
    if (location.kind == ValueLocation::Kind::kStack)
        return reinterpret_cast<Slot*>(return_address_ + 1)[location.index];
    DEBUG_CHECK(location.kind == ValueLocation::Kind::kRegister, "the value has a place in the frame");
    return reinterpret_cast<SavedRegisters*>(return_address_)[-1][static_cast<size_t>(location.index)];
}

Slot CompiledFrame::value_at(ValueLocation location) const {
    switch (location.kind) {
        case ValueLocation::Kind::kDead: return Slot::of(nullptr);
        case ValueLocation::Kind::kImmediate: return Slot::of(int64_t{location.index});
        case ValueLocation::Kind::kConstant: {
            const int64_t bits = code_->constants[static_cast<size_t>(location.index)];
            return location.is_reference ? Slot::of(*reinterpret_cast<Object**>(bits)) : Slot::of(bits);
        }
        default: return slot_at(location);
    }
}

// A frame that is at a trap is being deoptimised already.
void CompiledFrame::deoptimize_on_return() const {
    if (is_to_be_deoptimized() || safepoint().kind == Safepoint::Kind::kTrap) return;
    return_address_[1] = *return_address_;
    *return_address_ = transition_addresses.deoptimize_on_return;
}

}  // namespace jmmvm::jit
