// Method.invoke and Constructor.newInstance. The JDK has checked access; this checks and converts the arguments.
// After some calls the JDK generates an accessor class and stops coming here.
#include <vector>

#include "runtime/classes/initialization.h"
#include "runtime/frames/calls.h"
#include "runtime/natives/builtins.h"
#include "runtime/reflection/instantiation.h"
#include "runtime/reflection/reflected_members.h"
#include "runtime/values/boxing.h"
#include "runtime/values/exceptions.h"

namespace jmmvm::inline runtime {
namespace {

const KnownField<Array*> kMethodParameterTypes{"java/lang/reflect/Method", "parameterTypes"};
const KnownField<Array*> kConstructorParameterTypes{"java/lang/reflect/Constructor", "parameterTypes"};
const KnownMethod kNewInvocationTargetException{"java/lang/reflect/InvocationTargetException", "<init>",
                                                "(Ljava/lang/Throwable;)V"};

// What the called method throws must not be mistaken for a fault of the reflective call.
Thrown wrap_pending_exception(JavaThread& thread) {
    const Rooted<> target(thread, take_pending_exception(thread));
    const Result<Object*> wrapper = construct(thread, kNewInvocationTargetException, target);
    return wrapper ? throw_object(thread, *wrapper) : kThrown;
}

// Reaches a safepoint only if it throws.
Result<Slot> convert_argument(JavaThread& thread, Object* argument, const Class& type) {
    if (!type.is_primitive()) {
        if (argument == nullptr || is_instance_of(argument, type)) return Slot::of(argument);
    } else if (argument == nullptr) {
        return throw_new(thread, kIllegalArgumentException);
    } else if (const std::optional<TypedValue> unboxed = unbox(argument)) {
        if (const std::optional<Slot> widened = widen(*unboxed, type.element_type)) return *widened;
    }
    return throw_new(thread, kIllegalArgumentException, "argument type mismatch");
}

Result<Slot> call_with_array(JavaThread& thread, Method& method, Object* receiver, const Array* types,
                             const Array* arguments) {
    if ((arguments == nullptr ? 0 : arguments->length()) != types->length()) {
        return throw_new(thread, kIllegalArgumentException, "wrong number of arguments");
    }
    std::vector<Slot> slots(method.argument_slots);
    size_t next = 0;
    if (!method.flags.is_static()) slots[next++] = Slot::of(receiver);
    for (int32_t i = 0; i < types->length(); ++i) {
        const Class& type = class_of_mirror(types->at(i));
        const Result<Slot> converted = convert_argument(thread, arguments->at(i), type);
        if (!converted) return kThrown;
        slots[next] = *converted;
        next += slot_count(type.basic_type());
    }
    const Result<Slot> result = call_with_slots(thread, method, slots);
    if (!result) return wrap_pending_exception(thread);
    return result;
}

Result<Method*> select_target(JavaThread& thread, Method& declared, Handle<> receiver) {
    if (declared.flags.is_static()) return &declared;
    if (receiver.is_null()) return throw_null_pointer(thread);
    if (!is_instance_of(receiver.get(), *declared.holder)) {
        return throw_new(thread, kIllegalArgumentException, "object is not an instance of declaring class");
    }
    if (!declared.can_be_overridden()) return &declared;
    const Result<Method*> selected = select_for_receiver(thread, declared, receiver);
    if (!selected) return wrap_pending_exception(thread);
    return selected;
}

Result<Object*> invoke(JavaThread& thread, Handle<> reflected, Handle<> receiver, Handle<Array> arguments) {
    Method& declared = method_of_reflected(reflected.get());
    if (!initialize_class(thread, *declared.holder)) return kThrown;
    const Result<Method*> target = select_target(thread, declared, receiver);
    if (!target) return kThrown;
    const Result<Slot> result =
        call_with_array(thread, **target, receiver.get(), kMethodParameterTypes.get(reflected.get()), arguments.get());
    if (!result) return kThrown;
    return box(thread, declared.return_type, *result);
}

Result<Object*> new_instance(JavaThread& thread, Handle<> reflected, Handle<Array> arguments) {
    Method& constructor = method_of_reflected(reflected.get());
    const Result<Object*> created = instantiate_reflectively(thread, *constructor.holder);
    if (!created) return kThrown;
    const Rooted<> instance(thread, *created);
    const Array* types = kConstructorParameterTypes.get(reflected.get());
    if (!call_with_array(thread, constructor, instance.get(), types, arguments.get())) return kThrown;
    return instance.get();
}

const Builtins kMethodNatives{"jdk/internal/reflect/NativeMethodAccessorImpl", {builtin<invoke>("invoke0")}};

const Builtins kConstructorNatives{"jdk/internal/reflect/NativeConstructorAccessorImpl",
                                   {builtin<new_instance>("newInstance0")}};
// Since JDK 18 reflection calls method handles, and these serve only where it cannot.
const Builtins kMethodFallbackNatives{"jdk/internal/reflect/DirectMethodHandleAccessor$NativeAccessor",
                                      {builtin<invoke>("invoke0")}};
const Builtins kConstructorFallbackNatives{"jdk/internal/reflect/DirectConstructorHandleAccessor$NativeAccessor",
                                           {builtin<new_instance>("newInstance0")}};

}  // namespace
}  // namespace jmmvm::inline runtime
