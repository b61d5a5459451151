// What all parts of the verifier share while they work on one method, and the state that they compute.
#pragma once

#include <cstddef>
#include <cstdint>
#include <vector>

#include "vm/classfile/class_file.h"
#include "vm/support/work_budget.h"
#include "vm/verifier/type_system.h"

namespace jmmvm::inline vm::verifier {

// The types before an instruction (JVMS 4.10.1.3).
struct Frame {
    std::vector<Type> locals;  // Those past the end are kTop.
    std::vector<Type> stack;
    bool is_this_uninitialized = false;  // A constructor may not return yet.

    Type local(size_t index) const { return index < locals.size() ? locals[index] : kTop; }
    size_t size() const { return 1 + locals.size() + stack.size(); }
};

inline void append_value(std::vector<Type>& slots, Type type) {
    slots.push_back(type);
    if (type.takes_two_slots()) slots.push_back(kSecondHalf);
}

struct MethodScope {
    // A step is one slot compared or copied. Storing a slot counts for more, which bounds memory to about 100 MB.
    static constexpr size_t kSteps = size_t{1} << 29;
    static constexpr size_t kStepsToStoreSlot = 24;

    const ClassFile& file;
    const MethodInfo& method;
    TypeSystem& types;
    WorkBudget budget{kSteps};
    uint32_t bci = 0;  // Where an error would be reported.
};

// The passes, in order. The first finds the instructions, which the others then decode without checks.

// JVMS 4.9.1. Returns for each bci whether an instruction starts there.
std::vector<bool> check_static_constraints(MethodScope& scope);

// JVMS 4.10.1
void check_against_stack_maps(MethodScope& scope, const std::vector<bool>& is_instruction);

// JVMS 4.10.2
void infer_types(MethodScope& scope);

}  // namespace jmmvm::inline vm::verifier
