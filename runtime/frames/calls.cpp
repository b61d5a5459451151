#include "runtime/frames/calls.h"

#include "runtime/classes/dispatch.h"
#include "runtime/classes/initialization.h"
#include "runtime/engine.h"
#include "runtime/memory/allocation.h"
#include "runtime/values/exceptions.h"
#include "vm/support/check.h"

namespace jmmvm::inline runtime {

Result<Slot> call_with_slots(JavaThread& thread, Method& method, std::span<const Slot> arguments) {
    check(arguments.size() == method.argument_slots, "a call from C++ passes the wrong number of arguments");
    if (!check_native_stack(thread)) return kThrown;
    return engine().call(thread, method, arguments);
}

Result<Method*> select_for_receiver(JavaThread& thread, Method& method, Handle<> receiver) {
    if (!method.can_be_overridden()) return &method;
    return dispatch_virtual(thread, receiver->klass(), Selector(*method.holder, method));
}

Result<Object*> instantiate(JavaThread& thread, Class& klass) {
    if (!initialize_class(thread, klass)) return kThrown;
    return allocate_instance(thread, klass);
}

}  // namespace jmmvm::inline runtime
