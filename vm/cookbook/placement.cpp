// Turns each instruction into a short chain of steps, then joins the chains along the branches.
#include "vm/cookbook/placement.h"

#include <algorithm>
#include <map>
#include <set>

#include "vm/bytecode/block_starts.h"
#include "vm/cookbook/safe_operands.h"
#include "vm/objects/class.h"

namespace jmmvm::inline vm::cookbook {
namespace {

using enum Barrier;
using enum StepKind;

// JVMS 5.5. To be on the safe side, every superinterface counts.
bool has_initializer(const Class& klass) {
    std::vector<const Class*> types;
    for (const Class* type = &klass; type != nullptr; type = type->super) types.push_back(type);
    for (Class* const* type = klass.secondary_supers; *type != nullptr; ++type) types.push_back(*type);
    return std::ranges::any_of(
        types, [](const Class* type) { return type->find_declared_method("<clinit>", "()V") != nullptr; });
}

class Placer {
public:
    Placer(const Method& method, const FieldResolver& resolve_field)
        : method_(method),
          code_(*method.code),
          pool_(method.holder->pool()),
          resolve_field_(resolve_field),
          operands_(method) {}

    Steps place() {
        place_ = Place::kMethodEntry;
        add(kEntry);
        if (method_.flags.is_synchronized()) acquire(kMonitorEnter);
        place_ = Place::kInstruction;
        add_instructions();
        if (method_.flags.is_synchronized()) {
            place_ = Place::kAbruptExit;
            is_reached_from_above_ = false;
            add(kHandler);
            release(kMonitorExit);
            add(kThrow);
        }
        return std::move(steps_);
    }

private:
    void add_instructions() {
        const std::vector<bool> is_block_start = find_block_starts(code_);
        std::set<uint32_t> handlers;
        for (size_t index = 0; index < code_.handler_count(); ++index) handlers.insert(code_.handler(index).handler);
        std::map<uint32_t, uint32_t> first_steps;          // By bci.
        std::vector<std::pair<uint32_t, uint32_t>> jumps;  // From a step to a bci.
        for (const Instruction instruction : Instructions(code_.bytecode)) {
            bci_ = instruction.bci();
            if (is_block_start[bci_]) {
                first_steps[bci_] = add(handlers.contains(bci_) ? kHandler : kNothing);
                operands_.start_block(bci_);
                initialized_.clear();
            }
            add_instruction(instruction);
            operands_.pass(instruction);
            instruction.for_each_target([&](uint32_t target) { jumps.emplace_back(last_step(), target); });
            if (!falls_through(instruction.opcode())) is_reached_from_above_ = false;
        }
        for (const auto& [from, bci] : jumps) steps_[from].successors.push_back(first_steps.at(bci));
    }

    void add_instruction(const Instruction& instruction) {
        using enum Opcode;
        const Opcode opcode = instruction.opcode();
        if (is_field_access(opcode)) {
            access_field(instruction);
        } else if (is_array_load(opcode) || is_array_store(opcode)) {
            add(kMayThrow);
            add(is_array_load(opcode) ? kPlainLoad : kPlainStore);
        } else if (opcode == monitorenter) {
            acquire(kMonitorEnter, operands_.may_throw(instruction));
        } else if (opcode == monitorexit) {
            release(kMonitorExit, true);
        } else if (opcode == new_ || opcode == newarray || opcode == anewarray || opcode == multianewarray) {
            add(kAllocation);
        } else if (runs_other_code(instruction)) {
            add(kCall);
        } else if (instruction.flow() == Flow::kReturn) {
            leave();
        } else if (instruction.flow() != Flow::kNext) {
            add(opcode == athrow ? kThrow : kBranch);
        } else if (operands_.may_throw(instruction)) {
            add(kMayThrow);
        }
    }

