// Looks through the few library methods that only stand between a program and an object's header.
#include "runtime/events/lock_site.h"

#include "runtime/classes/class_loader.h"
#include "runtime/frames/stack_walk.h"

namespace jmmvm::inline runtime {
namespace {

bool is_header_method(const Method& method) {
    const std::string_view holder = method.holder->name;
    return holder == "java/lang/Object" || (holder == "java/lang/System" && method.name() == "identityHashCode") ||
           (holder == "java/lang/Thread" && method.name() == "holdsLock");
}

bool is_programs(const LockEvent& event, const Frame& frame) {
    if (event.cause == LockCause::kLinkClass) return false;
    return is_program_class(*frame.method->holder) ||
           (event.cause == LockCause::kHash && is_program_class(event.object->klass()));
}

}  // namespace

LockSite site_of(const LockEvent& event) {
    for (Frame& frame : JavaFrames(*event.thread)) {
        if (!is_header_method(*frame.method)) return {&frame, is_programs(event, frame)};
    }
    return {};
}

const Frame* nearest_program_frame(Frame& frame) {
    for (const Frame& each : JavaFrames(&frame)) {
        if (!each.method->is_hidden() && is_program_class(*each.method->holder)) return &each;
    }
    return nullptr;
}

}  // namespace jmmvm::inline runtime
