// What the loop prover knows about a local variable or an operand.
#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <vector>

#include "jmm/memory/variable.h"
#include "vm/bytecode/instruction.h"

namespace jmmvm::jmm {

struct AbstractValue {
    static constexpr int32_t kNoRead = -1;

    std::optional<Bits> constant;  // An int's high half is undefined.
    const Class* klass = nullptr;  // If set, it is an object of exactly this class, and not null.
    int32_t read = kNoRead;        // The index of a read that the constant depends on.
    bool is_new = false;           // An object that the loop has made, in this round or an earlier one.

    static AbstractValue of(Bits bits, int32_t read = kNoRead) { return {bits, nullptr, read}; }
    static AbstractValue of_int(int32_t value, int32_t read = kNoRead) { return of(to_bits(value), read); }
    static AbstractValue of_object(Object* object) { return {to_bits(object), object ? &object->klass() : nullptr}; }
    static AbstractValue instance_of(const Class& klass) { return {std::nullopt, &klass}; }
    static AbstractValue new_instance_of(const Class& klass) { return {std::nullopt, &klass, kNoRead, true}; }

    template <typename T>
    T as() const {
        return from_bits<T>(*constant);
    }
    bool is_null() const { return constant == Bits{0}; }
    Object* object() const { return klass != nullptr && constant ? as<Object*>() : nullptr; }  // Null unless known.

    // Widens it to cover `other` too. Returns whether it changed.
    bool merge(const AbstractValue& other) {
        const bool loses_constant = constant && constant != other.constant;
        const bool loses_class = klass != nullptr && klass != other.klass;
        if (loses_constant) constant.reset();
        if (loses_class) klass = nullptr;
        const bool loses_newness = is_new && !other.is_new;
        is_new &= other.is_new;
        return loses_constant || loses_class || loses_newness;
    }
};

// A frame's locals, then its operands. A long or double is in the first of its two slots.
using AbstractSlots = std::vector<AbstractValue>;

// The result of an instruction that only computes, given the slots that it pops. None if it may throw.
std::optional<AbstractValue> compute(const Instruction& instruction, std::span<const AbstractValue> operands);

// Whether a conditional branch is taken; none if that is not known.
std::optional<bool> is_taken(Opcode branch, std::span<const AbstractValue> operands);

}  // namespace jmmvm::jmm
