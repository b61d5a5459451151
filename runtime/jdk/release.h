// What differs between the class libraries of the JDKs that jmmvm runs on. The rest of the VM never tests a version: it
// calls members by their names in JDK 17, and asks the JdkRelease wherever more than a name has changed.
//
// jdk17.cpp describes that JDK in full, and jdk21.cpp and jdk25.cpp each what has changed since the one before. They
// also hold the natives that their version has added, which an older JDK does not declare and so never binds.
#pragma once

#include <array>
#include <cstdint>
#include <string_view>
#include <vector>

#include "runtime/classes/injected_fields.h"
#include "runtime/frames/backtrace.h"
#include "runtime/values/handles.h"
#include "runtime/values/result.h"

namespace jmmvm::inline runtime {

inline constexpr std::array kSupportedJdks = {17, 21, 25};

// A field, or all the methods of one name.
struct JdkMember {
    std::string_view class_name;
    std::string_view name;

    bool operator==(const JdkMember&) const = default;
};

struct Renaming {
    JdkMember in_jdk17;
    JdkMember now;  // Empty if it is gone, or no longer needs the VM.
};

// What the JDK needs to run the bootstrap method of a call site or a dynamic constant.
struct BootstrapCall {
    Handle<> caller;
    int32_t pool_index;
    Handle<> method;
    Handle<> name;
    Handle<> type;
    Handle<> arguments;
};

// The kind of main method that the JDK's LauncherHelper has found (JLS 12.1.4).
struct MainForm {
    bool is_static = true;
    bool takes_arguments = true;
};

struct JdkRelease {
    int version = 0;
    int32_t jni_version = 0;
    int32_t management_version = 0;  // Of the interface that libmanagement expects.
    std::vector<Renaming> renamings;
    std::vector<InjectedField> injected_fields;  // Only for classes that have none in injected_fields.cpp.

    // ---- Boot and classes ----
    Result<Object*> (*new_main_thread_group)(JavaThread&, Handle<> parent, Handle<> name) = nullptr;
    std::vector<std::string_view> initialized_after_phase1;
    MainForm (*main_form)() = nullptr;
    void (*complete_mirror)(Object* mirror, const Class&) = nullptr;
    bool numbers_lambda_classes = false;  // Main$$Lambda$1, as opposed to Main$$Lambda.

    bool describes_missing_fields = false;  // NoSuchFieldError gives the class and the type, and not just the name.

    // ---- Threads ----
    // The object with a Thread's group, priority, status and the like. Null until the constructor has made it.
    Object* (*thread_fields)(Object* thread_object) = nullptr;
    // Runs the constructor of the calling thread's own Thread.
    Result<> (*construct_current_thread)(JavaThread&, Handle<> group, Handle<> name) = nullptr;
    bool (*is_virtual_thread)(const Object* thread_object) = nullptr;
    bool (*is_stillborn)(const Object* thread_object) = nullptr;  // Stopped before it was started.
    int64_t nanos_per_sleep_unit = 0;                             // Of the argument of the native Thread.sleep.
    // If not, a group finds its threads among all that the VM lists, and ThreadGroup.nthreads is an injected field.
    bool groups_list_their_threads = false;
    // Thread.exit tells the thread's executor or scope that it has ended, and so synchronizes with other threads.
    bool has_thread_containers = false;

    // ---- Calls into the class library ----
    Result<Object*> (*link_call_site)(JavaThread&, const BootstrapCall&, Handle<> appendix_box) = nullptr;
    Result<Object*> (*link_dynamic_constant)(JavaThread&, const BootstrapCall&) = nullptr;
    // The address of a JNI function in the libraries of the method's class loader, or 0.
    Result<int64_t> (*find_native)(JavaThread&, const Method&, Handle<> symbol) = nullptr;
    Result<Object*> (*new_direct_buffer)(JavaThread&, void* address, int32_t capacity) = nullptr;

    // ---- The library's insides ----
    // A StackWalker's buffer holds what these write and read.
    void (*store_stack_frame)(Array* buffer, int32_t index, CodeLocation, bool only_class) = nullptr;
    CodeLocation (*location_of_stack_frame)(const Object* frame_info) = nullptr;
    // The ownable synchronizer that a PrintStream takes in place of its own monitor, or null.
    Object* (*print_stream_lock)(const Object* stream) = nullptr;

    uint16_t newest_class_file_version() const;

    // Where a member of JDK 17 is in this one.
    JdkMember locate(JdkMember in_jdk17) const;
    // The reverse. It is empty for a method whose name has passed to another, such as Object.wait beside wait0.
    JdkMember name_in_jdk17(const Method& method) const;
};

JdkRelease describe_jdk17();
JdkRelease describe_jdk21();
JdkRelease describe_jdk25();

// JDK 17 until another of kSupportedJdks is selected, which must be before the VM boots.
const JdkRelease& jdk_release();
void select_jdk_release(int version);

// --enable-preview
bool is_preview_enabled();

}  // namespace jmmvm::inline runtime
