// The natives that use an object's header: its monitor and its identity hash.
#include "runtime/locks/synchronizer.h"
#include "runtime/natives/builtins.h"
#include "runtime/values/exceptions.h"

namespace jmmvm::inline runtime {
namespace {

int32_t identity_hash_code(JavaThread& thread, Handle<> object) {
    return object.is_null() ? 0 : identity_hash(thread, object);
}

Result<bool> thread_holds_lock(JavaThread& thread, Handle<> object) {
    if (object.is_null()) return throw_new(thread, kNullPointerException);
    return holds_lock(thread, object);
}

const Builtins kObjectNatives{"java/lang/Object",
                              {
                                  builtin<identity_hash>("hashCode"),
                                  builtin<monitor_wait>("wait", "(J)V"),
                                  builtin<monitor_notify>("notify"),
                                  builtin<monitor_notify_all>("notifyAll"),
                              }};
const Builtins kSystemNatives{"java/lang/System", {builtin<identity_hash_code>("identityHashCode")}};
const Builtins kThreadNatives{"java/lang/Thread", {builtin<thread_holds_lock>("holdsLock")}};

}  // namespace
}  // namespace jmmvm::inline runtime
