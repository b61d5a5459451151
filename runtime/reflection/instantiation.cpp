// Making an instance of a class that Java code names at run time.
#include "runtime/reflection/instantiation.h"

#include "runtime/frames/calls.h"
#include "runtime/values/exceptions.h"

namespace jmmvm::inline runtime {

Result<Object*> instantiate_reflectively(JavaThread& thread, Class& klass) {
    constexpr ExceptionType kIllegalAccessException{"java/lang/IllegalAccessException"};
    if (klass.kind == ClassKind::kMirror) return throw_new(thread, kIllegalAccessException, klass.external_name());
    if (klass.is_primitive()) return throw_new(thread, kInstantiationException);
    if (klass.is_array() || klass.is_interface() || klass.flags.is_abstract()) {
        return throw_new(thread, kInstantiationException, klass.external_name());
    }
    return instantiate(thread, klass);
}

}  // namespace jmmvm::inline runtime
