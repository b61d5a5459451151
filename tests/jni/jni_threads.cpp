// The native methods of JniThreads.java: references that outlive collections, monitors, and threads that C starts.
#include <jni.h>
#include <pthread.h>

namespace {

void run(JNIEnv* env, jobject task) {
    env->CallVoidMethod(task, env->GetMethodID(env->GetObjectClass(task), "run", "()V"));
}

struct Visit {
    JavaVM* vm;
    jobject task;
    bool as_daemon;
    bool went_well;
};

void* visit_vm(void* argument) {
    Visit& visit = *static_cast<Visit*>(argument);
    void* env = nullptr;
    char name[] = "visitor";  // NOLINT(*-avoid-c-arrays): jni.h wants it writable.
    JavaVMAttachArgs wishes{JNI_VERSION_1_8, name, nullptr};
    const bool was_detached = visit.vm->GetEnv(&env, JNI_VERSION_1_8) == JNI_EDETACHED;
    const jint status = visit.as_daemon ? visit.vm->AttachCurrentThreadAsDaemon(&env, &wishes)
                                        : visit.vm->AttachCurrentThread(&env, nullptr);
    if (status != JNI_OK) return nullptr;
    auto* jni = static_cast<JNIEnv*>(env);
    const bool sees_program = jni->FindClass("JniThreads") != nullptr;
    jni->MonitorEnter(visit.task);  // Detaching releases it.
    run(jni, visit.task);
    visit.went_well = visit.vm->DetachCurrentThread() == JNI_OK && was_detached && sees_program;
    return nullptr;
}

}  // namespace

extern "C" {

JNIEXPORT jboolean Java_JniThreads_runOnNativeThread(JNIEnv* env, jclass, jobject task, jboolean as_daemon) {
    Visit visit{nullptr, env->NewGlobalRef(task), as_daemon == JNI_TRUE, false};
    env->GetJavaVM(&visit.vm);
    pthread_t thread{};
    pthread_create(&thread, nullptr, visit_vm, &visit);
    pthread_join(thread, nullptr);
    env->DeleteGlobalRef(visit.task);
    return visit.went_well ? JNI_TRUE : JNI_FALSE;
}

JNIEXPORT void Java_JniThreads_lock(JNIEnv* env, jclass, jobject object) { env->MonitorEnter(object); }
JNIEXPORT void Java_JniThreads_unlock(JNIEnv* env, jclass, jobject object) { env->MonitorExit(object); }
JNIEXPORT void Java_JniThreads_runSynchronized(JNIEnv* env, jobject, jobject task) { run(env, task); }
JNIEXPORT void Java_JniThreads_runStaticSynchronized(JNIEnv* env, jclass, jobject task) { run(env, task); }

JNIEXPORT jlong Java_JniThreads_keep(JNIEnv* env, jclass, jobject object, jboolean weakly) {
    return reinterpret_cast<jlong>(weakly == JNI_TRUE ? env->NewWeakGlobalRef(object) : env->NewGlobalRef(object));
}

JNIEXPORT jobject Java_JniThreads_fetch(JNIEnv* env, jclass, jlong kept) {
    auto* reference = reinterpret_cast<jobject>(kept);
    return env->IsSameObject(reference, nullptr) == JNI_TRUE ? nullptr : env->NewLocalRef(reference);
}

JNIEXPORT jint Java_JniThreads_drop(JNIEnv* env, jclass, jlong kept) {
    auto* reference = reinterpret_cast<jobject>(kept);
    const jobjectRefType type = env->GetObjectRefType(reference);
    if (type == JNIWeakGlobalRefType) env->DeleteWeakGlobalRef(reference);
    if (type == JNIGlobalRefType) env->DeleteGlobalRef(reference);
    return type;
}

// Makes far more garbage than the heap holds, so it ends only if deleted and popped references let go.
JNIEXPORT jobject Java_JniThreads_churn(JNIEnv* env, jclass, jint rounds) {
    constexpr jsize kSize = 1 << 20;
    env->EnsureLocalCapacity(100);
    jobject survivor = env->NewStringUTF("survivor");
    for (jint i = 0; i < rounds; ++i) {
        env->DeleteLocalRef(env->NewByteArray(kSize));
        env->PushLocalFrame(2);
        env->NewByteArray(kSize);
        survivor = env->PopLocalFrame(env->NewLocalRef(survivor));
    }
    return survivor;
}

}  // extern "C"
