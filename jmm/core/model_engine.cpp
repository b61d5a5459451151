#include "jmm/core/model_engine.h"

#include "interp/interpreter.h"
#include "interp/switch_engine.h"
#include "jmm/memory/model_memory.h"

namespace jmmvm::jmm {

std::unique_ptr<Engine> make_model_engine() { return interp::make_switch_engine(interp::interpret<ModelMemory>); }

}  // namespace jmmvm::jmm
