// The native methods of JniLinking.java: found by their mangled names, or registered.
#include <jni.h>

namespace {

jint first(JNIEnv*, jclass) { return 1; }
jint second(JNIEnv*, jclass) { return 2; }

jint register_one(JNIEnv* env, jclass klass, const char* name, jint (*function)(JNIEnv*, jclass)) {
    // NOLINTNEXTLINE(cppcoreguidelines-pro-type-const-cast): jni.h leaves out the const.
    const JNINativeMethod method{const_cast<char*>(name), const_cast<char*>("()I"), reinterpret_cast<void*>(function)};
    return env->RegisterNatives(klass, &method, 1);
}

}  // namespace

extern "C" {

JNIEXPORT jint JNI_OnLoad(JavaVM* vm, void*) {
    JNIEnv* env = nullptr;
    if (vm->GetEnv(reinterpret_cast<void**>(&env), JNI_VERSION_10) != JNI_OK) return JNI_ERR;
    // This finds the class in the loader of the code that loads the library.
    register_one(env, env->FindClass("JniLinking$Plugin"), "registered", first);
    return env->GetVersion();
}

JNIEXPORT jint Java_JniLinking_under_1score(JNIEnv*, jclass) { return 10; }
JNIEXPORT jint Java_JniLinking__04e2d_06587(JNIEnv*, jclass) { return 11; }
JNIEXPORT jint Java_JniLinking_overloaded__(JNIEnv*, jclass) { return 12; }
JNIEXPORT jint Java_JniLinking_overloaded__IJ(JNIEnv*, jclass, jint, jlong) { return 13; }
JNIEXPORT jint Java_JniLinking_overloaded___3_3Ljava_lang_String_2(JNIEnv*, jclass, jobject) { return 14; }
JNIEXPORT jint Java_JniLinking_00024Plugin_registered(JNIEnv*, jclass) { return 3; }

JNIEXPORT jclass Java_JniLinking_00024Plugin_ownClass(JNIEnv* env, jclass) {
    return env->FindClass("JniLinking$Plugin");
}

JNIEXPORT jint Java_JniLinking_register(JNIEnv* env, jclass, jclass klass, jstring name) {
    const char* text = env->GetStringUTFChars(name, nullptr);
    const jint status = register_one(env, klass, text, second);
    env->ReleaseStringUTFChars(name, text);
    return status;
}

JNIEXPORT jint Java_JniLinking_unregister(JNIEnv* env, jclass, jclass klass) { return env->UnregisterNatives(klass); }

JNIEXPORT jclass Java_JniLinking_define(JNIEnv* env, jclass, jobject loader, jbyteArray bytes) {
    jbyte* elements = env->GetByteArrayElements(bytes, nullptr);
    jclass defined = env->DefineClass(nullptr, loader, elements, env->GetArrayLength(bytes));
    env->ReleaseByteArrayElements(bytes, elements, JNI_ABORT);
    return defined;
}

JNIEXPORT jclass Java_JniLinking_superclass(JNIEnv* env, jclass, jclass klass) { return env->GetSuperclass(klass); }
JNIEXPORT jobject Java_JniLinking_module(JNIEnv* env, jclass, jclass klass) { return env->GetModule(klass); }

JNIEXPORT jboolean Java_JniLinking_isAssignable(JNIEnv* env, jclass, jclass from, jclass to) {
    return env->IsAssignableFrom(from, to);
}

JNIEXPORT jboolean Java_JniLinking_isInstance(JNIEnv* env, jclass, jobject object, jclass klass) {
    return env->IsInstanceOf(object, klass);
}

JNIEXPORT jobject Java_JniLinking_sameMethod(JNIEnv* env, jclass, jclass holder, jobject method) {
    return env->ToReflectedMethod(holder, env->FromReflectedMethod(method), JNI_FALSE);
}

JNIEXPORT jobject Java_JniLinking_sameField(JNIEnv* env, jclass, jclass holder, jobject field) {
    return env->ToReflectedField(holder, env->FromReflectedField(field), JNI_FALSE);
}

}  // extern "C"
