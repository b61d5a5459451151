// The functions of libjvm.so that the JDK's C code calls for its own needs. For the others, see jvm_unused.cpp.
#include <dlfcn.h>
#include <fmt/format.h>
#include <unistd.h>

#include <cstdarg>
#include <cstdio>
#include <cstring>

#include "runtime/jni/environment.h"
#include "runtime/threads/mutex.h"
#include "runtime/threads/scheduler.h"
#include "runtime/values/exceptions.h"
#include "runtime/vm_options.h"

using jmmvm::scheduler;

// NOLINTBEGIN(readability-identifier-naming)
extern "C" {

// Unlike vsnprintf, this reports a truncated result as -1.
int jio_vsnprintf(char* buffer, size_t size, const char* format, va_list arguments) {
    if (static_cast<ssize_t>(size) <= 0) return -1;
    const int length = std::vsnprintf(buffer, size, format, arguments);
    return length >= 0 && static_cast<size_t>(length) < size ? length : -1;
}

int jio_snprintf(char* buffer, size_t size, const char* format, ...) {
    va_list arguments;
    va_start(arguments, format);
    const int length = jio_vsnprintf(buffer, size, format, arguments);
    va_end(arguments);
    return length;
}

int jio_vfprintf(FILE* file, const char* format, va_list arguments) { return std::vfprintf(file, format, arguments); }

int jio_fprintf(FILE* file, const char* format, ...) {
    va_list arguments;
    va_start(arguments, format);
    const int length = jio_vfprintf(file, format, arguments);
    va_end(arguments);
    return length;
}

// libjava's NativeLibraries.load calls this, and then the library's JNI_OnLoad.
void* JVM_LoadLibrary(const char* path, jboolean throws_on_failure) {
    void* library = dlopen(path, RTLD_LAZY);
    if (library != nullptr || throws_on_failure == JNI_FALSE) return library;
    const std::string message = fmt::format("{}: {}", path, dlerror());
    const jmmvm::CallFromC from(scheduler().current_thread()->jni);
    static_cast<void>(throw_new(from->thread, jmmvm::kUnsatisfiedLinkError, message));
    return nullptr;
}

// libjimage needs it for a compressed image.
void* JVM_LoadZipLibrary() { return dlopen((jmmvm::vm_options().java_home + "/lib/libzip.so").c_str(), RTLD_LAZY); }

jboolean JVM_IsStaticallyLinked() { return JNI_FALSE; }
void JVM_UnloadLibrary(void* library) { dlclose(library); }
void* JVM_FindLibraryEntry(void* library, const char* symbol) { return dlsym(library, symbol); }
jboolean JVM_IsSupportedJNIVersion(jint version) { return jmmvm::is_supported_jni_version(version) ? 1 : 0; }

// Callers are in the safe state, so they may block for as long as they like.
void* JVM_RawMonitorCreate() { return new jmmvm::Mutex; }
void JVM_RawMonitorDestroy(void* monitor) { delete static_cast<jmmvm::Mutex*>(monitor); }
void JVM_RawMonitorExit(void* monitor) { static_cast<jmmvm::Mutex*>(monitor)->unlock(); }
jint JVM_RawMonitorEnter(void* monitor) {
    static_cast<jmmvm::Mutex*>(monitor)->lock();
    return 0;
}

char* JVM_NativePath(char* path) { return path; }

jint JVM_GetLastErrorString(char* buffer, int size) {
    if (errno == 0 || size <= 0) return 0;
    std::snprintf(buffer, size, "%s", std::strerror(errno));
    return static_cast<jint>(std::strlen(buffer));
}

jlong JVM_CurrentTimeMillis() { return scheduler().wall_clock_nanos() / jmmvm::kNanosPerMilli; }
jlong JVM_NanoTime() { return scheduler().monotonic_nanos(); }
jint JVM_ActiveProcessorCount() { return static_cast<jint>(scheduler().processor_count()); }
jstring JVM_GetTemporaryDirectory(JNIEnv* env) { return env->NewStringUTF("/tmp"); }
jboolean JVM_SupportsCX8() { return JNI_TRUE; }

// The VM does not read cgroup limits, so the class library should not either.
jboolean JVM_IsUseContainerSupport() { return JNI_FALSE; }

}  // extern "C"
// NOLINTEND(readability-identifier-naming)
