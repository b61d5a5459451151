// JNI's functions on objects of any class, on their monitors, and on direct buffers.
#include "runtime/classes/core_classes.h"
#include "runtime/frames/calls.h"
#include "runtime/jdk/members.h"
#include "runtime/jdk/release.h"
#include "runtime/jni/function_table.h"
#include "runtime/locks/synchronizer.h"
#include "runtime/values/exceptions.h"

namespace jmmvm::inline runtime {
namespace {

Class* class_of(JavaThread& /*thread*/, Handle<> object) { return &object->klass(); }

bool is_null_or_instance(JavaThread& /*thread*/, Handle<> object, const Class& klass) {
    return object.is_null() || is_instance_of(object.get(), klass);
}

bool is_same_object(JavaThread& /*thread*/, Handle<> one, Handle<> other) { return one.get() == other.get(); }

jint enter_monitor(JavaThread& thread, Handle<> reference) {
    const ExceptionAside earlier(thread);
    const Rooted<> object(thread, reference.get());  // The reference may be weak.
    if (object.is_null()) return jni_status(throw_new(thread, kNullPointerException));
    jni_monitor_enter(thread, object);
    return JNI_OK;
}

jint exit_monitor(JavaThread& thread, Handle<> reference) {
    const ExceptionAside earlier(thread);
    const Rooted<> object(thread, reference.get());
    if (object.is_null()) return jni_status(throw_new(thread, kNullPointerException));
    return jni_status(jni_monitor_exit(thread, object));
}

const KnownClass kDirectBuffer{"sun/nio/ch/DirectBuffer"};
const KnownField<int32_t> kBufferCapacity{"java/nio/Buffer", "capacity"};

Result<Object*> new_direct_buffer(JavaThread& thread, void* address, jlong capacity) {
    if (capacity > INT32_MAX) return throw_new(thread, kIllegalArgumentException, "capacity > Integer.MAX_VALUE");
    return jdk_release().new_direct_buffer(thread, address, static_cast<int32_t>(capacity));
}

bool is_direct_buffer(Handle<> buffer) {
    const Class* direct = kDirectBuffer.if_loaded();
    return direct != nullptr && is_instance_of(buffer.get(), *direct);
}

void* direct_buffer_address(JavaThread& /*thread*/, Handle<> buffer) {
    return is_direct_buffer(buffer) ? reinterpret_cast<void*>(jdk::kBufferAddress.get(buffer.get())) : nullptr;
}

jlong direct_buffer_capacity(JavaThread& /*thread*/, Handle<> buffer) {
    return is_direct_buffer(buffer) ? kBufferCapacity.get(buffer.get()) : -1;
}

jint get_version(JNIEnv* /*env*/) { return jdk_release().jni_version; }

jint get_java_vm(JNIEnv* /*env*/, JavaVM** vm) {
    *vm = &java_vm();
    return JNI_OK;
}

}  // namespace

Result<Object*> allocate_for_jni(JavaThread& thread, Class& klass) {
    if (&klass == core_classes().mirror) {
        return throw_new(thread, ExceptionType{"java/lang/IllegalAccessException"}, klass.external_name());
    }
    if (klass.kind != ClassKind::kInstance || klass.is_interface() || klass.flags.is_abstract()) {
        return throw_new(thread, kInstantiationException, klass.external_name());
    }
    return instantiate(thread, klass);
}

void add_object_functions(JniFunctions& table) {
    table.AllocObject = kJni<allocate_for_jni>;
    table.GetObjectClass = kJni<class_of>;
    table.IsInstanceOf = kJni<is_null_or_instance>;
    table.IsSameObject = kJni<is_same_object>;
    table.MonitorEnter = kJni<enter_monitor>;
    table.MonitorExit = kJni<exit_monitor>;
    table.NewDirectByteBuffer = kJni<new_direct_buffer>;
    table.GetDirectBufferAddress = kJni<direct_buffer_address>;
    table.GetDirectBufferCapacity = kJni<direct_buffer_capacity>;
    table.GetVersion = get_version;
    table.GetJavaVM = get_java_vm;
}

}  // namespace jmmvm::inline runtime
