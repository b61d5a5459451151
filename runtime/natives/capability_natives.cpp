// The JDK's questions about what this VM and this processor can do.
#include <cstdint>

#include "runtime/natives/builtins.h"

namespace jmmvm::inline runtime {
namespace {

// Class data sharing. There is no archive, so the classes that look for archived objects find none and make their own.
int64_t no_fixed_seed() { return 0; }

const Builtins kSharingNatives{"jdk/internal/misc/CDS",
                               {
                                   builtin<always_false>("isDumpingClassList0"),
                                   builtin<always_false>("isDumpingArchive0"),
                                   builtin<always_false>("isSharingEnabled0"),
                                   builtin<nothing_to_do>("initializeFromArchive"),
                                   builtin<no_fixed_seed>("getRandomSeedForDumping"),
                               }};

// The Vector API then uses its plain Java implementation.
int32_t no_vector_lanes() { return -1; }

const Builtins kVectorNatives{"jdk/internal/vm/vector/VectorSupport",
                              {builtin<nothing_to_do>("registerNatives"), builtin<no_vector_lanes>("getMaxLaneCount")}};

const Builtins kAtomicLongNatives{"java/util/concurrent/atomic/AtomicLong", {builtin<always_true>("VMSupportsCS8")}};

const Builtins kUtf16Natives{"java/lang/StringUTF16", {builtin<always_false>("isBigEndian")}};

}  // namespace
}  // namespace jmmvm::inline runtime
