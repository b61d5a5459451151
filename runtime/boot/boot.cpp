#include "runtime/boot/boot.h"

#include <fmt/core.h>

#include <cstdio>
#include <initializer_list>

#include "runtime/classes/boot_class_path.h"
#include "runtime/classes/core_classes.h"
#include "runtime/frames/calls.h"
#include "runtime/jdk/release.h"
#include "runtime/jni/jni_calls.h"
#include "runtime/launcher.h"
#include "runtime/locks/synchronizer.h"
#include "runtime/management/uptime.h"
#include "runtime/memory/collection.h"
#include "runtime/memory/native_heap.h"
#include "runtime/signals/signals.h"
#include "runtime/threads/lifecycle.h"
#include "runtime/values/exceptions.h"
#include "runtime/values/strings.h"
#include "vm/support/process.h"

namespace jmmvm::inline runtime {
namespace {

constexpr std::string_view kUnsafeConstants = "jdk/internal/misc/UnsafeConstants";

const KnownField<int32_t> kAddressSize{kUnsafeConstants, "ADDRESS_SIZE0"};
const KnownField<int32_t> kPageSizeField{kUnsafeConstants, "PAGE_SIZE"};
const KnownField<bool> kUnalignedAccess{kUnsafeConstants, "UNALIGNED_ACCESS"};
const KnownMethod kInitPhase1{"java/lang/System", "initPhase1", "()V"};
const KnownMethod kInitPhase2{"java/lang/System", "initPhase2", "(ZZ)I"};
const KnownMethod kInitPhase3{"java/lang/System", "initPhase3", "()V"};

Result<> initialize_all(JavaThread& thread, std::initializer_list<std::string_view> class_names) {
    for (const std::string_view name : class_names) {
        if (!KnownClass(name).initialize(thread)) return kThrown;
    }
    return {};
}

// The class's initialiser sets them all to zero, so it must run first.
Result<> inject_unsafe_constants(JavaThread& thread) {
    if (!initialize_all(thread, {kUnsafeConstants})) return kThrown;
    kAddressSize.set_static(sizeof(void*));
    kPageSizeField.set_static(kPageSize);
    kUnalignedAccess.set_static(true);
    return {};
}

Result<> create_main_thread_object(JavaThread& thread) {
    const Result<Handle<>> system_group = system_thread_group(thread);
    const Result<Object*> name = system_group ? new_string(thread, "main") : kThrown;
    if (!name) return kThrown;
    const Result<Object*> group = jdk_release().new_main_thread_group(thread, *system_group, Rooted<>(thread, *name));
    if (!group) return kThrown;
    return create_thread_object(thread, "main", Rooted<>(thread, *group), false);
}

// Phase 1 sets up properties and the standard streams.
Result<> start_java_lang(JavaThread& thread) {
    const bool is_ready = load_core_classes(thread) && inject_unsafe_constants(thread) &&
                          initialize_all(thread, {"java/lang/String", "java/lang/System", "java/lang/Class"}) &&
                          create_main_thread_object(thread) &&
                          // Reflection's classes depend on each other, and only start in this order.
                          initialize_all(thread, {"java/lang/Module", "java/lang/reflect/Method"}) &&
                          initialize_all(thread, {"java/lang/ref/Finalizer"}) && call(thread, kInitPhase1);
    // These two must be ready before memory or stack runs out.
    if (!is_ready || !initialize_all(thread, {"java/lang/OutOfMemoryError", "java/lang/StackOverflowError"})) {
        return kThrown;
    }
    return preallocate_out_of_memory_errors(thread);
}

// Phase 2 starts the module system, and phase 3 the security manager and the system class loader.
Result<> start_class_library(JavaThread& thread) {
    if (!start_java_lang(thread)) return kThrown;
    for (const std::string_view name : jdk_release().initialized_after_phase1) {
        if (!initialize_all(thread, {name})) return kThrown;
    }
    const Result<int32_t> status = call<int32_t>(thread, kInitPhase2, false, false);
    if (!status) return kThrown;
    if (*status != 0) halt_vm(1);  // It has said why.
    return call(thread, kInitPhase3);
}

}  // namespace

void boot(JavaThread& main_thread) {
    start_uptime_clock();
    put_native_heap_on_huge_pages();
    create_heap();
    open_boot_class_path();
    load_core_native_library(main_thread);
    if (!start_class_library(main_thread)) {
        fmt::print(stderr, "{}", kStartFailure);
        print_pending_exception(main_thread);
        halt_vm(1);
    }
    install_signal_handlers(main_thread);
    start_locking_services(main_thread);
}

}  // namespace jmmvm::inline runtime
