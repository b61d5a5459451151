// Binds Unsafe's accesses to the real machine.
#include "runtime/natives/unsafe_access.h"

namespace jmmvm::inline runtime {
namespace {

const Builtins kUnsafeAccesses{"jdk/internal/misc/Unsafe", UnsafeAccess<HardwareMemory>::methods()};

}  // namespace
}  // namespace jmmvm::inline runtime
