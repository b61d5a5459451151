// The verifier's types and the relations between them (JVMS 4.10.1.2). Classes are known by name only, and are loaded
// just when two different names must be compared, as in HotSpot: programs rely on absent classes staying unloaded.
#pragma once

#include <cstdint>
#include <deque>
#include <optional>
#include <string>
#include <string_view>
#include <unordered_map>
#include <vector>

#include "vm/classfile/class_file.h"
#include "vm/verifier/verifier.h"

namespace jmmvm::inline vm::verifier {

// What one slot holds.
class Type {
public:
    enum class Kind : uint8_t {
        kTop,  // Nothing usable.
        kInt,
        kFloat,
        kLong,
        kDouble,
        kSecondHalf,  // The slot after a long or a double.
        kReturnAddress,
        kUninitializedThis,
        kUninitialized,  // The payload is the bci of its `new`.
        kNull,
        kObject,  // A class, interface or array. The payload numbers its name.
    };

    constexpr Type() = default;
    constexpr explicit Type(Kind kind, uint32_t payload = 0) : bits_(payload << 8 | static_cast<uint8_t>(kind)) {}

    constexpr Kind kind() const { return static_cast<Kind>(bits_ & 0xff); }
    constexpr uint32_t payload() const { return bits_ >> 8; }
    constexpr bool is_object() const { return kind() == Kind::kObject; }
    constexpr bool is_reference() const { return kind() >= Kind::kUninitializedThis; }
    constexpr bool takes_two_slots() const { return kind() == Kind::kLong || kind() == Kind::kDouble; }
    constexpr bool operator==(const Type&) const = default;

private:
    uint32_t bits_ = 0;
};

inline constexpr Type kTop{};
inline constexpr Type kInt{Type::Kind::kInt};
inline constexpr Type kFloat{Type::Kind::kFloat};
inline constexpr Type kLong{Type::Kind::kLong};
inline constexpr Type kDouble{Type::Kind::kDouble};
inline constexpr Type kSecondHalf{Type::Kind::kSecondHalf};
inline constexpr Type kReturnAddress{Type::Kind::kReturnAddress};
inline constexpr Type kUninitializedThis{Type::Kind::kUninitializedThis};
inline constexpr Type kNull{Type::Kind::kNull};

// Every TypeSystem numbers these names first.
inline constexpr Type kObject{Type::Kind::kObject, 0};
inline constexpr Type kThrowable{Type::Kind::kObject, 1};

// For a descriptor character other than 'L', '[' and 'V'. The verifier treats the small integers as int.
constexpr Type primitive_type(char letter) {
    switch (letter) {
        case 'J': return kLong;
        case 'F': return kFloat;
        case 'D': return kDouble;
        default: return kInt;
    }
}

// Serves the verification of one class.
class TypeSystem {
public:
    TypeSystem(const ClassFile& file, VerifierContext& context);

    Type this_class() const { return this_class_; }
    Type named(std::string_view class_name);  // The text must outlive the TypeSystem.
    Type of_class_constant(uint16_t pool_index);
    Type of_descriptor(std::string_view field_descriptor);
    Type array_of(std::string_view element_descriptor);

    std::string_view name(Type object) const { return names_[object.payload()]; }
    bool is_array(Type type) const { return type.is_object() && name(type).front() == '['; }
    bool is_reference_array(Type type) const {
        return is_array(type) && (name(type)[1] == 'L' || name(type)[1] == '[');
    }
    Type component(Type array) { return of_descriptor(name(array).substr(1)); }
    std::string describe(Type type) const;

    bool is_assignable(Type from, Type to) { return from == to || is_proper_subtype(from, to); }

    // The most specific type to which both are assignable (JVMS 4.10.2.2).
    Type merge(Type first, Type second);

    // Whether the member is one that this class may use only on its own instances (JVMS 4.10.1.8).
    bool is_inherited_protected(const MemberRef& member);

private:
    bool is_proper_subtype(Type from, Type to);
    bool is_object_subtype(Type from, Type to);
    bool is_interface(Type type);
    const std::vector<Type>& superclasses(Type type);  // Nearest first.

    const ConstantPool& pool_;
    VerifierContext& context_;
    std::vector<std::string_view> names_;
    std::unordered_map<std::string_view, Type> types_by_name_;
    std::deque<std::string> made_names_;  // Array names that the class file does not spell out.
    std::vector<Type> class_constants_;   // By pool index; kTop until used.
    std::unordered_map<uint32_t, bool> interface_answers_;
    std::unordered_map<uint32_t, std::vector<Type>> superclass_answers_;
    Type this_class_;
};

}  // namespace jmmvm::inline vm::verifier
