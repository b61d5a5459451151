// Running static initialisers (JVMS 5.5, JLS 12.4.2).
#pragma once

#include "runtime/model_hooks.h"
#include "runtime/values/result.h"
#include "vm/objects/class.h"

namespace jmmvm::inline runtime {

Result<> initialize_class_slowly(JavaThread& thread, Class& klass);

// Links the class first. It also succeeds while this very thread is initialising the class, so before an engine stops
// checking at some instruction it must see is_initialized().
inline Result<> initialize_class(JavaThread& thread, Class& klass) {
    if (klass.is_initialized()) [[likely]] {
        if (model_hooks != nullptr) model_hooks->before_indirect_class_use(klass);
        return {};
    }
    return initialize_class_slowly(thread, klass);
}

}  // namespace jmmvm::inline runtime
