// A thread's JNIEnv, and what the references that C code holds stand for.
//
// A jobject is the address of a root, so the collector can move the object while C code runs. Its low bits say who
// owns the root. A jmethodID is a Method* and a jfieldID a Field*, which never move or die.
#pragma once

#include <jni.h>

#include <cerrno>
#include <cstdint>

#include "runtime/jni/local_references.h"
#include "runtime/threads/safepoint.h"
#include "runtime/values/handles.h"

namespace jmmvm::inline runtime {

enum class JniReferenceKind : uint8_t { kLocal, kGlobal, kWeak };
inline constexpr uintptr_t kJniReferenceKindMask = 0b11;

inline jobject make_reference(Object** root, JniReferenceKind kind) {
    return reinterpret_cast<jobject>(reinterpret_cast<uintptr_t>(root) | static_cast<uintptr_t>(kind));
}
inline JniReferenceKind kind_of(jobject reference) {
    return static_cast<JniReferenceKind>(reinterpret_cast<uintptr_t>(reference) & kJniReferenceKindMask);
}
inline Object** root_of(jobject reference) {
    return reinterpret_cast<Object**>(reinterpret_cast<uintptr_t>(reference) & ~kJniReferenceKindMask);
}
inline Handle<> handle_of(jobject reference) {
    return reference == nullptr ? Handle<>() : Handle<>(root_of(reference));
}

class JniEnvironment : public JNIEnv {
public:
    explicit JniEnvironment(JavaThread& owner);

    static JniEnvironment& of(JavaThread& thread) {
        if (thread.jni == nullptr) thread.jni = new JniEnvironment(thread);
        return *thread.jni;
    }
    static JniEnvironment& of(JNIEnv* env) { return *static_cast<JniEnvironment*>(env); }

    jobject new_local(Object* object) {
        return object == nullptr ? nullptr : make_reference(locals.add(object), JniReferenceKind::kLocal);
    }

    // C code runs in the safe state, so that no collection waits for it. The exception is a critical region, in which
    // it has the address of an array's elements: the thread then stays running, and so nothing moves.
    void enter_c_code() {
        if (open_critical_regions == 0) enter_safe_state(thread);
    }
    void leave_c_code() {
        if (open_critical_regions == 0) leave_safe_state(thread);
    }

    JavaThread& thread;
    LocalReferences locals;
    size_t call_frame_depth = 0;  // PopLocalFrame must leave these frames, which native calls have pushed.
    uint32_t open_critical_regions = 0;
};

// The time that a call from C code spends in the VM.
class CallFromC {
public:
    explicit CallFromC(JNIEnv* env) : environment_(JniEnvironment::of(env)) { environment_.leave_c_code(); }
    CallFromC(const CallFromC&) = delete;
    CallFromC& operator=(const CallFromC&) = delete;
    ~CallFromC() {
        environment_.enter_c_code();
        errno = saved_errno_;
    }

    JniEnvironment* operator->() const { return &environment_; }

private:
    JniEnvironment& environment_;
    int saved_errno_ = errno;  // The JDK's libraries release their strings and arrays before they read errno.
};

JavaVM& java_vm();
bool is_supported_jni_version(jint version);

}  // namespace jmmvm::inline runtime
