// The switch interpreter compiled for the real machine's memory.
#include "interp/interpreter.h"
#include "interp/switch_engine.h"

namespace jmmvm {

std::unique_ptr<Engine> make_switch_engine() { return make_switch_engine(interp::interpret<HardwareMemory>); }

}  // namespace jmmvm
