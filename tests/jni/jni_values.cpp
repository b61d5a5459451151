// The native methods of JniValues.java: arguments, results, fields, calls, arrays and strings of every type.
#include <jni.h>

#include <algorithm>
#include <array>
#include <cstring>
#include <string>
#include <vector>

extern "C" {

// Each of these passes the value through nine calls, an instance field and a static field.
#define ROUND_TRIP(Name, type, letter, member)                                                            \
    JNIEXPORT type Java_JniValues_relay##Name(JNIEnv* env, jobject self, jclass base, type value) {       \
        jmethodID method = env->GetMethodID(base, "next", "(" letter ")" letter);                         \
        jmethodID function = env->GetStaticMethodID(base, "step", "(" letter ")" letter);                 \
        const JNINativeInterface_& jni = *env->functions;                                                 \
        value = jni.Call##Name##Method(env, self, method, value);                                         \
        value = env->Call##Name##Method(self, method, value); /* C++'s wrappers use the va_list forms. */ \
        value = jni.CallNonvirtual##Name##Method(env, self, base, method, value);                         \
        value = env->CallNonvirtual##Name##Method(self, base, method, value);                             \
        value = jni.CallStatic##Name##Method(env, base, function, value);                                 \
        value = env->CallStatic##Name##Method(base, function, value);                                     \
        jvalue argument{.member = value};                                                                 \
        argument.member = env->Call##Name##MethodA(self, method, &argument);                              \
        argument.member = env->CallNonvirtual##Name##MethodA(self, base, method, &argument);              \
        value = env->CallStatic##Name##MethodA(base, function, &argument);                                \
        jfieldID field = env->GetFieldID(env->GetObjectClass(self), "own" #Name, letter);                 \
        jfieldID shared = env->GetStaticFieldID(base, "shared" #Name, letter);                            \
        env->Set##Name##Field(self, field, value);                                                        \
        env->SetStatic##Name##Field(base, shared, env->Get##Name##Field(self, field));                    \
        return env->GetStatic##Name##Field(base, shared);                                                 \
    }

// Reverses the array in place, and returns a new one with all its elements but the first.
#define REVERSE(Name, type, code)                                                               \
    JNIEXPORT jarray Java_JniValues_reverse___3##code(JNIEnv* env, jclass, type##Array array) { \
        const jsize length = env->GetArrayLength(array);                                        \
        auto* elements = env->Get##Name##ArrayElements(array, nullptr);                         \
        type##Array rest = env->New##Name##Array(length - 1);                                   \
        std::reverse(elements, elements + length);                                              \
        env->Release##Name##ArrayElements(array, elements, JNI_COMMIT);                         \
        elements[0] = 0;                                                                        \
        env->Release##Name##ArrayElements(array, elements, JNI_ABORT);                          \
        std::vector<type> region(length - 1);                                                   \
        env->Get##Name##ArrayRegion(array, 1, length - 1, region.data());                       \
        env->Set##Name##ArrayRegion(rest, 0, length - 1, region.data());                        \
        return rest;                                                                            \
    }

#define PRIMITIVE(Name, type, code, member) \
    ROUND_TRIP(Name, type, #code, member)   \
    REVERSE(Name, type, code)

PRIMITIVE(Boolean, jboolean, Z, z)
PRIMITIVE(Byte, jbyte, B, b)
PRIMITIVE(Char, jchar, C, c)
PRIMITIVE(Short, jshort, S, s)
PRIMITIVE(Int, jint, I, i)
PRIMITIVE(Long, jlong, J, j)
PRIMITIVE(Float, jfloat, F, f)
PRIMITIVE(Double, jdouble, D, d)
ROUND_TRIP(Object, jobject, "Ljava/lang/Object;", l)

// More of each kind than there are registers for it.
JNIEXPORT jobject Java_JniValues_many(JNIEnv* env, jclass klass, jbyte b, jdouble d1, jchar c, jfloat f1, jobject o1,
                                      jlong l1, jdouble d2, jshort s, jfloat f2, jboolean z, jdouble d3, jint i,
                                      jfloat f3, jdouble d4, jobject o2, jfloat f4, jdouble d5, jlong l2, jfloat f5) {
    jmethodID show = env->GetStaticMethodID(
        klass, "show", "(BDCFLjava/lang/Object;JDSFZDIFDLjava/lang/Object;FDJF)Ljava/lang/String;");
    return env->CallStaticObjectMethod(klass, show, b, d1, c, f1, o1, l1, d2, s, f2, z, d3, i, f3, d4, o2, f4, d5, l2,
                                       f5);
}

JNIEXPORT jboolean Java_JniValues_sloppyTrue(JNIEnv*, jclass) { return 2; }

JNIEXPORT jobjectArray Java_JniValues_construct(JNIEnv* env, jclass, jclass type) {
    jmethodID constructor = env->GetMethodID(type, "<init>", "(I)V");
    jmethodID add = env->GetMethodID(type, "add", "(I)V");
    jmethodID count = env->GetStaticMethodID(type, "count", "(I)V");
    const jvalue three{.i = 3};
    jobject blank = env->AllocObject(type);
    jobjectArray made = env->NewObjectArray(5, type, blank);
    env->SetObjectArrayElement(made, 0, env->functions->NewObject(env, type, constructor, 1));
    env->SetObjectArrayElement(made, 1, env->NewObject(type, constructor, 2));
    env->SetObjectArrayElement(made, 2, env->NewObjectA(type, constructor, &three));
    env->SetObjectArrayElement(made, 3, nullptr);
    env->functions->CallVoidMethod(env, env->GetObjectArrayElement(made, 4), add, 10);
    env->CallVoidMethod(blank, add, 100);
    env->CallVoidMethodA(blank, add, &three);
    env->functions->CallNonvirtualVoidMethod(env, blank, type, add, 1000);
    env->CallNonvirtualVoidMethod(blank, type, add, 10'000);
    env->CallNonvirtualVoidMethodA(blank, type, add, &three);
    env->functions->CallStaticVoidMethod(env, type, count, 10);
    env->CallStaticVoidMethod(type, count, 100);
    env->CallStaticVoidMethodA(type, count, &three);
    return made;
}

JNIEXPORT void Java_JniValues_copyCritically(JNIEnv* env, jclass, jintArray from, jintArray to) {
    const size_t size = env->GetArrayLength(from) * sizeof(jint);
    void* source = env->GetPrimitiveArrayCritical(from, nullptr);
    void* target = env->GetPrimitiveArrayCritical(to, nullptr);
    std::memcpy(target, source, size);
    env->ReleasePrimitiveArrayCritical(to, target, 0);
    env->ReleasePrimitiveArrayCritical(from, source, JNI_ABORT);
}

// The text by way of each of JNI's functions, then its modified UTF-8 bytes.
JNIEXPORT jobjectArray Java_JniValues_copies(JNIEnv* env, jclass, jstring text) {
    jobjectArray copies = env->NewObjectArray(6, env->FindClass("java/lang/Object"), nullptr);
    const jsize length = env->GetStringLength(text);
    const jchar* chars = env->GetStringChars(text, nullptr);
    env->SetObjectArrayElement(copies, 0, env->NewString(chars, length));
    env->ReleaseStringChars(text, chars);

    chars = env->GetStringCritical(text, nullptr);
    std::vector<jchar> units(chars, chars + length);
    env->ReleaseStringCritical(text, chars);
    env->SetObjectArrayElement(copies, 1, env->NewString(units.data(), length));
    env->GetStringRegion(text, 1, length - 1, units.data());
    env->SetObjectArrayElement(copies, 2, env->NewString(units.data(), length - 1));

    const jsize size = env->GetStringUTFLength(text);
    std::string region(size + 1, '\0');
    env->GetStringUTFRegion(text, 1, length - 1, region.data());
    env->SetObjectArrayElement(copies, 3, env->NewStringUTF(region.c_str()));
    const char* utf = env->GetStringUTFChars(text, nullptr);
    env->SetObjectArrayElement(copies, 4, env->NewStringUTF(utf));
    jbyteArray bytes = env->NewByteArray(size);
    env->SetByteArrayRegion(bytes, 0, size, reinterpret_cast<const jbyte*>(utf));
    env->ReleaseStringUTFChars(text, utf);
    env->SetObjectArrayElement(copies, 5, bytes);
    return copies;
}

JNIEXPORT jobject Java_JniValues_wrapMemory(JNIEnv* env, jclass) {
    static std::array<char, 4> memory{1, 2, 3, 4};
    return env->NewDirectByteBuffer(memory.data(), memory.size());
}

JNIEXPORT jlong Java_JniValues_incrementLast(JNIEnv* env, jclass, jobject buffer) {
    const jlong capacity = env->GetDirectBufferCapacity(buffer);
    if (auto* bytes = static_cast<char*>(env->GetDirectBufferAddress(buffer))) ++bytes[capacity - 1];
    return capacity;
}

JNIEXPORT jint Java_JniValues_emptyTableEntries(JNIEnv* env, jclass) {
    const auto* entries = reinterpret_cast<void* const*>(env->functions);
    return static_cast<jint>(std::count(entries + 4, entries + sizeof *env->functions / sizeof(void*), nullptr));
}

}  // extern "C"
