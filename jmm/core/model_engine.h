// The switch interpreter, compiled with the models' Memory policy.
#pragma once

#include <memory>

#include "runtime/engine.h"

namespace jmmvm::jmm {

std::unique_ptr<Engine> make_model_engine();

}  // namespace jmmvm::jmm
