#include "jmm/liveness/loop_prover.h"

#include <algorithm>
#include <map>
#include <set>

#include "jmm/library/code_kinds.h"
#include "jmm/liveness/abstract_heap.h"
#include "runtime/classes/resolution.h"
#include "runtime/frames/stack_walk.h"
#include "runtime/invoke/call_sites.h"
#include "vm/bytecode/reference_maps.h"

namespace jmmvm::jmm {
namespace {

constexpr uint32_t kInstructionBudget = 20'000;
constexpr uint32_t kDeepestCall = 10;

// The analysis of one call of a method, to a fixed point.
class Invocation {
public:
    Invocation(AbstractHeap& heap, uint32_t& budget, Method& method, AbstractPlace caller, uint32_t depth)
        : heap_(heap), budget_(budget), method_(method), caller_(caller), depth_(depth) {}

    // False if the proof fails.
    bool run_from(uint32_t bci, const AbstractSlots& slots) {
        flow(bci, bci, slots, false);
        while (!pending_.empty()) {
            const uint32_t next = pending_.extract(pending_.begin()).value();
            if (budget_ == 0 || !step(Instruction(method_.code->bytecode, next), states_[next])) return false;
            --budget_;
        }
        return true;
    }

    const std::optional<AbstractValue>& result() const { return result_; }  // None if it never returns.

    // Whether every instruction that was reached can lead back here, so that no other loop lies ahead.
    bool always_comes_back_to(uint32_t bci) const {
        std::set<uint32_t> reaching;
        for (std::vector<uint32_t> work = {bci}; !work.empty();) {
            const auto [first, last] = predecessors_.equal_range(work.back());
            work.pop_back();
            for (auto edge = first; edge != last; ++edge) {
                if (reaching.insert(edge->second).second) work.push_back(edge->second);
            }
        }
        return reaching.size() == states_.size();
    }

    // Whether code that was not reached reads a local that the loop leaves unknown, before it has assigned it anew.
    bool leaves_count_behind(uint32_t bci) const {
        return std::ranges::any_of(
            assigned_, [&](uint16_t local) { return !states_.at(bci)[local].constant && is_read_outside(local, bci); });
    }

private:
    const Class& holder() const { return *method_.holder; }

    bool is_read_outside(uint16_t local, uint32_t start) const {
        std::set<uint32_t> seen;
        std::vector<uint32_t> work;
        const auto go_to = [&](uint32_t bci) {
            if (seen.insert(bci).second) work.push_back(bci);
        };
        go_to(start);
        for (size_t index = 0; index < method_.code->handler_count(); ++index) {
            go_to(method_.code->handler(index).handler);
        }
        while (!work.empty()) {
            const Instruction instruction(method_.code->bytecode, work.back());
            work.pop_back();
            const Opcode opcode = instruction.opcode();
            if (!states_.contains(instruction.bci())) {
                if (is_local_load(opcode) && instruction.local_index() == local) return true;
                if (is_local_store(opcode) && instruction.local_index() == local) continue;
            }
            instruction.for_each_target(go_to);
            const Flow flow = instruction.flow();
            if (flow == Flow::kNext || flow == Flow::kBranch || flow == Flow::kJsr) go_to(instruction.next_bci());
        }
        return false;
    }

    AbstractPlace place_of(const Instruction& instruction) const {
        const CodeKind kind = kind_of(holder());
        if (kind == CodeKind::kProgram) return {{&method_, instruction.bci()}, true};
        return {caller_.shown, caller_.is_modelled && (is_fully_modelled(kind) || kind == CodeKind::kAccessor)};
    }

    void flow(uint32_t from, uint32_t to, const AbstractSlots& slots, bool is_edge = true) {
        const auto [first, last] = predecessors_.equal_range(to);
        if (is_edge && std::none_of(first, last, [&](const auto& edge) { return edge.second == from; })) {
            predecessors_.emplace(to, from);
        }
        auto [state, has_changed] = states_.emplace(to, slots);
        for (size_t slot = 0; slot < slots.size(); ++slot) has_changed |= state->second[slot].merge(slots[slot]);
        if (has_changed) pending_.insert(to);
    }

