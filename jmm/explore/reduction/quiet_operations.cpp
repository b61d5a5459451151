#include "jmm/explore/reduction/quiet_operations.h"

#include "jmm/explore/reduction/readiness.h"
#include "jmm/library/code_kinds.h"
#include "jmm/scheduling/schedule.h"
#include "jmm/sync/synchronization.h"
#include "runtime/frames/stack_walk.h"
#include "vm/objects/class.h"

namespace jmmvm::jmm {
namespace {

constexpr size_t kMostFrames = 12;

// Much of the JDK asks whether there is a security manager, and hardly any program sets one while threads run.
bool asks_for_security_manager(const Operation& operation) {
    const Field* field = operation.kind == OperationKind::kAccess ? operation.place.cell->field : nullptr;
    if (field == nullptr || field->name != "security" || field->holder->name != "java/lang/System") return false;
    const Class& klass = operation.place.shadow->object->klass();
    if (execution.schedule->exposes(klass, field)) return false;
    if (operation.is_write) execution.schedule->found_race(klass, field);
    return !operation.is_write;
}

// The writers and buffers behind a PrintStream that the program cannot reach are used only under the stream's lock.
bool is_inside_print_stream(const ModelThread& thread, const Operation& operation) {
    if (escape_of(operation.place.shadow->object) != Escape::kInLibrary) return false;
    size_t depth = 0;
    for (Frame& frame : JavaFrames(*thread.java)) {
        const std::string_view name = frame.method->holder->name;
        if (++depth > kMostFrames || !(name.starts_with("java/io/") || name.starts_with("sun/nio/cs/"))) return false;
        if (name == "java/io/PrintStream" && !frame.method->flags.is_static() &&
            holder_of(frame.slots()->reference()) == &thread)
            return true;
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
