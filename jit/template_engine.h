// The template interpreter as an engine. docs/template-interpreter.md gives the overview.
#pragma once

#include <memory>

#include "runtime/engine.h"

namespace jmmvm::jit {

// The lock templates depend on vm_options(), which must be set before any Java code runs.
std::unique_ptr<Engine> make_template_engine();

}  // namespace jmmvm::jit
