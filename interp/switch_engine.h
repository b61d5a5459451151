// The switch interpreter as an engine.
#pragma once

#include <memory>

#include "runtime/engine.h"

namespace jmmvm {

std::unique_ptr<Engine> make_switch_engine();

}  // namespace jmmvm