    bool step(const Instruction& instruction, AbstractSlots slots) {
        const StackEffect effect = stack_effect(instruction, holder().pool());
        const AbstractSlots operands(slots.end() - effect.popped, slots.end());
        slots.resize(slots.size() - effect.popped);
        const Opcode opcode = instruction.opcode();
        if (instruction.flow() != Flow::kNext) return transfer(instruction, operands, slots);

        if (is_shuffle(opcode)) {
            for (const char name : instruction.info().pushes) slots.push_back(operands[name - 'a']);
        } else if (is_local_store(opcode) || opcode == Opcode::iinc) {
            assigned_.insert(instruction.local_index());
            slots[instruction.local_index()] = opcode == Opcode::iinc ? AbstractValue{} : operands.front();
        } else {
            never_returns_ = false;
            const std::optional<AbstractValue> value =
                is_local_load(opcode) ? slots[instruction.local_index()] : evaluate(instruction, operands);
            if (!value) return false;
            if (never_returns_) return true;
            if (effect.pushed != 0) slots.push_back(*value);
            if (effect.pushed == 2) slots.emplace_back();
        }
        flow(instruction.bci(), instruction.next_bci(), slots);
        return true;
    }

    bool transfer(const Instruction& instruction, const AbstractSlots& operands, const AbstractSlots& slots) {
        const auto go_to = [&](uint32_t target) { flow(instruction.bci(), target, slots); };
        switch (instruction.flow()) {
            case Flow::kGoto: go_to(instruction.branch_target()); return true;
            case Flow::kBranch: {
                const std::optional<bool> taken = is_taken(instruction.opcode(), operands);
                for (const AbstractValue& operand : taken ? operands : AbstractSlots()) heap_.note_decision(operand);
                if (taken != false) go_to(instruction.branch_target());
                if (taken != true) go_to(instruction.next_bci());
                return true;
            }
            case Flow::kSwitch:
                if (!operands[0].constant) {
                    instruction.for_each_target(go_to);
                    return true;
                }
                heap_.note_decision(operands[0]);
                go_to(instruction.switch_table().target_for(operands[0].as<int32_t>()));
                return true;
            case Flow::kReturn: {
                const AbstractValue value = operands.empty() ? AbstractValue{} : operands.front();
                if (!result_) result_ = value;
                result_->merge(value);
                const AbstractValue lock =
                    method_.flags.is_static() ? AbstractValue::of_object(holder().mirror) : slots[0];
                return !method_.flags.is_synchronized() || heap_.use_monitor(lock);
            }
            default: return false;
        }
    }

    std::optional<AbstractValue> evaluate(const Instruction& instruction, const AbstractSlots& operands) {
        using enum Opcode;
        const Opcode opcode = general_form(instruction.opcode());
        if (is_invoke(opcode)) return invoke(instruction, operands);
        if (is_field_access(opcode)) return access_field(instruction, operands);
        if (is_array_load(opcode) || is_array_store(opcode))
            return heap_.access_element(operands, place_of(instruction));
        switch (opcode) {
            case ldc:
            case ldc2_w: return load_constant(instruction.pool_index());
            case monitorenter:
            case monitorexit: return heap_.use_monitor(operands[0]) ? std::optional(AbstractValue{}) : std::nullopt;
            case arraylength:
                if (operands[0].object() == nullptr) return std::nullopt;
                return AbstractValue::of_int(static_cast<Array*>(operands[0].object())->length());
            case new_:
            case checkcast:
            case instanceof:
                return use_class(opcode, if_resolved<Class*>(holder(), instruction.pool_index()), operands);
            default: return compute(instruction, operands);
        }
    }

