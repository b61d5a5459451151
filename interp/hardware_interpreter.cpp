// The switch interpreter compiled for the real machine's memory.
#include "interp/interpreter.h"
#include "interp/switch_engine.h"

namespace jmmvm::interp {

std::unique_ptr<Engine> make_switch_engine() { return make_switch_engine(interpret<HardwareMemory>); }

}  // namespace jmmvm::interp
