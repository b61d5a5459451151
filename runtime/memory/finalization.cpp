#include "runtime/memory/finalization.h"

#include "runtime/frames/calls.h"

namespace jmmvm::inline runtime {
namespace {

const KnownMethod kRegister{"java/lang/ref/Finalizer", "register", "(Ljava/lang/Object;)V"};

}  // namespace

Result<> register_finalizer(JavaThread& thread, Handle<> object) {
    if (!object->klass().has_finalizer) return {};
    return call(thread, kRegister, object);
}

}  // namespace jmmvm::inline runtime
