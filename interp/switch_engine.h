// The switch interpreter as an engine.
#pragma once

#include <memory>

#include "runtime/engine.h"

namespace jmmvm::interp {

// An instance of interp::interpret, for some Memory policy.
using InterpreterLoop = bool (*)(JavaThread& thread, Frame* first);

std::unique_ptr<Engine> make_switch_engine(InterpreterLoop loop);

// On the real machine's memory.
std::unique_ptr<Engine> make_switch_engine();

}  // namespace jmmvm::interp
