// Translates a method's bytecode into the template interpreter's instructions.
#pragma once

#include "jit/template/stream/stream.h"

namespace jmmvm::jit {

// Resolves and loads nothing: what names a class or a member is left unlinked. The caller holds stream_mutex().
Stream& translate(Method& method);

}  // namespace jmmvm::jit
