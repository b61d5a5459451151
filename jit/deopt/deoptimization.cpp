// Deoptimisation turns one compiled frame into an interpreter frame for each method that is inlined at its safepoint,
// and lets the interpreter finish them. If `run` was compiled with `get` inlined, and a guard in `get` fails:
//
//   Java stack     [ main ][ transition ]                   [ main ][ transition ][ run ][ get ]
//   native stack   [ compiled loop ][ compiled run ]   =>   [ compiled loop ][ spare ]
//
// The new frames go on top of the Java stack, just as if `loop` had called the interpreter in the first place. So no
// frame has to grow or move.
#include "jit/deopt/deoptimization.h"

#include <algorithm>

#include "jit/deopt/frame_values.h"
#include "jit/template/generators/stubs.h"
#include "jit/template/stream/stream.h"
#include "jit/tiering/tiering.h"
#include "jit/x64/calling_convention.h"
#include "runtime/locks/synchronizer.h"
#include "runtime/values/exceptions.h"
#include "vm/barriers.h"
#include "vm/bytecode/instruction.h"
#include "vm/objects/class.h"

namespace jmmvm::jit {
namespace {

bool is_prologue(const Site& site) {
    return site.shape.operation == Operation::kMethodEntry || site.shape.operation == Operation::kLockMethod;
}

// Where the interpreter starts on a bytecode. One that has no instruction of its own only pushes or shuffles, and the
// next one that has will fetch those operands itself.
const Site& site_before(Stream& stream, uint32_t bci) {
    for (;; bci = Instruction(stream.method->code->bytecode, bci).next_bci()) {
        const auto found =
            std::ranges::find_if(stream.sites, [&](const Site& site) { return site.bci == bci && !is_prologue(site); });
        if (found != stream.sites.end()) return *found;
    }
}

// The instruction that does the bytecode's work, behind any moves that prepare for it.
const Site& site_in_progress(Stream& stream, uint32_t bci) {
    const Site* site = &site_before(stream, bci);
    while (site->shape.operation == Operation::kMove || site->shape.operation == Operation::kLoopHead) ++site;
    return *site;
}

const uint8_t* as_pc(const Word* word) { return reinterpret_cast<const uint8_t*>(word); }

// The stub ends in a `ret`, so the address goes on the stack. That overwrites at most the saved xmm15, which is
// scratch.
void go_to(SavedRegisters& registers, uintptr_t* stack_pointer, uintptr_t address) {
    stack_pointer[-1] = address;
    registers[kRsp] = Slot::of(stack_pointer - 1);
}

class Deoptimizer {
public:
    Deoptimizer(JavaThread& thread, const CompiledFrame& frame, SavedRegisters& registers)
        : thread_(thread),
          transition_(*thread.top_frame),
          frame_(frame),
          safepoint_(frame.safepoint()),
          registers_(registers),
          values_(thread, frame) {}

    // False if the frame has only been emptied, and the pending exception must go on to its caller.
    bool run() {
        // The compiled code may have put a volatile store's barrier off until a later one, which will not come now.
        barrier<Barrier::kStoreLoad>();
        const Scope& innermost = *values_.scopes().back().scope;
        const FrameValues::Value exception = values_.keep(Slot::of(take_pending_exception(thread_)), true);
        const bool is_throwing = exception.get().as<Object*>() != nullptr;
        const FrameValues::Value result =
            values_.keep(registers_[kRax], !is_throwing && result_is_reference(innermost));
        const uint32_t new_locks = safepoint_.kind == Safepoint::Kind::kLocking && !is_throwing ? 1 : 0;
        if (!values_.allocate_removed_objects()) {
            release_locks(record_count() + new_locks);
            return false;
        }
        thread_.pending_exception = exception.get().as<Object*>();

        // A method that has not begun has no say in an exception.
        const bool drops_innermost = is_throwing && innermost.resume == Resume::kEntry;
        const std::span scopes = values_.scopes().first(values_.scopes().size() - (drops_innermost ? 1 : 0));
        if (scopes.empty()) return false;
        Frame& top = push_frames(scopes, new_locks);
        registers_[kR14] = Slot::of(&top);
        if (is_throwing) {
            Stream& stream = Stream::of(*top.method);
            top.pc = as_pc(stream.instruction(scopes.back().scope->resume == Resume::kAfter
                                                  ? site_in_progress(stream, scopes.back().scope->bci)
                                                  : site_before(stream, scopes.back().scope->bci))) +
                     kThrowingTag;
            go_to(registers_, interpreter_stack_pointer(), stubs().unwind);
        } else {
            resume(top, innermost, result.get());
        }
        return true;
    }

private:
    bool result_is_reference(const Scope& scope) const {
        if (safepoint_.kind != Safepoint::Kind::kCall) return false;
        return stack_effect(Instruction(scope.method->code->bytecode, scope.bci), scope.method->holder->pool())
            .pushes_reference;
    }

    uint32_t record_count() const {
        uint32_t count = 0;
        for (const auto& each : values_.scopes()) count += each.scope->record_count;
        return count;
    }

    void release_locks(uint32_t count) {
        for (; count > 0; --count) {
            const LockRecord& newest = thread_.locks.top[-1];
            static_cast<void>(monitor_exit(thread_, newest.object, newest.frame));
        }
    }

    // If the interpreter made the call, this goes on in that run of it. Otherwise it starts another.
    uintptr_t* interpreter_stack_pointer() const {
        return frame_.caller().return_address() + (frame_.caller().exists() ? -1 : 1);
    }

