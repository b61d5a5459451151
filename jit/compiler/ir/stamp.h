// What the compiler knows about a value: its machine type, and a range or a class.
#pragma once

#include <cstdint>

#include "vm/classfile/descriptor.h"
#include "vm/forward.h"

namespace jmmvm::jit {

// As on the operand stack, the types narrower than int are ints.
enum class Type : uint8_t { kVoid, kInt, kLong, kFloat, kDouble, kReference };

Type type_of(BasicType type);
constexpr bool is_integer(Type type) { return type == Type::kInt || type == Type::kLong; }
constexpr bool is_floating(Type type) { return type == Type::kFloat || type == Type::kDouble; }
constexpr uint32_t slot_count(Type type) {
    if (type == Type::kVoid) return 0;
    return type == Type::kLong || type == Type::kDouble ? 2 : 1;
}
constexpr int bit_width(Type type) { return type == Type::kInt || type == Type::kFloat ? 32 : 64; }

struct Stamp {
    // An integer lies in this range, ends included.
    int64_t low = INT64_MIN;
    int64_t high = INT64_MAX;
    // A reference is null or an instance of this class; nothing is known if there is no class.
    Class* klass = nullptr;
    bool is_exact = false;  // Not of a subclass.
    bool is_non_null = false;
    bool is_null = false;

    static Stamp any(Type type);
    static Stamp of(BasicType type);
    static Stamp range(int64_t low, int64_t high) { return {low, high}; }
    static Stamp non_null() { return {.is_non_null = true}; }
    static Stamp instance_of(Class& klass);  // Or null.
    static Stamp exactly(Class& klass) { return {.klass = &klass, .is_exact = true, .is_non_null = true}; }

    bool is_within(int64_t least, int64_t most) const { return low >= least && high <= most; }
    bool is_subtype_of(const Class& other) const;

    // For a value that has both stamps, and for one that has either.
    Stamp intersect(const Stamp& other) const;
    Stamp unite(const Stamp& other) const;

    bool operator==(const Stamp&) const = default;
};

}  // namespace jmmvm::jit
