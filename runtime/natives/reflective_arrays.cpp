// java.lang.reflect.Array: making, reading and writing arrays whose type is known only at run time.
#include <string>
#include <vector>

#include "runtime/classes/loading.h"
#include "runtime/memory/allocation.h"
#include "runtime/natives/builtins.h"
#include "runtime/values/boxing.h"
#include "runtime/values/exceptions.h"
#include "vm/classfile/limits.h"
#include "vm/objects/java_types.h"

namespace jmmvm::inline runtime {
namespace {

// The helpers reach a safepoint only if they throw.

Result<Array*> as_array(JavaThread& thread, Object* object) {
    if (object == nullptr) return throw_null_pointer(thread);
    if (!object->klass().is_array()) return throw_new(thread, kIllegalArgumentException, "Argument is not an array");
    return static_cast<Array*>(object);
}

Result<Array*> as_primitive_array(JavaThread& thread, Object* object) {
    const Result<Array*> array = as_array(thread, object);
    if (array && array->klass().kind != ClassKind::kPrimitiveArray) {
        return throw_new(thread, kIllegalArgumentException, "Argument is not an array of primitive type");
    }
    return array;
}

Result<Slot> widen_or_throw(JavaThread& thread, std::optional<TypedValue> value, BasicType target) {
    const std::optional<Slot> widened = value ? widen(*value, target) : std::nullopt;
    if (!widened) return throw_new(thread, kIllegalArgumentException, "argument type mismatch");
    return *widened;
}

Result<TypedValue> read_element(JavaThread& thread, const Array* array, int32_t index) {
    if (!array->has_index(index)) return throw_new(thread, kArrayIndexOutOfBoundsException);
    const BasicType type = array->klass().component->basic_type();
    return TypedValue{type, with_java_type(type, [&]<typename T>() { return Slot::of(array->at<T>(index)); })};
}

Result<> write_primitive(JavaThread& thread, Array* array, int32_t index, std::optional<TypedValue> value) {
    if (!array->has_index(index)) return throw_new(thread, kArrayIndexOutOfBoundsException);
    const BasicType type = array->klass().element_type;
    const Result<Slot> widened = widen_or_throw(thread, value, type);
    if (widened) with_java_type(type, [&]<typename T>() { array->put<T>(index, widened->as<T>()); });
    return widened;
}

Result<int32_t> length(JavaThread& thread, Object* object) {
    const Result<Array*> array = as_array(thread, object);
    if (!array) return kThrown;
    return array->length();
}

Result<Object*> get(JavaThread& thread, Object* object, int32_t index) {
    const Result<Array*> array = as_array(thread, object);
    if (!array) return kThrown;
    const Result<TypedValue> element = read_element(thread, *array, index);
    if (!element) return kThrown;
    return box(thread, element->type, element->value);
}

Result<> set(JavaThread& thread, Object* object, int32_t index, Object* value) {
    const Result<Array*> array = as_array(thread, object);
    if (!array) return kThrown;
    if (array->klass().kind == ClassKind::kPrimitiveArray) {
        if (value == nullptr) return throw_new(thread, kIllegalArgumentException);
        return write_primitive(thread, *array, index, unbox(value));
    }
    if (!array->has_index(index)) return throw_new(thread, kArrayIndexOutOfBoundsException);
    if (value != nullptr && !is_instance_of(value, *array->klass().component)) {
        return throw_new(thread, kIllegalArgumentException, "array element type mismatch");
    }
    array->put(index, value);
    return {};
}

template <typename T, BasicType kType>
Result<T> get_primitive(JavaThread& thread, Object* object, int32_t index) {
    const Result<Array*> array = as_primitive_array(thread, object);
    if (!array) return kThrown;
    const Result<TypedValue> element = read_element(thread, *array, index);
    if (!element) return kThrown;
    const Result<Slot> widened = widen_or_throw(thread, *element, kType);
    if (!widened) return kThrown;
    return widened->as<T>();
}

template <typename T, BasicType kType>
Result<> set_primitive(JavaThread& thread, Object* object, int32_t index, T value) {
    const Result<Array*> array = as_primitive_array(thread, object);
    if (!array) return kThrown;
    return write_primitive(thread, *array, index, TypedValue{kType, Slot::of(value)});
}

Result<Class*> array_class_with(JavaThread& thread, Class& element, std::span<const int32_t> lengths) {
    for (const int32_t count : lengths) {
        if (count < 0) return throw_new(thread, kNegativeArraySizeException, std::to_string(count));
    }
    if (element.basic_type() == BasicType::kVoid ||
        element.name.find_first_not_of('[') + lengths.size() > kMaxArrayDimensions) {
        return throw_new(thread, kIllegalArgumentException);
    }
    Result<Class*> klass = &element;
    for (size_t i = 0; klass && i < lengths.size(); ++i) klass = array_class_of(thread, **klass);
    return klass;
}

Result<Array*> new_array(JavaThread& thread, const Object* component, int32_t count) {
    if (component == nullptr) return throw_null_pointer(thread);
    const Result<Class*> klass = array_class_with(thread, class_of_mirror(component), {&count, 1});
    if (!klass) return kThrown;
    return allocate_array(thread, **klass, count);
}

Result<Array*> new_multi_array(JavaThread& thread, const Object* element, Array* dimensions) {
    if (element == nullptr || dimensions == nullptr) return throw_null_pointer(thread);
    const std::span<const int32_t> in_heap = dimensions->elements<int32_t>();
    const std::vector<int32_t> lengths(in_heap.begin(), in_heap.end());
    if (lengths.empty() || lengths.size() > kMaxArrayDimensions) {
        return throw_new(thread, kIllegalArgumentException);
    }
    const Result<Class*> klass = array_class_with(thread, class_of_mirror(element), lengths);
    if (!klass) return kThrown;
    return allocate_multi_array(thread, **klass, lengths);
}

const Builtins kArrayNatives{"java/lang/reflect/Array",
                             {
                                 builtin<length>("getLength"),
                                 builtin<new_array>("newArray"),
                                 builtin<new_multi_array>("multiNewArray"),
                                 builtin<get>("get"),
                                 builtin<get_primitive<bool, BasicType::kBoolean>>("getBoolean"),
                                 builtin<get_primitive<int8_t, BasicType::kByte>>("getByte"),
                                 builtin<get_primitive<char16_t, BasicType::kChar>>("getChar"),
                                 builtin<get_primitive<int16_t, BasicType::kShort>>("getShort"),
                                 builtin<get_primitive<int32_t, BasicType::kInt>>("getInt"),
                                 builtin<get_primitive<int64_t, BasicType::kLong>>("getLong"),
                                 builtin<get_primitive<float, BasicType::kFloat>>("getFloat"),
                                 builtin<get_primitive<double, BasicType::kDouble>>("getDouble"),
                                 builtin<set>("set"),
                                 builtin<set_primitive<bool, BasicType::kBoolean>>("setBoolean"),
                                 builtin<set_primitive<int8_t, BasicType::kByte>>("setByte"),
                                 builtin<set_primitive<char16_t, BasicType::kChar>>("setChar"),
                                 builtin<set_primitive<int16_t, BasicType::kShort>>("setShort"),
                                 builtin<set_primitive<int32_t, BasicType::kInt>>("setInt"),
                                 builtin<set_primitive<int64_t, BasicType::kLong>>("setLong"),
                                 builtin<set_primitive<float, BasicType::kFloat>>("setFloat"),
                                 builtin<set_primitive<double, BasicType::kDouble>>("setDouble"),
                             }};

}  // namespace
}  // namespace jmmvm::inline runtime
