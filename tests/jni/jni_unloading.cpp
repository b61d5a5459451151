// The library of JniUnloading.java. It tells that class when it is loaded and unloaded.
#include <jni.h>

namespace {

jclass listener = nullptr;

JNIEnv* tell(JavaVM* vm, const char* method) {
    JNIEnv* env = nullptr;
    vm->GetEnv(reinterpret_cast<void**>(&env), JNI_VERSION_10);
    if (listener == nullptr) listener = static_cast<jclass>(env->NewGlobalRef(env->FindClass("JniUnloading")));
    env->CallStaticVoidMethod(listener, env->GetStaticMethodID(listener, method, "()V"));
    return env;
}

}  // namespace

extern "C" {

JNIEXPORT jint JNI_OnLoad(JavaVM* vm, void*) { return tell(vm, "onLoad")->GetVersion(); }

JNIEXPORT void JNI_OnUnload(JavaVM* vm, void*) {
    tell(vm, "onUnload")->DeleteGlobalRef(listener);
    listener = nullptr;
}

JNIEXPORT jint Java_JniUnloading_00024Plugin_getAsInt(JNIEnv*, jobject) { return 42; }

}  // extern "C"
