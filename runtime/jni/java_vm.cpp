// JNI's invocation interface, through which threads that C code has started join and leave the VM.
#include <fmt/format.h>

#include <algorithm>
#include <array>

#include "runtime/frames/calls.h"
#include "runtime/frames/stack_walk.h"
#include "runtime/jdk/release.h"
#include "runtime/jni/environment.h"
#include "runtime/threads/lifecycle.h"
#include "runtime/values/exceptions.h"

namespace jmmvm::inline runtime {
namespace {

const KnownMethod kNextThreadNumber{"java/lang/Thread", "nextThreadNum", "()I"};
const KnownField<Array*> kSubgroups{"java/lang/ThreadGroup", "groups"};

jint get_env(JavaVM* /*vm*/, void** env, jint version) {
    *env = nullptr;
    JavaThread* thread = scheduler().current_thread();
    if (thread == nullptr) return JNI_EDETACHED;
    if (!is_supported_jni_version(version)) return JNI_EVERSION;  // JVMTI's versions end here too.
    *env = static_cast<JNIEnv*>(&JniEnvironment::of(*thread));
    return JNI_OK;
}

// The system group's first child. Boot has made both, so this cannot fail.
Object* main_thread_group(JavaThread& thread) { return kSubgroups.get(system_thread_group(thread)->get())->at(0); }

Result<> give_thread_object(JavaThread& thread, const JavaVMAttachArgs* arguments, bool is_daemon) {
    JavaVMAttachArgs wishes{};
    if (arguments != nullptr && is_supported_jni_version(arguments->version)) wishes = *arguments;
    const Rooted<> group(thread, wishes.group != nullptr ? handle_of(wishes.group).get() : main_thread_group(thread));
    if (wishes.name != nullptr) return create_thread_object(thread, wishes.name, group, is_daemon);
    const Result<int32_t> number = call<int32_t>(thread, kNextThreadNumber);
    if (!number) return kThrown;
    return create_thread_object(thread, fmt::format("Thread-{}", *number), group, is_daemon);
}

template <bool kIsDaemon>
jint attach(JavaVM* vm, void** env, void* arguments) {
    if (get_env(vm, env, JNI_VERSION_10) == JNI_OK) return JNI_OK;
    JavaThread* thread = attach_current_thread();
    if (thread == nullptr) return JNI_ENOMEM;
    if (!give_thread_object(*thread, static_cast<const JavaVMAttachArgs*>(arguments), kIsDaemon)) {
        take_pending_exception(*thread);
        detach_current_thread(*thread);
        return JNI_ERR;
    }
    JniEnvironment& environment = JniEnvironment::of(*thread);
    *env = static_cast<JNIEnv*>(&environment);
    environment.enter_c_code();
    return JNI_OK;
}

jint detach(JavaVM* /*vm*/) {
    JavaThread* thread = scheduler().current_thread();
    if (thread == nullptr) return JNI_OK;
    if (JavaFrames(*thread).begin() != JavaFrames::end()) return JNI_ERR;
    JniEnvironment::of(*thread).leave_c_code();
    detach_current_thread(*thread);
    return JNI_OK;
}

// Only the launcher that made the VM may end it.
jint destroy(JavaVM* /*vm*/) { return JNI_ERR; }

constexpr JNIInvokeInterface_ kInvocationTable{
    .reserved0 = nullptr,
    .reserved1 = nullptr,
    .reserved2 = nullptr,
    .DestroyJavaVM = destroy,
    .AttachCurrentThread = attach<false>,
    .DetachCurrentThread = detach,
    .GetEnv = get_env,
    .AttachCurrentThreadAsDaemon = attach<true>,
};

}  // namespace

JavaVM& java_vm() {
    static JavaVM vm{&kInvocationTable};
    return vm;
}

bool is_supported_jni_version(jint version) {
    constexpr std::array kVersions{JNI_VERSION_1_1, JNI_VERSION_1_2, JNI_VERSION_1_4, JNI_VERSION_1_6, JNI_VERSION_1_8,
                                   JNI_VERSION_9, JNI_VERSION_10,
                                   // Those of JDK 19, 20, 21 and 24, which an older jni.h has no names for.
                                   0x0013'0000, 0x0014'0000, 0x0015'0000, 0x0018'0000};
    return version <= jdk_release().jni_version && std::ranges::find(kVersions, version) != kVersions.end();
}

}  // namespace jmmvm::inline runtime

// NOLINTBEGIN(readability-inconsistent-declaration-parameter-name)
jint JNI_GetCreatedJavaVMs(JavaVM** vms, jsize capacity, jsize* count) {
    if (capacity > 0) vms[0] = &jmmvm::java_vm();
    if (count != nullptr) *count = 1;
    return JNI_OK;
}

jint JNI_CreateJavaVM(JavaVM** /*vm*/, void** /*env*/, void* /*arguments*/) { return JNI_EEXIST; }

jint JNI_GetDefaultJavaVMInitArgs(void* arguments) {
    return jmmvm::is_supported_jni_version(static_cast<JavaVMInitArgs*>(arguments)->version) ? JNI_OK : JNI_EVERSION;
}
// NOLINTEND(readability-inconsistent-declaration-parameter-name)
