// Widening, boxing, unboxing and casts.
#include "runtime/invoke/conversions.h"

#include <array>
#include <optional>

#include "runtime/classes/core_classes.h"
#include "runtime/jdk/known.h"

namespace jmmvm::inline runtime {
namespace {

// The numeric types come first, each widening to those after it.
constexpr std::string_view kPrimitives = "BSIJFDCZ";
const std::array<KnownClass, kPrimitives.size()> kWrappers{
    KnownClass("java/lang/Byte"),      KnownClass("java/lang/Short"),  KnownClass("java/lang/Integer"),
    KnownClass("java/lang/Long"),      KnownClass("java/lang/Float"),  KnownClass("java/lang/Double"),
    KnownClass("java/lang/Character"), KnownClass("java/lang/Boolean")};

size_t rank(BasicType primitive) { return kPrimitives.find(static_cast<char>(primitive)); }
bool is_number(BasicType type) { return rank(type) <= rank(BasicType::kDouble); }

std::optional<BasicType> wrapped_type(const Class& type) {
    for (size_t i = 0; i < kWrappers.size(); ++i) {
        if (&kWrappers[i].get() == &type) return static_cast<BasicType>(kPrimitives[i]);
    }
    return std::nullopt;
}

void emit_widening(StubMethod& method, BasicType from, BasicType to) {
    using enum BasicType;
    if (from == to) return;
    if (to == kLong) method->emit(Opcode::i2l);
    if (to == kFloat) method->emit(from == kLong ? Opcode::l2f : Opcode::i2f);
    if (to == kDouble && from == kFloat) method->emit(Opcode::f2d);
    if (to == kDouble && from != kFloat) method->emit(from == kLong ? Opcode::l2d : Opcode::i2d);
}

void emit_boxing(StubMethod& method, BasicType primitive) {
    Class& wrapper = wrapper_class(primitive);
    method.call(wrapper, "valueOf", std::string{'(', static_cast<char>(primitive), ')'} + wrapper.descriptor());
}

void emit_cast(StubMethod& method, const Class& from, Class& to) {
    if (&from != &to && &to != core_classes().object) method.type_instruction(Opcode::checkcast, to);
}

// As LambdaMetafactory has it, a value of unknown class may be any Number where a number is wanted.
void emit_unboxing(StubMethod& method, const Class& from, BasicType to) {
    const std::optional<BasicType> known = wrapped_type(from);
    const BasicType unboxed = known.value_or(to);
    Class& wrapper = !known && is_number(to) ? *wrapper_class(to).super : wrapper_class(unboxed);
    emit_cast(method, from, wrapper);
    method.call(wrapper, std::string(primitive_name(unboxed)) + "Value",
                std::string{'(', ')', static_cast<char>(unboxed)});
    emit_widening(method, unboxed, to);
}

}  // namespace

Class& wrapper_class(BasicType primitive) { return kWrappers[rank(primitive)].get(); }

bool can_widen(BasicType from, BasicType to) {
    if (from == to) return true;
    if (from == BasicType::kChar) from = BasicType::kInt;
    return is_number(from) && is_number(to) && rank(from) <= rank(to);
}

bool always_converts(const Class& from, const Class& to) {
    if (from.is_primitive() && to.is_primitive()) return can_widen(from.element_type, to.element_type);
    if (from.is_primitive()) {
        return from.element_type != BasicType::kVoid && wrapper_class(from.element_type).is_subtype_of(to);
    }
    if (!to.is_primitive()) return from.is_subtype_of(to);
    const std::optional<BasicType> unboxed = wrapped_type(from);
    return unboxed && can_widen(*unboxed, to.element_type);
}

bool may_convert(const Class& from, const Class& to) {
    if (from.is_primitive() || (to.is_primitive() && wrapped_type(from))) return always_converts(from, to);
    return to.basic_type() != BasicType::kVoid;
}

void emit_conversion(StubMethod& method, const Class& from, Class& to) {
    if (from.is_primitive() && to.is_primitive()) {
        emit_widening(method, from.element_type, to.element_type);
    } else if (from.is_primitive()) {
        emit_boxing(method, from.element_type);
    } else if (to.is_primitive()) {
        emit_unboxing(method, from, to.element_type);
    } else {
        emit_cast(method, from, to);
    }
}

}  // namespace jmmvm::inline runtime
