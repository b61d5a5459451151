// Translates a method's bytecode into the template interpreter's instructions.
#pragma once

#include "jit/stream/stream.h"

namespace jmmvm {

// Resolves and loads nothing: what names a class or a member is left unlinked. The caller holds stream_mutex().
Stream& translate(Method& method);

}  // namespace jmmvm
