// The steps are those of JVMS 5.5. The class's state word serves as its initialisation lock: a thread claims the class
// by a CAS, and the others sleep on the word. Storing the final state releases all that the initialiser wrote.
#include "runtime/classes/initialization.h"

#include <fmt/format.h>

#include <algorithm>
#include <unordered_map>
#include <vector>

#include "runtime/classes/linking.h"
#include "runtime/classes/unloading.h"
#include "runtime/frames/calls.h"
#include "runtime/model_hooks.h"
#include "runtime/threads/mutex.h"
#include "runtime/threads/safepoint.h"
#include "runtime/threads/thread_object.h"
#include "runtime/values/exceptions.h"
#include "runtime/values/strings.h"

namespace jmmvm::inline runtime {
namespace {

constexpr std::string_view kInitializerError = "java/lang/ExceptionInInitializerError";

const KnownMethod kWrapException{kInitializerError, "<init>", "(Ljava/lang/Throwable;)V"};
const KnownMethod kErrorWithMessage{kInitializerError, "<init>", "(Ljava/lang/String;)V"};
const KnownMethod kGetStackTrace{"java/lang/Throwable", "getStackTrace", "()[Ljava/lang/StackTraceElement;"};
const KnownMethod kSetStackTrace{"java/lang/Throwable", "setStackTrace", "([Ljava/lang/StackTraceElement;)V"};

std::atomic<uint32_t> waiting_threads = 0;
Mutex failures_mutex;
std::unordered_map<const Class*, Handle<>> failures;  // Why each erroneous class is so.

std::atomic<uint32_t>& state_word(Class& klass) { return reinterpret_cast<std::atomic<uint32_t>&>(klass.state); }

// Step 2
void await_other_initializer(JavaThread& thread, Class& klass) {
    const SafeRegion safe(thread);
    ++waiting_threads;
    scheduler().wait(state_word(klass), static_cast<uint32_t>(ClassState::kBeingInitialized), Deadline::never());
    --waiting_threads;
}

// Steps 10 and 12
void finish(Class& klass, ClassState outcome) {
    klass.initializing_thread = nullptr;
    klass.state = outcome;
    if (waiting_threads != 0) scheduler().wake_all(state_word(klass));
}

// Step 5
Thrown throw_erroneous(JavaThread& thread, const Class& klass) {
    Handle<> cause;
    {
        const MutexGuard guard(failures_mutex);
        if (const auto found = failures.find(&klass); found != failures.end()) cause = found->second;
    }
    return throw_with_cause(thread, kNoClassDefFoundError, "Could not initialize class " + klass.external_name(),
                            cause);
}

// A summary of the exception, to be the cause of later NoClassDefFoundErrors, as in HotSpot.
Result<Object*> summarise_failure(JavaThread& thread, Handle<> exception) {
    const Result<Object*> text = new_string(
        thread,
        fmt::format("Exception {} [in thread \"{}\"]", describe_exception(exception.get()), thread_name(thread)));
    if (!text) return kThrown;
    const Rooted<> message(thread, *text);
    const Result<Object*> created = construct(thread, kErrorWithMessage, message);
    if (!created) return kThrown;
    const Rooted<> summary(thread, *created);
    const Result<Object*> trace = call<Object*>(thread, kGetStackTrace, exception);
    if (!trace || !call(thread, kSetStackTrace, summary, Rooted<>(thread, *trace))) return kThrown;
    return summary.get();
}

// Steps 11 and 12
Thrown fail(JavaThread& thread, Class& klass) {
    const bool is_error = is_pending(thread, kError);
    const Rooted<> exception(thread, take_pending_exception(thread));
    if (const Result<Object*> summary = summarise_failure(thread, exception)) {
        const MutexGuard guard(failures_mutex);
        failures[&klass] = Handle<>(add_group_root(group_of(&klass), *summary));
        on_release(group_of(&klass), [&klass] { failures.erase(&klass); });
    }
    thread.pending_exception = nullptr;
    finish(klass, ClassState::kErroneous);
    const Result<Object*> thrown = is_error ? exception.get() : construct(thread, kWrapException, exception);
    return thrown ? throw_object(thread, *thrown) : kThrown;
}

Result<> claim_and_initialize(JavaThread& thread, Class& klass);

Result<> initialize_supertype(JavaThread& thread, Class& klass) {
    return klass.is_initialized() ? initialize_class(thread, klass) : claim_and_initialize(thread, klass);
}

// Step 7: only the interfaces that declare default methods, depth first.
Result<> initialize_superinterfaces(JavaThread& thread, const Class& klass, std::vector<const Class*>& visited) {
    if (!check_native_stack(thread)) return kThrown;
    for (Class* interface : klass.interfaces) {
        if (std::find(visited.begin(), visited.end(), interface) != visited.end()) continue;
        visited.push_back(interface);
        if (!initialize_superinterfaces(thread, *interface, visited)) return kThrown;
        if (interface->declares_default_methods && !initialize_supertype(thread, *interface)) return kThrown;
    }
    return {};
}

// Steps 7 and 9
Result<> run_initializers(JavaThread& thread, Class& klass) {
    if (!klass.is_interface() && klass.super != nullptr) {
        std::vector<const Class*> visited;
        if (!check_native_stack(thread) || !initialize_supertype(thread, *klass.super)) return kThrown;
        if (!initialize_superinterfaces(thread, klass, visited)) return kThrown;
    }
    Method* initializer = klass.find_declared_method("<clinit>", "()V");
    if (initializer == nullptr || !initializer->flags.is_static()) return {};
    if (model_hooks != nullptr) model_hooks->begin_static_initializer(klass);
    const Result<> result = call(thread, *initializer);
    if (model_hooks != nullptr) model_hooks->before_static_initializer_ends(klass);
    return result;
}

Result<> claim_and_initialize(JavaThread& thread, Class& klass) {
    if (klass.initializing_thread.load(std::memory_order_relaxed) == &thread) return {};  // Step 3
    if (!link_class(thread, klass)) return kThrown;
    if (model_hooks != nullptr) model_hooks->before_class_use(klass);
    for (auto state = ClassState::kLinked; !klass.state.compare_exchange_strong(state, ClassState::kBeingInitialized);
         state = ClassState::kLinked) {
        if (state == ClassState::kInitialized) return {};  // Step 4
        if (state == ClassState::kErroneous) return throw_erroneous(thread, klass);
        await_other_initializer(thread, klass);
        if (model_hooks != nullptr) model_hooks->before_class_use(klass);
    }
    klass.initializing_thread = &thread;  // Step 6
    if (!run_initializers(thread, klass)) return fail(thread, klass);
    finish(klass, ClassState::kInitialized);
    return {};
}

}  // namespace

// A failure after the claim leaves the class erroneous for good, so the VM's own steps must not run out of stack there.
Result<> initialize_class_slowly(JavaThread& thread, Class& klass) {
    constexpr size_t kStackForSupertypes = 16 * 1024;
    if (klass.initializing_thread.load(std::memory_order_relaxed) == &thread) return {};
    if (!check_native_stack(thread, kStackForSupertypes)) return kThrown;
    return claim_and_initialize(thread, klass);
}

}  // namespace jmmvm::inline runtime
