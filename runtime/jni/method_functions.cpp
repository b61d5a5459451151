// JNI's functions that call Java methods. The 93 of them differ in three ways: how the method is selected, what it
// returns, and whether the arguments come as `...`, a va_list or an array.
#include <fmt/format.h>

#include <array>
#include <cstdarg>

#include "runtime/classes/initialization.h"
#include "runtime/classes/member_lookup.h"
#include "runtime/frames/calls.h"
#include "runtime/jni/function_table.h"
#include "runtime/values/exceptions.h"
#include "vm/objects/java_types.h"

namespace jmmvm::inline runtime {
namespace {

constexpr size_t kMaxArgumentSlots = 256;  // JVMS 4.3.3

Method* find_method(const Class& klass, std::string_view name, std::string_view descriptor) {
    if (klass.is_primitive()) return nullptr;
    if (name.starts_with('<')) return klass.find_declared_method(name, descriptor);  // Not inherited.
    Method* method = lookup_method(klass, name, descriptor);
    return method != nullptr && method->is_signature_polymorphic ? nullptr : method;
}

template <bool kIsStatic>
Result<Method*> method_id(JavaThread& thread, Class& klass, const char* name, const char* descriptor) {
    if (klass.file != nullptr && !initialize_class(thread, klass)) return kThrown;
    Method* method = find_method(klass, name, descriptor);
    if (method == nullptr) return throw_new(thread, kNoSuchMethodError, name);
    if (method->flags.is_static() == kIsStatic) return method;
    return throw_new(thread, kNoSuchMethodError,
                     fmt::format("{}{}.{}{}", kIsStatic ? "static " : "", klass.descriptor(), name, descriptor));
}

// The arguments of one call, read in order from either of the forms in which C code passes them.
class CArguments {
public:
    CArguments(const jvalue* array) : array_(array) {}
    CArguments(va_list list) : is_list_(true) { va_copy(list_, list); }
    CArguments(const CArguments&) = delete;
    CArguments& operator=(const CArguments&) = delete;
    ~CArguments() {
        if (is_list_) va_end(list_);
    }

    Slot next(BasicType type) {
        const jvalue value = is_list_ ? next_in_list(type) : *array_++;
        if (type == BasicType::kReference) return Slot::of(handle_of(value.l).get());
        if (type == BasicType::kBoolean) return Slot::of(value.z != 0);
        return with_java_type(type, [&]<typename T>() { return Slot::of(load_unaligned<T>(&value)); });
    }

private:
    // C passes a float through `...` as a double. Every other value takes a word, and is in its low bytes.
    // NOLINTBEGIN(clang-analyzer-valist.Uninitialized): the constructor has copied the list.
    jvalue next_in_list(BasicType type) {
        switch (type) {
            case BasicType::kFloat: return {.f = static_cast<float>(va_arg(list_, double))};
            case BasicType::kDouble: return {.d = va_arg(list_, double)};
            case BasicType::kLong: return {.j = va_arg(list_, jlong)};
            case BasicType::kReference: return {.l = va_arg(list_, jobject)};
            default: return {.i = va_arg(list_, jint)};
        }
    }
    // NOLINTEND(clang-analyzer-valist.Uninitialized)

