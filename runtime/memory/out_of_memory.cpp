// Throwing OutOfMemoryError, which itself needs memory. The heap keeps a little back for a new error with a stack
// trace. If even that fails, the thread gets a shared one that was made at boot.
#include <array>

#include "runtime/frames/calls.h"
#include "runtime/jdk/members.h"
#include "runtime/memory/collection.h"
#include "runtime/memory/global_roots.h"
#include "runtime/memory/vm_heap.h"
#include "runtime/values/exceptions.h"
#include "runtime/values/strings.h"
#include "runtime/vm_options.h"
#include "vm/support/process.h"

namespace jmmvm::inline runtime {
namespace {

const KnownClass kErrorClass{kOutOfMemoryError.class_name};

// By Shortage.
constexpr std::array<std::string_view, 2> kMessages{"Java heap space", "Requested array size exceeds VM limit"};
std::array<Handle<>, kMessages.size()> shared_errors;

// No constructor runs. Throwable takes the null fields to mean that nobody may add a trace, cause or suppressed
// exception, which is right for an object that many throws share.
Result<Object*> new_shared_error(JavaThread& thread, std::string_view message) {
    const Result<Class*> klass = kErrorClass.load(thread);
    if (!klass) return kThrown;
    const Result<Object*> created = instantiate(thread, **klass);
    if (!created) return kThrown;
    const Rooted<> error(thread, *created);
    const Result<Object*> text = new_string(thread, message);
    if (!text) return kThrown;
    jdk::kThrowableDetailMessage.set(error.get(), *text);
    return error.get();
}

}  // namespace

Result<> preallocate_out_of_memory_errors(JavaThread& thread) {
    for (size_t i = 0; i < kMessages.size(); ++i) {
        const Result<Object*> error = new_shared_error(thread, kMessages[i]);
        if (!error) return kThrown;
        shared_errors[i] = Handle<>(add_global_root(*error));
    }
    if (vm_options().memory.gc_stress) start_gc_stress();
    return {};
}

Thrown throw_out_of_memory(JavaThread& thread, Shortage shortage) {
    const auto index = static_cast<size_t>(shortage);
    if (shared_errors[index].is_null()) refuse_to_start("Too small maximum heap: the VM cannot boot in it");
    if (!thread.is_making_out_of_memory_error) {
        thread.is_making_out_of_memory_error = true;
        static_cast<void>(throw_new(thread, kOutOfMemoryError, kMessages[index]));
        thread.is_making_out_of_memory_error = false;
        if (is_pending(thread, kOutOfMemoryError)) return kThrown;
    }
    return throw_object(thread, shared_errors[index].get());
}

}  // namespace jmmvm::inline runtime
