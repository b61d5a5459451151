#include "jmm/explore/reduction/quiet_operations.h"

#include <algorithm>
#include <array>

#include "jmm/explore/reduction/readiness.h"
#include "jmm/explore/reduction/synchronizer_calls.h"
#include "jmm/library/code_kinds.h"
#include "jmm/scheduling/schedule.h"
#include "jmm/sync/synchronization.h"
#include "runtime/frames/stack_walk.h"
#include "runtime/jdk/release.h"
#include "vm/objects/class.h"

namespace jmmvm::jmm {
namespace {

constexpr size_t kMostFrames = 24;

// Much of the JDK asks whether there is a security manager, and hardly any program sets one while threads run.
bool asks_for_security_manager(const Operation& operation) {
    const Field* field = operation.kind == OperationKind::kAccess ? operation.place.cell->field : nullptr;
    if (field == nullptr || field->name != "security" || field->holder->name != "java/lang/System") return false;
    const Class& klass = operation.place.shadow->object->klass();
    if (execution.schedule->exposes(klass, field)) return false;
    if (operation.is_write) execution.schedule->found_race(klass, field);
    return !operation.is_write;
}

bool holds_lock_of_stream(const ModelThread& thread, const Object* stream) {
    Object* lock = jdk_release().print_stream_lock(stream);
    return lock != nullptr ? owner_of_synchronizer(lock) == thread.java->thread_object : holder_of(stream) == &thread;
}

// The writers and buffers behind a PrintStream that the program cannot reach are used only under the stream's lock.
bool is_inside_print_stream(const ModelThread& thread, const Operation& operation) {
    constexpr auto kOnTheWay = std::to_array<std::string_view>(
        {"java/io/", "sun/nio/cs/", "java/util/concurrent/locks/", "jdk/internal/misc/", "java/lang/System$"});
    const Object* object = operation.place.shadow->object;
    if (escape_of(object) != Escape::kInLibrary) return false;
    size_t depth = 0;
    for (Frame& frame : JavaFrames(*thread.java)) {
        const std::string_view name = frame.method->holder->name;
        const auto starts_name = [&](std::string_view start) { return name.starts_with(start); };
        if (++depth > kMostFrames || std::ranges::none_of(kOnTheWay, starts_name)) return false;
        if (name != "java/io/PrintStream" || frame.method->flags.is_static()) continue;
        const Object* stream = frame.slots()->reference();
        if (holds_lock_of_stream(thread, stream)) {
            // Other threads queue at the stream's own lock meanwhile.
            const Object* lock = jdk_release().print_stream_lock(stream);
            return lock == nullptr || synchronizer_in_use(*thread.java) != lock;
        }
    }
    return false;
}

// Once Shutdown.shutdown has its lock, a daemon that calls System.exit can only wait for it.
bool is_inside_shutdown(const ModelThread& thread, const Operation& operation) {
    if (!thread.is_shutting_down || operation.kind == OperationKind::kExit) return false;
    for (const Frame& frame : JavaFrames(*thread.java)) {
        const std::string_view name = frame.method->holder->name;
        if (name == "java/lang/Shutdown") return !thread.java->locks.records().empty();
        if (name != "jdk/internal/misc/VM" && name != "java/lang/Object") return false;
    }
    return false;
}

}  // namespace

bool is_quiet(const ModelThread& thread, const Operation& operation) {
    // Under weak, emptying the invalidate queue is something that a write can come before or after.
    if (operation.refreshes && execution.options.model == Model::kWeak) return false;
    if (operation.kind == OperationKind::kLocal) return thread.buffer.is_empty();
    if (operation.place.cell == nullptr) return false;
    return (asks_for_security_manager(operation) || is_inside_print_stream(thread, operation) ||
            is_inside_shutdown(thread, operation)) &&
           is_ready(thread, operation);
}

}  // namespace jmmvm::jmm