    std::optional<AbstractValue> load_constant(uint16_t index) const {
        const BasicType type = loadable_type(holder().pool(), index);
        const auto* slot = if_resolved<const Slot*>(holder(), index);
        const ConstantTag tag = holder().pool().tag(index);
        if (tag == ConstantTag::kInteger || tag == ConstantTag::kFloat)
            return AbstractValue::of(to_bits(holder().pool().bits32(index)));
        if (tag == ConstantTag::kLong || tag == ConstantTag::kDouble)
            return AbstractValue::of(to_bits(holder().pool().bits64(index)));
        if (slot == nullptr || type != BasicType::kReference) return std::nullopt;
        if (tag == ConstantTag::kClass) return AbstractValue::of_object(if_resolved<Class*>(holder(), index)->mirror);
        return AbstractValue::of_object(slot->as<Object*>());
    }

    static std::optional<AbstractValue> use_class(Opcode opcode, const Class* klass, const AbstractSlots& operands) {
        if (klass == nullptr) return std::nullopt;
        if (opcode == Opcode::new_) {
            // Objects that can refer to each other could fill the heap.
            const bool is_leaf = klass->reference_offsets.empty() || klass->name == "java/lang/StringBuilder";
            return klass->is_initialized() && is_leaf ? std::optional(AbstractValue::new_instance_of(*klass))
                                                      : std::nullopt;
        }
        const AbstractValue& object = operands[0];
        const bool fits = object.klass != nullptr && object.klass->is_subtype_of(*klass);
        if (opcode == Opcode::checkcast) return fits || object.is_null() ? std::optional(object) : std::nullopt;
        return object.klass != nullptr || object.is_null() ? AbstractValue::of_int(fits ? 1 : 0, object.read)
                                                           : AbstractValue{};
    }

    std::optional<AbstractValue> access_field(const Instruction& instruction, const AbstractSlots& operands) {
        const auto* field = if_resolved<const Field*>(holder(), instruction.pool_index());
        if (field == nullptr) return std::nullopt;
        const Opcode opcode = instruction.opcode();
        const AbstractValue base = field->flags.is_static() ? AbstractValue{} : operands[0];
        if (opcode == Opcode::getfield || opcode == Opcode::getstatic)
            return heap_.get_field(*field, base, place_of(instruction));
        const bool is_stored = heap_.put_field(*field, base, operands[field->flags.is_static() ? 0 : 1]);
        return is_stored ? std::optional(AbstractValue{}) : std::nullopt;
    }

    // Null unless the instruction has been linked and its target is certain.
    Method* target_of(const Instruction& instruction, AbstractSlots& arguments) const {
        if (const CallSite* site = linked_call_site(method_, instruction.bci())) {
            if (site->appendix != nullptr) arguments.push_back(AbstractValue::of_object(*site->appendix));
            return site->target;
        }
        if (instruction.opcode() == Opcode::invokedynamic) return nullptr;
        const auto selector = if_resolved<Selector>(holder(), instruction.pool_index());
        if (selector.bits() == 0) return nullptr;
        Method& method = selector.method();
        if (method.flags.is_static()) return method.holder->is_initialized() ? &method : nullptr;
        if (arguments[0].klass == nullptr) return nullptr;
        if (instruction.opcode() == Opcode::invokespecial || !method.can_be_overridden()) return &method;
        auto& receiver = const_cast<Class&>(*arguments[0].klass);
        if (method.vtable_index != Method::kNoVtableIndex) return receiver.vtable()[method.vtable_index];
        for (const Class* klass = &receiver; klass != nullptr; klass = klass->super) {
            if (Method* found = klass->find_declared_method(method.name(), method.descriptor())) return found;
        }
        return nullptr;
    }

