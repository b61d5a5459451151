#include "jit/compiler/ir/stamp.h"

#include <algorithm>

#include "vm/objects/class.h"

namespace jmmvm::jit {
namespace {

bool has_no_subtypes(const Class& klass) {
    const Class& bottom = klass.bottom_class();
    return bottom.is_primitive() || bottom.flags.is_final();
}

// Of two unrelated types only one can be kept, and a class says more than an interface.
bool says_more(const Stamp& one, const Stamp& other) {
    if (one.klass == nullptr || other.is_exact) return false;
    if (other.klass == nullptr || one.is_exact || one.klass->is_subtype_of(*other.klass)) return true;
    return other.klass->is_interface() && !other.klass->is_subtype_of(*one.klass);
}

}  // namespace

Type type_of(BasicType type) {
    switch (type) {
        case BasicType::kVoid: return Type::kVoid;
        case BasicType::kLong: return Type::kLong;
        case BasicType::kFloat: return Type::kFloat;
        case BasicType::kDouble: return Type::kDouble;
        case BasicType::kReference: return Type::kReference;
        default: return Type::kInt;
    }
}

Stamp Stamp::any(Type type) { return type == Type::kInt ? range(INT32_MIN, INT32_MAX) : Stamp{}; }

Stamp Stamp::of(BasicType type) {
    switch (type) {
        case BasicType::kBoolean: return range(0, 1);
        case BasicType::kByte: return range(INT8_MIN, INT8_MAX);
        case BasicType::kChar: return range(0, UINT16_MAX);
        case BasicType::kShort: return range(INT16_MIN, INT16_MAX);
        default: return any(type_of(type));
    }
}

Stamp Stamp::instance_of(Class& klass) { return {.klass = &klass, .is_exact = has_no_subtypes(klass)}; }

bool Stamp::is_subtype_of(const Class& other) const {
    const bool is_object = other.super == nullptr && !other.is_primitive();
    return is_object || (klass != nullptr && klass->is_subtype_of(other));
}

Stamp Stamp::intersect(const Stamp& other) const {
    const Stamp& typed = says_more(other, *this) ? other : *this;
    Stamp both{std::max(low, other.low), std::min(high, other.high),       typed.klass,
               typed.is_exact,           is_non_null || other.is_non_null, is_null || other.is_null};
    // Only dead code has contradictory stamps, and any range is true of it.
    if (both.low > both.high) both.high = both.low;
    return both;
}

Stamp Stamp::unite(const Stamp& other) const {
    if (is_null || other.is_null) {
        Stamp either = is_null ? other : *this;
        either.is_non_null = false;
        return either;
    }
    Class* common = other.klass == nullptr ? nullptr : klass;
    while (common != nullptr && !other.klass->is_subtype_of(*common)) common = common->super;
    return {std::min(low, other.low), std::max(high, other.high), common,
            is_exact && other.is_exact && klass == other.klass, is_non_null && other.is_non_null};
}

}  // namespace jmmvm::jit
