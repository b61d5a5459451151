// Looks through the few library methods that only stand between a program and an object's header.
#include "runtime/events/lock_site.h"

#include "runtime/classes/class_loader.h"
#include "runtime/stack_walk.h"

namespace jmmvm {
namespace {

bool is_header_method(const Method& method) {
    const std::string_view holder = method.holder->name;
    return holder == "java/lang/Object" || (holder == "java/lang/System" && method.name() == "identityHashCode") ||
           (holder == "java/lang/Thread" && method.name() == "holdsLock");
}

}  // namespace

LockSite site_of(const LockEvent& event) {
    // No bytecode hashes. If that seems to happen, the VM is linking a class.
    bool is_deliberate = event.action != LockAction::kHashed && event.cause != LockCause::kHash;
    for (const Frame& frame : JavaFrames(*event.thread)) {
        if (!is_header_method(*frame.method)) return {&frame, is_deliberate && is_program_class(*frame.method->holder)};
        is_deliberate = true;
    }
    return {};
}

}  // namespace jmmvm
