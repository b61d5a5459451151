// Between primitives and their wrapper objects.
#include "runtime/values/boxing.h"

#include <algorithm>
#include <array>
#include <string_view>

#include "runtime/jdk/known.h"
#include "runtime/values/new_objects.h"
#include "vm/objects/java_types.h"

namespace jmmvm::inline runtime {
namespace {

struct Wrapper {
    constexpr Wrapper(BasicType wrapped, std::string_view name) : type(wrapped), klass(name), value(name, "value") {}

    BasicType type;
    KnownClass klass;
    KnownFieldBase value;
};

const std::array<Wrapper, 8> kWrappers{{
    {BasicType::kInt, "java/lang/Integer"},
    {BasicType::kLong, "java/lang/Long"},
    {BasicType::kBoolean, "java/lang/Boolean"},
    {BasicType::kDouble, "java/lang/Double"},
    {BasicType::kChar, "java/lang/Character"},
    {BasicType::kFloat, "java/lang/Float"},
    {BasicType::kByte, "java/lang/Byte"},
    {BasicType::kShort, "java/lang/Short"},
}};

// The descriptors of the types that a value widens to.
std::string_view wider_types(BasicType type) {
    switch (type) {
        case BasicType::kByte: return "SIJFD";
        case BasicType::kShort:
        case BasicType::kChar: return "IJFD";
        case BasicType::kInt: return "JFD";
        case BasicType::kLong: return "FD";
        case BasicType::kFloat: return "D";
        default: return "";
    }
}

}  // namespace

Result<Object*> box(JavaThread& thread, BasicType type, Slot value) {
    if (type == BasicType::kReference) return value.as<Object*>();
    if (type == BasicType::kVoid) return nullptr;
    const Wrapper& wrapper = *std::ranges::find(kWrappers, type, &Wrapper::type);
    const Result<Object*> boxed = new_blank(thread, wrapper.klass);
    if (boxed) with_java_type(type, [&]<typename T>() { boxed->set<T>(wrapper.value.offset(), value.as<T>()); });
    return boxed;
}

std::optional<TypedValue> unbox(const Object* object) {
    if (object == nullptr) return std::nullopt;
    for (const Wrapper& wrapper : kWrappers) {
        if (&object->klass() != &wrapper.klass.get()) continue;
        const auto read = [&]<typename T>() { return Slot::of(object->get<T>(wrapper.value.offset())); };
        return TypedValue{wrapper.type, with_java_type(wrapper.type, read)};
    }
    return std::nullopt;
}

std::optional<Slot> widen(TypedValue from, BasicType target) {
    if (from.type == target) return from.value;
    if (wider_types(from.type).find(static_cast<char>(target)) == std::string_view::npos) return std::nullopt;
    if (from.type == BasicType::kFloat) return Slot::of(static_cast<double>(from.value.as<float>()));
    const int64_t integer = from.type == BasicType::kLong ? from.value.as<int64_t>() : from.value.as<int32_t>();
    switch (target) {
        case BasicType::kLong: return Slot::of(integer);
        case BasicType::kFloat: return Slot::of(static_cast<float>(integer));
        case BasicType::kDouble: return Slot::of(static_cast<double>(integer));
        default: return from.value;
    }
}

}  // namespace jmmvm::inline runtime
