// Looks through the few library methods that only stand between a program and an object's header.
#include "runtime/events/lock_site.h"

#include "runtime/classes/class_loader.h"

namespace jmmvm::inline runtime {
namespace {

bool is_header_method(const Method& method) {
    const std::string_view holder = method.holder->name;
    return holder == "java/lang/Object" || (holder == "java/lang/System" && method.name() == "identityHashCode") ||
           (holder == "java/lang/Thread" && method.name() == "holdsLock");
}

bool is_programs(const LockEvent& event, const Method& method) {
    if (event.cause == LockCause::kLinkClass) return false;
    return is_program_class(*method.holder) ||
           (event.cause == LockCause::kHash && is_program_class(event.object->klass()));
}

}  // namespace

LockSite site_of(const LockEvent& event) {
    for (const VirtualFrame& frame : VirtualFrames(*event.thread)) {
        if (!is_header_method(frame.method())) return {frame, is_programs(event, frame.method())};
    }
    return {VirtualFrame()};
}

VirtualFrame nearest_program_frame(VirtualFrame frame) {
    while (frame.exists() && (frame.method().is_hidden() || !is_program_class(*frame.method().holder))) ++frame;
    return frame;
}

}  // namespace jmmvm::inline runtime