    std::optional<AbstractValue> invoke(const Instruction& instruction, AbstractSlots arguments) {
        Method* target = target_of(instruction, arguments);
        if (target == nullptr) return std::nullopt;
        if (AbstractHeap::is_summarised(*target)) return heap_.call(*target, arguments, place_of(instruction));
        if (target->code->bytecode.empty() || depth_ == kDeepestCall) return std::nullopt;
        arguments.resize(target->code->max_locals);
        Invocation callee(heap_, budget_, *target, place_of(instruction), depth_ + 1);
        if (!callee.run_from(0, arguments)) return std::nullopt;
        never_returns_ = !callee.result();
        return callee.result().value_or(AbstractValue{});
    }

    AbstractHeap& heap_;
    uint32_t& budget_;
    Method& method_;
    AbstractPlace caller_;
    uint32_t depth_;

    std::map<uint32_t, AbstractSlots> states_;  // Before each instruction that has been reached.
    std::multimap<uint32_t, uint32_t> predecessors_;
    std::set<uint32_t> pending_;
    std::set<uint16_t> assigned_;
    std::optional<AbstractValue> result_;
    bool never_returns_ = false;  // Of the call just evaluated.
};

AbstractSlots slots_of(Frame& frame) {
    const FrameMap map = reference_maps_of(*frame.method).at(bytecode_index(frame));
    AbstractSlots slots;
    for (uint32_t index = 0; index < map.slot_count(); ++index) {
        const Slot slot = frame.slots()[index];
        slots.push_back(map.is_reference(index) ? AbstractValue::of_object(slot.as<Object*>())
                                                : AbstractValue::of(slot.as<Bits>()));
    }
    return slots;
}

// Where the analysis starts: outside any native or summarised method, whose call it then takes from the beginning.
Frame* first_frame(const JavaThread& thread) {
    Frame* first = thread.top_frame;
    for (Frame& frame : JavaFrames(thread)) {
        if (frame.method->kind != MethodKind::kBytecode || AbstractHeap::is_summarised(*frame.method))
            first = frame.caller;
    }
    return first;
}

// Follows the thread out through its real frames, to the one that it never returns from.
bool analyse(const JavaThread& thread, AbstractHeap& heap, uint32_t& budget) {
    std::optional<AbstractValue> returned;
    for (Frame* frame = first_frame(thread); frame != nullptr && !frame->is_entry(); frame = frame->caller) {
        uint32_t bci = bytecode_index(*frame);
        AbstractSlots slots = slots_of(*frame);
        if (returned) {
            const Instruction call(frame->method->code->bytecode, bci);
            const StackEffect effect = stack_effect(call, frame->method->holder->pool());
            slots.resize(slots.size() - effect.popped);
            slots.insert(slots.end(), effect.pushed, *returned);
            bci = call.next_bci();
        }
        const CodeLocation where = program_location(frame);
        Invocation invocation(heap, budget, *frame->method, {where, is_called_by_program(*frame)}, 0);
        if (!invocation.run_from(bci, slots)) return false;
        returned = invocation.result();
        if (returned) continue;
        heap.proof().where = where;
        heap.proof().counts = invocation.leaves_count_behind(bci);
        return invocation.always_comes_back_to(bci);
    }
    return false;
}

}  // namespace

std::optional<LoopProof> prove_endless(const JavaThread& thread, const SteadyValue& steady_value) {
    AbstractHeap heap(thread, steady_value);
    uint32_t budget = kInstructionBudget;
    do {
        for (LoopRead& read : heap.proof().reads) read.decides = false;
        if (!analyse(thread, heap, budget)) return std::nullopt;
    } while (heap.take_has_widened());
    if (!heap.are_locks_paired()) return std::nullopt;
    LoopProof& proof = heap.proof();
    for (LoopRead& read : proof.reads) {
        if (read.is_overwritten) read.value.reset();
        read.decides &= read.value.has_value();
    }
    proof.leaves_count = proof.counts || !proof.written.empty();
    proof.counts = proof.leaves_count || proof.prints;
    return std::move(proof);
}

}  // namespace jmmvm::jmm
