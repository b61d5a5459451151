// Verification by type checking (JVMS 4.10.1). The compiler has declared a frame wherever paths meet, so one pass from
// top to bottom is enough: each path must arrive with types that are assignable to the declared ones.
#include <fmt/format.h>

#include <algorithm>
#include <span>

#include "vm/verifier/rejection.h"
#include "vm/verifier/stack_map_table.h"
#include "vm/verifier/type_rules.h"

namespace jmmvm::inline vm::verifier {
namespace {

class TypeChecker {
public:
    TypeChecker(MethodScope& scope, const std::vector<bool>& is_instruction)
        : scope_(scope),
          code_(scope.method.code),
          rules_(scope, code_),
          declared_(read_stack_map_table(scope, rules_.frame(), is_instruction)) {}

    void check() {
        auto next_declared = declared_.begin();
        bool is_reached = true;  // By falling through.
        bool locals_are_new = true;
        for (const Instruction instruction : Instructions(code_.bytecode)) {
            scope_.bci = instruction.bci();
            if (next_declared != declared_.end() && next_declared->bci == instruction.bci()) {
                if (is_reached) check_arrival(*next_declared, rules_.frame().stack);
                rules_.frame() = (next_declared++)->frame;
                locals_are_new = true;
            } else {
                require(is_reached, "Expecting a stack map frame");
            }
            check_handlers(instruction.bci(), locals_are_new);
            locals_are_new = rules_.execute(instruction);
            instruction.for_each_target(
                [&](uint32_t target) { check_arrival(declared_at(target), rules_.frame().stack); });
            is_reached = falls_through(instruction.opcode());
        }
        require(!is_reached, "Control flow falls through code end");
    }

private:
    const DeclaredFrame& declared_at(uint32_t bci) const {
        const auto found = std::ranges::lower_bound(declared_, bci, {}, &DeclaredFrame::bci);
        if (found == declared_.end() || found->bci != bci) {
            reject(fmt::format("Expecting a stackmap frame at branch target {}", bci));
        }
        return *found;
    }

    void check_handlers(uint32_t bci, bool locals_are_new) {
        scope_.budget.spend(code_.handler_count());
        for (size_t index = 0; index < code_.handler_count(); ++index) {
            const ExceptionHandler entry = code_.handler(index);
            if (bci == entry.start || (locals_are_new && entry.start < bci && bci < entry.end)) {
                const Type caught = rules_.caught_type(entry);
                check_arrival(declared_at(entry.handler), {&caught, 1});
            }
        }
    }

    // The current locals and the given stack arrive at a declared frame.
    void check_arrival(const DeclaredFrame& target, std::span<const Type> stack) {
        const Frame& current = rules_.frame();
        const Frame& declared = target.frame;
        scope_.budget.spend(declared.size());
        if (stack.size() != declared.stack.size()) {
            mismatch(target, fmt::format("the stack has {} slots, not {}", stack.size(), declared.stack.size()));
        }
        for (size_t slot = 0; slot < declared.locals.size(); ++slot) {
            check_slot(target, "local", slot, current.local(slot), declared.locals[slot]);
        }
        for (size_t slot = 0; slot < stack.size(); ++slot) {
            check_slot(target, "stack slot", slot, stack[slot], declared.stack[slot]);
        }
        if (current.is_this_uninitialized && !declared.is_this_uninitialized) {
            mismatch(target, "`this` is not yet initialized");
        }
    }

    void check_slot(const DeclaredFrame& target, std::string_view place, size_t slot, Type found, Type wanted) {
        if (scope_.types.is_assignable(found, wanted)) return;
        mismatch(target, fmt::format("expected {} in {} {}, found {}", scope_.types.describe(wanted), place, slot,
                                     scope_.types.describe(found)));
    }

    [[noreturn]] static void mismatch(const DeclaredFrame& target, std::string_view reason) {
        reject(fmt::format("Inconsistent stackmap frames at branch target {}: {}", target.bci, reason));
    }

    MethodScope& scope_;
    const Code& code_;
    TypeRules rules_;
    std::vector<DeclaredFrame> declared_;
};

}  // namespace

void check_against_stack_maps(MethodScope& scope, const std::vector<bool>& is_instruction) {
    TypeChecker(scope, is_instruction).check();
}

}  // namespace jmmvm::inline vm::verifier
