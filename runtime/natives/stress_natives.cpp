// What the runner of `jmmvm stress` (java/jmmvm/stress) cannot do in Java.
#include <sched.h>

#include "runtime/natives/builtins.h"

namespace jmmvm::inline runtime {
namespace {

// Deals out the calling thread's cores into hands, and confines it to one hand. If that fails, it runs where it may.
void confine_to_share(int32_t share, int32_t shares) {
    cpu_set_t cores;
    if (shares < 1 || sched_getaffinity(0, sizeof cores, &cores) != 0) return;
    for (int core = 0, dealt = 0; core < CPU_SETSIZE; ++core) {
        if (CPU_ISSET(core, &cores) && dealt++ % shares != share) CPU_CLR(core, &cores);
    }
    sched_setaffinity(0, sizeof cores, &cores);
}

const Builtins kStressNatives{"jmmvm/stress/Alignment", {builtin<confine_to_share>("confineToShareOfCores")}};

}  // namespace
}  // namespace jmmvm::inline runtime