    bool runs_other_code(const Instruction& instruction) const {
        const Opcode opcode = instruction.opcode();
        if (is_between(opcode, Opcode::ldc, Opcode::ldc2_w)) {
            return pool_.tag(instruction.pool_index()) >= ConstantTag::kMethodHandle;  // Java code makes these.
        }
        if (opcode != Opcode::invokespecial) return is_invoke(opcode);
        const MemberRef callee = pool_.member(instruction.pool_index());
        return callee.class_name != "java/lang/Object" || callee.name != "<init>";  // That one is empty.
    }

    void access_field(const Instruction& instruction) {
        const Opcode opcode = instruction.opcode();
        const bool is_static = opcode == Opcode::getstatic || opcode == Opcode::putstatic;
        const bool is_read = opcode == Opcode::getstatic || opcode == Opcode::getfield;
        const Field* field = resolve_field_(instruction.pool_index());
        if (field == nullptr || field->flags.is_static() != is_static) {
            add(kUnresolvedField);
            return;
        }
        if (is_static && may_need_initializing(*field->holder)) add(kInitialization);
        const bool may_throw = operands_.may_throw(instruction);
        if (field->flags.is_volatile()) {
            return is_read ? acquire(kVolatileLoad, may_throw) : release(kVolatileStore, may_throw);
        }
        // Class initialisation orders a static final field, so the rules of JLS 17.5 are for instance fields only.
        const bool is_final = field->flags.is_final() && !is_static;
        if (is_final && is_read) add_barrier(kLoadLoad, Rule::kBeforeFinalLoad);
        if (may_throw) add(kMayThrow);
        if (is_final) {
            add(is_read ? kFinalLoad : kFinalStore);
        } else {
            add(is_read ? kPlainLoad : kPlainStore);
        }
    }

    // A method runs only once the initialisation of its class and superclasses has begun.
    bool may_need_initializing(const Class& klass) {
        const Class& own = *method_.holder;
        if (&klass == &own || (!klass.is_interface() && own.is_subtype_of(klass))) return false;
        return has_initializer(klass) && initialized_.insert(&klass).second;
    }

    void acquire(StepKind access, bool may_throw = false) {
        if (may_throw) add(kMayThrow);
        add(access);
        add_barrier(kLoadLoad, Rule::kAfterAcquire);
        add_barrier(kLoadStore, Rule::kAfterAcquire);
    }

    void release(StepKind access, bool may_throw = false) {
        add_barrier(kLoadStore, Rule::kBeforeRelease);
        add_barrier(kStoreStore, Rule::kBeforeRelease);
        if (may_throw) add(kMayThrow);
        add(access);
        add_barrier(kStoreLoad, access == kMonitorExit ? Rule::kAfterMonitorExit : Rule::kAfterVolatileStore);
    }

    void leave() {
        if (method_.flags.is_synchronized()) release(kMonitorExit);
        if (method_.is_constructor && method_.holder->declares_final_fields) {
            add_barrier(kStoreStore, Rule::kBeforeFreeze);
        }
        add(kReturn);
    }

    void add_barrier(Barrier barrier, Rule rule) {
        Step& step = steps_[add(kBarrier)];
        step.barrier = barrier;
        step.rule = rule;
    }

    uint32_t add(StepKind kind) {
        if (is_reached_from_above_) steps_.back().successors.push_back(last_step() + 1);
        is_reached_from_above_ = true;
        steps_.push_back({.kind = kind, .place = place_, .bci = bci_});
        return last_step();
    }

    uint32_t last_step() const { return static_cast<uint32_t>(steps_.size()) - 1; }

    const Method& method_;
    const Code& code_;
    const ConstantPool& pool_;
    const FieldResolver& resolve_field_;
    SafeOperands operands_;
    std::set<const Class*> initialized_;  // By the instructions of this block so far.
    Steps steps_;
    Place place_ = Place::kInstruction;
    uint32_t bci_ = 0;
    bool is_reached_from_above_ = false;
};

}  // namespace

Steps place_barriers(const Method& method, const FieldResolver& resolve_field) {
    return Placer(method, resolve_field).place();
}

}  // namespace jmmvm::inline vm::cookbook
