// The native methods of JniErrors.java, and the crashes of signals_test.py.
#include <jni.h>

#include <array>

namespace {

// NOLINTNEXTLINE(misc-no-recursion)
int descend(int depth) { return depth < 0 ? 0 : descend(depth + 1) + 1; }

}  // namespace

extern "C" {

// Each case leaves an exception pending.
JNIEXPORT void Java_JniErrors_provoke(JNIEnv* env, jclass klass, jint which) {
    std::array<jint, 4> numbers{};
    std::array<jchar, 4> chars{};
    jclass string = env->FindClass("java/lang/String");
    switch (which) {
        case 0: env->FindClass("no/such/Class"); break;
        case 1: env->FindClass("java.lang.String"); break;
        case 2: env->GetMethodID(string, "absent", "()V"); break;
        case 3: env->GetStaticMethodID(string, "length", "()I"); break;
        case 4: env->GetFieldID(string, "absent", "I"); break;
        case 5: env->GetStaticFieldID(string, "hash", "I"); break;
        case 6: env->GetIntArrayRegion(env->NewIntArray(2), 1, 2, numbers.data()); break;
        case 7: env->SetIntArrayRegion(env->NewIntArray(2), 0, -1, numbers.data()); break;
        case 8: env->GetObjectArrayElement(env->NewObjectArray(1, string, nullptr), 1); break;
        case 9: env->SetObjectArrayElement(env->NewObjectArray(1, string, nullptr), 0, klass); break;
        case 10: env->GetStringRegion(env->NewStringUTF("ab"), 1, 2, chars.data()); break;
        case 11: env->AllocObject(env->FindClass("java/lang/Number")); break;
        case 12: env->NewIntArray(-1); break;
        case 13: env->MonitorExit(klass); break;
        case 14: env->ThrowNew(env->FindClass("java/io/IOException"), "from C"); break;
        case 15: env->ThrowNew(env->FindClass("java/lang/IllegalStateException"), nullptr); break;
        case 16: env->FindClass("JniErrors$Broken"); break;
        case 17: env->CallIntMethod(nullptr, env->GetMethodID(string, "length", "()I")); break;
        default: env->NewLongArray(0x7fff'0000); break;
    }
}

// Runs the task, and returns what it throws. With `rethrow`, throws that too.
JNIEXPORT jobject Java_JniErrors_attempt(JNIEnv* env, jclass, jobject task, jboolean rethrow) {
    env->CallVoidMethod(task, env->GetMethodID(env->FindClass("java/lang/Runnable"), "run", "()V"));
    if (env->ExceptionCheck() == JNI_FALSE) return nullptr;
    jthrowable thrown = env->ExceptionOccurred();
    env->ExceptionClear();
    if (rethrow == JNI_TRUE) env->Throw(thrown);
    return thrown;
}

JNIEXPORT void Java_JniErrors_describe(JNIEnv* env, jclass, jthrowable exception) {
    env->Throw(exception);
    env->ExceptionDescribe();
}

JNIEXPORT void Java_Crash_writeTo(JNIEnv*, jclass, jlong address) { *reinterpret_cast<volatile int*>(address) = 1; }
JNIEXPORT void Java_Crash_giveUp(JNIEnv* env, jclass) { env->FatalError("out of luck"); }
JNIEXPORT jint Java_Crash_descend(JNIEnv*, jclass) { return descend(0); }

}  // extern "C"