    Frame& push_frames(std::span<const FrameValues::ScopeValues> scopes, uint32_t new_locks) {
        Frame* caller = transition_.caller;
        auto* start = reinterpret_cast<std::byte*>(&transition_);
        if (frame_.caller().exists()) {
            transition_.slots()[kInnermostFrameSlot] = Slot::of(frame_.caller().return_address());
            caller = &transition_;
            start += slot_offset(kEntryFrameSlots);
        }
        LockRecord* record = thread_.locks.top - record_count() - new_locks;
        for (const auto& [scope, values] : scopes) {
            Stream& stream = translated(*scope->method);
            Frame& frame = *new (start) Frame{caller, scope->method, nullptr};
            const size_t slot_count = values.size() - scope->lock_count;
            std::ranges::transform(std::span(values).first(slot_count), frame.slots(), &FrameValues::Value::get);
            const std::span locations = scope->values.in(frame_.code().values);
            for (size_t lock = slot_count; lock < values.size(); ++lock, ++record) {
                if (locations[lock].kind == ValueLocation::Kind::kRemovedObject)
                    restore_eliminated_lock(thread_, values[lock].get().as<Object*>(), &frame, *record);
                record->frame = &frame;
            }
            if (scope != scopes.back().scope) {
                const Site& invoke = site_in_progress(stream, scope->bci);
                frame.pc = as_pc(stream.instruction(invoke) + invoke.shape.result_position());
            }
            caller = &frame;
            start += frame_size(*scope->method);
        }
        if (new_locks != 0) record->frame = caller;
        return *(thread_.top_frame = caller);
    }

    void resume(Frame& frame, const Scope& scope, Slot result) {
        Stream& stream = Stream::of(*frame.method);
        const Site* site = stream.sites.data();
        if (scope.resume == Resume::kAfter) {
            site = &site_in_progress(stream, scope.bci);
            if (site->shape.has_result())
                slot_at(frame, stream.instruction(*site)[site->shape.result_position()]) = result;
            ++site;
        } else if (scope.resume == Resume::kBefore || safepoint_.kind == Safepoint::Kind::kLocking) {
            site = &site_before(stream, scope.bci);
        }
        // An instruction may expect the last result in a register, and branches pass that on.
        const Site* user = site;
        while (user->shape.cached == 0 && user->shape.operation == Operation::kBranch) ++user;
        if (user->shape.cached != 0) {
            const Word slot = stream.instruction(*user)[Shape::operand_position(std::countr_zero(user->shape.cached))];
            registers_[kRax] = registers_[kFirstFloatRegister] = slot_at(frame, slot);
        }
        Word* pc = stream.instruction(*site);
        registers_[kRbx] = Slot::of(pc);
        go_to(registers_, interpreter_stack_pointer(), std::atomic_ref(*pc).load(std::memory_order_acquire));
    }

    JavaThread& thread_;
    Frame& transition_;
    const CompiledFrame frame_;
    const Safepoint& safepoint_;
    SavedRegisters& registers_;
    FrameValues values_;
};

void set_innermost(JavaThread& thread, const CompiledFrame& frame) {
    thread.top_frame->slots()[kInnermostFrameSlot] = Slot::of(frame.return_address());
}

void deoptimize(JavaThread& thread, const CompiledFrame& frame, SavedRegisters& registers) {
    if (Deoptimizer(thread, frame, registers).run()) return;
    set_innermost(thread, frame.caller());
    unwind_compiled_frames(thread, registers);
}

// For -XX:+DeoptimizeALot: whether its countdown, and no lost bet, is the cause. Then some callers go too.
bool is_for_stress(JavaThread& thread) {
    constexpr uint32_t kLongestRun = 200;
    constexpr uint32_t kCallersEvery = 8;
    if (thread.deoptimization_countdown >= 0) return false;
    thread_local uint32_t turn = 0;
    thread.deoptimization_countdown = static_cast<int32_t>(++turn * 37 % kLongestRun);
    if (turn % kCallersEvery == 0)
        for_each_compiled_frame(thread, [](const CompiledFrame& frame) { frame.deoptimize_on_return(); });
    return true;
}

}  // namespace

void deoptimize_at_trap(JavaThread& thread, SavedRegisters& registers) {
    const CompiledFrame frame = CompiledFrame::innermost(*thread.top_frame);
    if (!is_for_stress(thread)) note_trap(frame.code(), frame.safepoint(), frame.safepoint().trap);
    deoptimize(thread, frame, registers);
}

void deoptimize_after_call(JavaThread& thread, SavedRegisters& registers) {
    deoptimize(thread, CompiledFrame::innermost(*thread.top_frame), registers);
}

// A frame that has nothing to do about the exception is just dropped. One that has, but was compiled in the belief that
// this call never throws, leaves the work to the interpreter.
void unwind_compiled_frames(JavaThread& thread, SavedRegisters& registers) {
    CompiledFrame frame = CompiledFrame::innermost(*thread.top_frame);
    for (; frame.exists(); frame = frame.caller()) {
        const Safepoint& safepoint = frame.safepoint();
        if (safepoint.catches) {
            registers[kRsp] = Slot::of(frame.return_address());
            return;
        }
        if (!safepoint.has_exception_work) continue;
        set_innermost(thread, frame);
        if (safepoint.kind == Safepoint::Kind::kCall) note_trap(frame.code(), safepoint, Trap::kException);
        return deoptimize(thread, frame, registers);
    }
    registers[kR14] = Slot::of(thread.top_frame->caller);
    go_to(registers, frame.return_address() + 1, stubs().unwind);
}

}  // namespace jmmvm::jit