    const jvalue* array_ = nullptr;
    bool is_list_ = false;
    va_list list_{};
};

Result<Slot> call_exactly(JavaThread& thread, Method& method, Handle<> receiver, CArguments& arguments) {
    std::array<Slot, kMaxArgumentSlots> slots;
    size_t count = 0;
    if (!method.flags.is_static()) slots[count++] = Slot::of(receiver.get());
    for (const std::string_view parameter : parameter_descriptors(method.descriptor())) {
        const BasicType type = basic_type_of(parameter);
        slots[count] = arguments.next(type);
        count += slot_count(type);
    }
    return call_with_slots(thread, method, std::span(slots).first(count));
}

// The ways to select the method. Each ends with the parameters that its JNI functions take before the ID.

struct Virtual {
    static Result<Slot> call(JavaThread& thread, Method& method, CArguments& arguments, jobject target) {
        const Rooted<> receiver(thread, handle_of(target).get());
        if (receiver.is_null()) return throw_new(thread, kNullPointerException);
        if (!method.can_be_overridden()) return call_exactly(thread, method, receiver, arguments);
        const Result<Method*> selected = select_for_receiver(thread, method, receiver);
        if (!selected) return kThrown;
        return call_exactly(thread, **selected, receiver, arguments);
    }
};

struct Nonvirtual {
    static Result<Slot> call(JavaThread& thread, Method& method, CArguments& arguments, jobject target,
                             jclass /*klass*/) {
        if (handle_of(target).is_null()) return throw_new(thread, kNullPointerException);
        return call_exactly(thread, method, handle_of(target), arguments);
    }
};

struct Static {
    static Result<Slot> call(JavaThread& thread, Method& method, CArguments& arguments, jclass /*klass*/) {
        if (!initialize_class(thread, *method.holder)) return kThrown;
        return call_exactly(thread, method, {}, arguments);
    }
};

struct Constructor {
    static Result<Slot> call(JavaThread& thread, Method& method, CArguments& arguments, jclass klass) {
        const Result<Object*> created = allocate_for_jni(thread, jni_adapter::from_c(klass));
        if (!created) return kThrown;
        const Rooted<> object(thread, *created);
        if (!call_exactly(thread, method, object, arguments)) return kThrown;
        return Slot::of(object.get());
    }
};

// The three forms of one JNI function.
template <typename Selection, typename R, typename... Target>
struct CallForms {
    template <typename Arguments>
    static R call(JNIEnv* env, Target... target, jmethodID id, Arguments passed) {
        const CallFromC from(env);
        const ExceptionAside earlier(from->thread);
        CArguments arguments(passed);
        const Result<Slot> result = Selection::call(from->thread, jni_adapter::from_c(id), arguments, target...);
        if constexpr (std::is_pointer_v<R>) {
            // C code gets away with CallObjectMethod on a void method, so what that leaves must not become a root.
            const bool is_object =
                std::is_same_v<Selection, Constructor> || jni_adapter::from_c(id).return_type == BasicType::kReference;
            return result && is_object ? from->new_local(result->as<Object*>()) : nullptr;
        } else if constexpr (!std::is_void_v<R>) {
            return result ? result->as<R>() : R{};
        }
    }

    static R variadic(JNIEnv* env, Target... target, jmethodID id, ...) {
        va_list list;
        va_start(list, id);
        if constexpr (std::is_void_v<R>) {
            call(env, target..., id, list);
            va_end(list);
        } else {
            const R result = call(env, target..., id, list);
            va_end(list);
            return result;
        }
    }

    static void bind(auto& with_dots, auto& with_list, auto& with_array) {
        with_dots = variadic;
        with_list = call;
        with_array = call;
    }
};

}  // namespace

void add_method_functions(JniFunctions& table) {
    table.GetMethodID = kJni<method_id<false>>;
    table.GetStaticMethodID = kJni<method_id<true>>;
#define JMMVM_FORMS(Name) table.Name, table.Name##V, table.Name##A
#define JMMVM_RESULT(Name) decltype(table.Call##Name##MethodA(nullptr, nullptr, nullptr, nullptr))
#define JMMVM_ROW(Name, Type)                                                                                    \
    CallForms<Virtual, JMMVM_RESULT(Name), jobject>::bind(JMMVM_FORMS(Call##Name##Method));                      \
    CallForms<Nonvirtual, JMMVM_RESULT(Name), jobject, jclass>::bind(JMMVM_FORMS(CallNonvirtual##Name##Method)); \
    CallForms<Static, JMMVM_RESULT(Name), jclass>::bind(JMMVM_FORMS(CallStatic##Name##Method));
    JMMVM_JNI_PRIMITIVES(JMMVM_ROW)
    JMMVM_ROW(Object, Object*)
    JMMVM_ROW(Void, void)
    CallForms<Constructor, jobject, jclass>::bind(JMMVM_FORMS(NewObject));
#undef JMMVM_ROW
#undef JMMVM_RESULT
#undef JMMVM_FORMS
}

}  // namespace jmmvm::inline runtime
