// Calls from Java into JNI functions. libffi puts the arguments where the C calling convention wants them.
#include "runtime/jni/native_calls.h"

#include <alloca.h>
#include <ffi.h>

#include <memory>
#include <utility>
#include <vector>

#include "runtime/jni/environment.h"
#include "runtime/jni/jni_calls.h"
#include "runtime/jni/native_lookup.h"
#include "runtime/model_hooks.h"
#include "vm/objects/class.h"
#include "vm/objects/metadata.h"
#include "vm/support/check.h"

namespace jmmvm::inline runtime {
namespace {

Result<Slot> call_jni_method(JavaThread& thread, Slot* arguments);

ffi_type* ffi_type_of(BasicType type) {
    switch (type) {
        case BasicType::kBoolean: return &ffi_type_uint8;
        case BasicType::kByte: return &ffi_type_sint8;
        case BasicType::kChar: return &ffi_type_uint16;
        case BasicType::kShort: return &ffi_type_sint16;
        case BasicType::kInt: return &ffi_type_sint32;
        case BasicType::kLong: return &ffi_type_sint64;
        case BasicType::kFloat: return &ffi_type_float;
        case BasicType::kDouble: return &ffi_type_double;
        case BasicType::kReference: return &ffi_type_pointer;
        case BasicType::kVoid: return &ffi_type_void;
    }
    return nullptr;
}

// What is worked out once for each method. A method keeps its JniMethod for good; only the C function may change.
struct JniMethod : NativeMethod {
    explicit JniMethod(const Method& method) : NativeMethod(kUnlinkedJniMethod) {
        for (const std::string_view parameter : parameter_descriptors(method.descriptor())) {
            parameters.push_back(basic_type_of(parameter));
            c_parameters.push_back(ffi_type_of(parameters.back()));
        }
        const ffi_status status = ffi_prep_cif(&interface, FFI_DEFAULT_ABI, static_cast<unsigned>(c_parameters.size()),
                                               ffi_type_of(method.return_type), c_parameters.data());
        check(status == FFI_OK, "libffi accepts every Java signature");
    }

    std::vector<BasicType> parameters;
    std::vector<ffi_type*> c_parameters{&ffi_type_pointer, &ffi_type_pointer};  // The JNIEnv, and `this` or the class.
    mutable ffi_cif interface{};
    mutable std::atomic<void*> c_function = nullptr;
};

const JniMethod& jni_method_of(Method& method) {
    const NativeMethod* native = &native_of(method);
    if (native == &kUnlinkedJniMethod) [[unlikely]] {
        auto made = std::make_unique<JniMethod>(method);
        if (method.native.compare_exchange_strong(native, made.get())) {
            native = &give_to_group(group_of(&method), std::move(made));
        }
    }
    return *static_cast<const JniMethod*>(native);
}

// One native call's share of the environment: a frame of local references, and no critical region open.
class NativeCallScope {
public:
    explicit NativeCallScope(JniEnvironment& environment)
        : environment_(environment),
          outer_frame_depth_(environment.locals.frame_depth()),
          outer_call_depth_(std::exchange(environment.call_frame_depth, outer_frame_depth_ + 1)),
          outer_critical_regions_(std::exchange(environment.open_critical_regions, 0)) {
        environment.locals.push_frame();
    }
    NativeCallScope(const NativeCallScope&) = delete;
    NativeCallScope& operator=(const NativeCallScope&) = delete;
    ~NativeCallScope() {
        environment_.locals.pop_frames_to(outer_frame_depth_);
        environment_.call_frame_depth = outer_call_depth_;
        environment_.open_critical_regions = outer_critical_regions_;
    }

private:
    JniEnvironment& environment_;
    size_t outer_frame_depth_;
    size_t outer_call_depth_;
    uint32_t outer_critical_regions_;
};

// A primitive is in the low bytes of its slot, which is where libffi reads it. A reference is replaced by a jobject.
void marshal(JniEnvironment& environment, const Method& method, const JniMethod& target, const Slot* arguments,
             Slot* values) {
    *values++ = Slot::of(static_cast<JNIEnv*>(&environment));
    Object* self = method.flags.is_static() ? method.holder->mirror : arguments++->as<Object*>();
    *values++ = Slot::of(environment.new_local(self));
    for (const BasicType type : target.parameters) {
        *values++ =
            type == BasicType::kReference ? Slot::of(environment.new_local(arguments->as<Object*>())) : *arguments;
        arguments += slot_count(type);
    }
}

Slot unmarshal(BasicType type, Slot returned) {
    switch (type) {
        case BasicType::kReference: return Slot::of(handle_of(returned.as<jobject>()).get());
        case BasicType::kBoolean: return Slot::of(returned.as<jboolean>() != 0);
        default: return returned;  // libffi has widened it.
    }
}

Result<Slot> call_c_function(JavaThread& thread, const Method& method, const JniMethod& target, void* function,
                             const Slot* arguments) {
    JniEnvironment& environment = JniEnvironment::of(thread);
    const NativeCallScope scope(environment);

    // Sized for this call, as room for 255 arguments would make recursion through native methods shallow.
    const size_t count = target.c_parameters.size();
    auto* values = static_cast<Slot*>(alloca(count * sizeof(Slot)));
    auto* addresses = static_cast<void**>(alloca(count * sizeof(void*)));
    marshal(environment, method, target, arguments, values);
    for (size_t i = 0; i < count; ++i) addresses[i] = &values[i];

    Slot returned{};
    environment.enter_c_code();
    ffi_call(&target.interface, reinterpret_cast<void (*)()>(function), &returned, addresses);
    environment.leave_c_code();

    if (thread.pending_exception != nullptr) return kThrown;
    return unmarshal(method.return_type, returned);
}

Result<Slot> link_and_call(JavaThread& thread, Slot* arguments) {
    Method& method = *thread.top_frame->method;
    const JniMethod& target = jni_method_of(method);
    void* function = target.c_function.load(std::memory_order_acquire);
    if (function == nullptr) [[unlikely]] {
        const Result<void*> found = find_jni_function(thread, method);
        if (!found) return kThrown;
        // A RegisterNatives that came meanwhile wins.
        if (target.c_function.compare_exchange_strong(function, *found)) function = *found;
    }
    return call_c_function(thread, method, target, function, arguments);
}

Result<Slot> call_jni_method(JavaThread& thread, Slot* arguments) {
    if (model_hooks != nullptr) return model_hooks->run_jni_method(thread, arguments, link_and_call);
    return link_and_call(thread, arguments);
}

}  // namespace

const NativeMethod kUnlinkedJniMethod{call_jni_method, false, 0, {}, {}};

void bind_jni_function(Method& method, void* function) {
    if (method.kind != MethodKind::kNative || native_of(method).function != call_jni_method) return;
    jni_method_of(method).c_function.store(function, std::memory_order_release);
}

}  // namespace jmmvm::inline runtime
