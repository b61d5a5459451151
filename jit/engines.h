// The engines that generate machine code. Their lock paths depend on vm_options(), which must be set first.
#pragma once

#include <memory>

#include "jit/compiler_options.h"
#include "runtime/engine.h"

namespace jmmvm::jit {

// The template interpreter alone. docs/template-interpreter.md gives the overview.
std::unique_ptr<Engine> make_template_engine();

// The template interpreter with profiling, and the compiler for what gets hot. See docs/compiler.md.
std::unique_ptr<Engine> make_mixed_engine(const CompilerOptions& options);

}  // namespace jmmvm::jit
