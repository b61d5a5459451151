// Verification by type inference (JVMS 4.10.2), for class files without stack maps. Where paths meet their types are
// merged, and a block is checked again until its frame stops changing.
//
// Subroutines need no rules of their own here: they are expanded first, just as linking will, and each copy is checked.
#include <fmt/format.h>

#include <map>
#include <set>
#include <span>

#include "vm/bytecode/block_starts.h"
#include "vm/bytecode/subroutines.h"
#include "vm/verifier/rejection.h"
#include "vm/verifier/type_rules.h"

namespace jmmvm::inline vm::verifier {
namespace {

constexpr const char* kFallsOff = "Falling off the end of the code";

class TypeInference {
public:
    TypeInference(MethodScope& scope, const SubroutineFreeCode* expanded)
        : scope_(scope),
          expanded_(expanded),
          code_(expanded != nullptr ? expanded->code() : scope.method.code),
          rules_(scope, code_),
          is_block_start_(find_block_starts(code_)) {}

    void infer() {
        merge_into(0, {});
        while (!changed_.empty()) {
            // The lowest first, so that a block usually waits until all paths to it have been seen.
            check_block(changed_.extract(changed_.begin()).value());
        }
    }

private:
    void check_block(uint32_t bci) {
        rules_.frame() = frames_.at(bci);
        scope_.budget.spend(rules_.frame().size());
        bool locals_are_new = true;
        do {
            const Instruction instruction(code_.bytecode, bci);
            scope_.bci = expanded_ != nullptr ? expanded_->original_bci(bci) : bci;
            scope_.budget.spend(kStepsPerInstruction);
            if (locals_are_new) merge_into_handlers(bci);
            locals_are_new = execute(instruction);
            instruction.for_each_target([&](uint32_t target) { merge_into(target, rules_.frame().stack); });
            if (!falls_through(instruction.opcode())) return;
            bci = instruction.next_bci();
            require(bci < code_.bytecode.size(), kFallsOff);
        } while (!is_block_start_[bci]);
        merge_into(bci, rules_.frame().stack);
    }

    bool execute(const Instruction& instruction) {
        // The null that expansion puts in place of a return address must not pass for a reference.
        if (instruction.opcode() == Opcode::aconst_null &&
            Instruction(scope_.method.code.bytecode, scope_.bci).flow() == Flow::kJsr) {
            rules_.push(kReturnAddress);
            return false;
        }
        return rules_.execute(instruction);
    }

    void merge_into_handlers(uint32_t bci) {
        scope_.budget.spend(code_.handler_count());
        for (size_t index = 0; index < code_.handler_count(); ++index) {
            const ExceptionHandler entry = code_.handler(index);
            if (bci < entry.start || bci >= entry.end) continue;
            const Type caught = rules_.caught_type(entry);
            merge_into(entry.handler, {&caught, 1});
        }
    }

    // The current locals and the given stack arrive at a block.
    void merge_into(uint32_t bci, std::span<const Type> stack) {
        const Frame& current = rules_.frame();
        const auto [entry, is_new] = frames_.try_emplace(bci);
        Frame& target = entry->second;
        if (is_new) {
            scope_.budget.spend(MethodScope::kStepsToStoreSlot * current.size());
            target = {current.locals, {stack.begin(), stack.end()}, current.is_this_uninitialized};
            changed_.insert(bci);
            return;
        }
        scope_.budget.spend(kStepsPerInstruction + target.size());
        if (stack.size() != target.stack.size()) {
            reject(fmt::format("Inconsistent stack height {} != {}", stack.size(), target.stack.size()));
        }
        bool changed = current.is_this_uninitialized && !target.is_this_uninitialized;
        target.is_this_uninitialized |= current.is_this_uninitialized;
        for (size_t slot = 0; slot < target.locals.size(); ++slot) {
            changed |= widen(target.locals[slot], current.local(slot));
        }
        for (size_t slot = 0; slot < stack.size(); ++slot) {
            changed |= widen(target.stack[slot], stack[slot]);
            require(target.stack[slot] != kTop, "Mismatched stack types");
        }
        if (changed) changed_.insert(bci);
    }

    bool widen(Type& slot, Type arriving) {
        const Type before = slot;
        if (before != arriving) slot = scope_.types.merge(before, arriving);
        return slot != before;
    }

    static constexpr size_t kStepsPerInstruction = 16;

    MethodScope& scope_;
    const SubroutineFreeCode* expanded_;
    const Code& code_;
    TypeRules rules_;
    std::vector<bool> is_block_start_;
    std::map<uint32_t, Frame> frames_;
    std::set<uint32_t> changed_;
};

}  // namespace

void infer_types(MethodScope& scope) {
    const Code& code = scope.method.code;
    const SubroutineExpansion result = expand_subroutines(scope.file.pool, code);
    scope.bci = result.broken_at.value_or(0);
    require(!result.is_too_large, "The method is too large once its subroutines are expanded");
    if (result.broken_at) {
        const bool is_ret = Instruction(code.bytecode, scope.bci).flow() == Flow::kRet;
        reject(is_ret ? "Illegal return from subroutine: the local holds no return address" : kFallsOff);
    }
    TypeInference(scope, result.expanded.get()).infer();
}

}  // namespace jmmvm::inline vm::verifier
