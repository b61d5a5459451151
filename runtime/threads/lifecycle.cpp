#include "runtime/threads/lifecycle.h"

#include <fmt/core.h>
#include <pthread.h>
#include <unistd.h>

#include <algorithm>
#include <cstdio>

#include "runtime/classes/core_classes.h"
#include "runtime/frames/calls.h"
#include "runtime/jdk/members.h"
#include "runtime/jdk/release.h"
#include "runtime/jni/jni_calls.h"
#include "runtime/locks/synchronizer.h"
#include "runtime/memory/collection.h"
#include "runtime/memory/global_roots.h"
#include "runtime/model_hooks.h"
#include "runtime/threads/mutex.h"
#include "runtime/threads/os_thread_name.h"
#include "runtime/threads/safepoint.h"
#include "runtime/threads/thread_object.h"
#include "runtime/threads/thread_pool.h"
#include "runtime/values/exceptions.h"
#include "runtime/values/strings.h"
#include "runtime/vm_options.h"
#include "vm/support/check.h"
#include "vm/support/process.h"

namespace jmmvm::inline runtime {
namespace {

constexpr size_t kSmallestStack = 64 * kKilobyte;
constexpr size_t kLargestStack = kGigabyte;
// Java frames are not on the native stack. It carries the VM's C++ frames, which nest wherever C++ calls Java (class
// loading, reflection), and beyond its limit a reserve for JNI code and for throwing StackOverflowError.
constexpr size_t kSmallestNativeStack = 2 * kMegabyte;
constexpr size_t kNativeReserve = 256 * kKilobyte;

const KnownField<bool> kDaemon{"java/lang/Thread", "daemon"};
const KnownField<int64_t> kStackSize{"java/lang/Thread", "stackSize"};
const KnownMethod kRun{"java/lang/Thread", "run", "()V"};
const KnownMethod kExit{"java/lang/Thread", "exit", "()V"};
const KnownMethod kDispatchUncaught{"java/lang/Thread", "dispatchUncaughtException", "(Ljava/lang/Throwable;)V"};
const KnownMethod kSystemGroupConstructor{"java/lang/ThreadGroup", "<init>", "()V"};

Mutex counts_mutex;
ThreadCounts counts{};
std::atomic<uint32_t> non_daemon_count = 0;
std::atomic<bool> is_exit_awaited = false;

size_t native_stack_size(const JavaThread& thread) {
    return std::max(kSmallestNativeStack, 2 * thread.stack_size) + kNativeReserve;
}

void count_started(const JavaThread& thread) {
    if (!thread.is_daemon) ++non_daemon_count;
    if (is_virtual(thread)) return;
    const MutexGuard guard(counts_mutex);
    ++counts.started;
    counts.peak = std::max(counts.peak, ++counts.live);
    if (thread.is_daemon) ++counts.live_daemons;
}

void count_ended(const JavaThread& thread) {
    if (is_virtual(thread)) return;
    const MutexGuard guard(counts_mutex);
    --counts.live;
    if (thread.is_daemon) --counts.live_daemons;
}

void let_vm_exit_without(const JavaThread& thread) {
    if (!thread.is_daemon && --non_daemon_count == 0 && is_exit_awaited) scheduler().wake_all(non_daemon_count);
}

void bind(JavaThread& thread, Object* thread_object, bool is_daemon) {
    thread.thread_object = thread_object;
    thread.is_daemon = is_daemon;
    set_thread_status(thread, ThreadStatus::kRunnable);
    bind_thread_object(thread_object, &thread);
    count_started(thread);
}

void start_running(JavaThread& thread, uintptr_t native_stack_limit) {
    thread.native_stack_limit = native_stack_limit;
    thread.os_thread_id = static_cast<uint32_t>(gettid());
    leave_safe_state(thread);
}

// What every thread that the VM starts runs first and last.
void run_thread(JavaThread& thread) {
    const auto stack_top = reinterpret_cast<uintptr_t>(__builtin_frame_address(0));
    start_running(thread, stack_top - native_stack_size(thread) + kNativeReserve);
    thread.body(thread);
    detach_current_thread(thread);
}

// The new thread is in the list, so the collector sees what it is given before it starts.
JavaThread* enlist_child(JavaThread& parent, size_t stack_size, Scheduler::ThreadBody body) {
    const SafeRegion safe(parent);
    JavaThread* child = acquire_java_thread(std::clamp(stack_size, kSmallestStack, kLargestStack));
    if (child == nullptr) return nullptr;
    child->body = body;
    add_to_thread_list(*child);
    return child;
}

void discard(JavaThread& thread) {
    remove_from_thread_list(thread);
    release_java_thread(thread);
}

// If that fails the child is gone.
bool launch(JavaThread& parent, JavaThread& child) {
    const SafeRegion safe(parent);
    if (scheduler().start(child, native_stack_size(child), run_thread)) return true;
    if (child.thread_object != nullptr) {
        count_ended(child);
        let_vm_exit_without(child);
    }
    discard(child);
    return false;
}

void run_thread_object(JavaThread& thread) {
    if (jdk_release().is_stillborn(thread.thread_object)) return;
    name_os_thread(thread_name(thread));
    static_cast<void>(call(thread, kRun, Handle<>(&thread.thread_object)));  // end_thread_object reports an exception.
}

void report_uncaught_exception(JavaThread& thread) {
    const Rooted<> exception(thread, take_pending_exception(thread));
    if (model_hooks != nullptr) model_hooks->uncaught_exception(exception.get());
    if (call(thread, kDispatchUncaught, Handle<>(&thread.thread_object), exception)) return;
    fmt::print(stderr, "\nException: {} thrown from the UncaughtExceptionHandler in thread \"{}\"\n",
               take_pending_exception(thread)->klass().external_name(), thread_name(thread));
}

}  // namespace

void run_main_thread(Scheduler::ThreadBody body) {
    JavaThread* thread = acquire_java_thread(std::clamp(vm_options().memory.stack_size, kSmallestStack, kLargestStack));
    if (thread == nullptr) refuse_to_start_without_memory("the main thread's stack");
    thread->body = body;
    add_to_thread_list(*thread);
    scheduler().run_main(*thread, native_stack_size(*thread), run_thread);
    fatal("the main thread returned");
}

Result<> start_thread(JavaThread& parent, Handle<> thread_object) {
    const int64_t wanted = kStackSize.get(thread_fields(thread_object.get()));
    const size_t stack_size = wanted > 0 ? static_cast<size_t>(wanted) : vm_options().memory.stack_size;
    if (JavaThread* child = enlist_child(parent, stack_size, run_thread_object)) {
        bind(*child, thread_object.get(), kDaemon.get(thread_fields(thread_object.get())));
        if (launch(parent, *child)) return {};
        bind_thread_object(thread_object.get(), nullptr);
        set_thread_status(thread_object.get(), ThreadStatus::kNew);
    }
    return throw_new(parent, kOutOfMemoryError,
                     "unable to create native thread: possibly out of memory or process/resource limits reached");
}

bool start_service_thread(JavaThread& parent, Scheduler::ThreadBody body) {
    JavaThread* child = enlist_child(parent, kMegabyte, body);
    if (child == nullptr) return false;
    child->is_daemon = true;
    return launch(parent, *child);
}

Result<Handle<>> system_thread_group(JavaThread& thread) {
    static Object** root = nullptr;  // Boot makes it, before there is a second thread.
    if (root == nullptr) {
        const Result<Object*> group = construct(thread, kSystemGroupConstructor);
        if (!group) return kThrown;
        root = add_global_root(*group);
    }
    return Handle<>(root);
}

Result<> create_thread_object(JavaThread& thread, std::string_view name, Handle<> group, bool is_daemon) {
    const Result<Handle<>> parent = group.is_null() ? system_thread_group(thread) : group;
    if (!parent) return kThrown;
    const Result<Object*> name_string = new_string(thread, name);
    if (!name_string) return kThrown;
    const Rooted<> rooted_name(thread, *name_string);
    const Result<Object*> created = instantiate(thread, *core_classes().thread);
    if (!created) return kThrown;

    bind(thread, *created, is_daemon);
    if (!jdk_release().construct_current_thread(thread, *parent, rooted_name)) return kThrown;
    kDaemon.set(thread_fields(thread.thread_object), is_daemon);
    set_thread_status(thread, ThreadStatus::kRunnable);
    return {};
}

JavaThread* attach_current_thread() {
    pthread_attr_t attributes;
    if (pthread_getattr_np(pthread_self(), &attributes) != 0) return nullptr;
    void* stack_bottom = nullptr;
    size_t size = 0;
    pthread_attr_getstack(&attributes, &stack_bottom, &size);
    pthread_attr_destroy(&attributes);

    JavaThread* thread = acquire_java_thread(vm_options().memory.stack_size);
    if (thread == nullptr) return nullptr;
    add_to_thread_list(*thread);
    scheduler().set_current_thread(thread);
    start_running(*thread, reinterpret_cast<uintptr_t>(stack_bottom) + std::min(kNativeReserve, size / 2));
    return thread;
}

void end_thread_object(JavaThread& thread) {
    const Handle<> self(&thread.thread_object);
    if (thread.pending_exception != nullptr) report_uncaught_exception(thread);
    // A model sees nothing of a thread after its final action, so that must come after an exit that synchronizes.
    const bool exit_synchronizes = jdk_release().has_thread_containers;
    if (model_hooks != nullptr && !exit_synchronizes) model_hooks->before_thread_end();
    if (!call(thread, kExit, self)) thread.pending_exception = nullptr;
    if (model_hooks != nullptr && exit_synchronizes) model_hooks->before_thread_end();
    release_jni_monitors(thread);
    count_ended(thread);
    {
        // Thread.join waits on the Thread object until it is no longer alive (JLS 17.4.4: the final action).
        const ObjectLocker locker(thread, self);
        set_thread_status(thread, ThreadStatus::kTerminated);
        bind_thread_object(self.get(), nullptr);
        static_cast<void>(monitor_notify_all(thread, self));  // It cannot fail: the lock is held.
    }
    thread.thread_object = nullptr;
    let_vm_exit_without(thread);
}

void detach_current_thread(JavaThread& thread) {
    if (thread.thread_object != nullptr) end_thread_object(thread);
    release_jni_environment(thread);
    retire_tlab(thread);
    enter_safe_state(thread);
    scheduler().set_current_thread(nullptr);
    discard(thread);
}

void wait_for_non_daemon_threads(JavaThread& thread) {
    const SafeRegion safe(thread);
    is_exit_awaited = true;
    for (uint32_t alive = non_daemon_count; alive != 0; alive = non_daemon_count) {
        scheduler().wait(non_daemon_count, alive, Deadline::never());
    }
}

ThreadCounts thread_counts() {
    const MutexGuard guard(counts_mutex);
    return counts;
}

void reset_peak_thread_count() {
    const MutexGuard guard(counts_mutex);
    counts.peak = counts.live;
}

}  // namespace jmmvm::inline runtime
