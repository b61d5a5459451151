#include "runtime/engine.h"

namespace jmmvm::inline runtime {
namespace {

Engine* the_engine = nullptr;

}  // namespace

Engine& engine() { return *the_engine; }

void set_engine(Engine& engine) { the_engine = &engine; }

}  // namespace jmmvm::inline runtime
