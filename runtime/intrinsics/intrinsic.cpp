// The way back from an intrinsic to the bytecode that it replaces.
#include "runtime/intrinsics/intrinsic.h"

#include <unordered_map>

#include "runtime/engine.h"
#include "runtime/frames/calls.h"
#include "runtime/threads/mutex.h"
#include "vm/objects/metadata.h"

namespace jmmvm::inline runtime {
namespace {

// A second Method for the same code, which no call site knows and no builtin is bound to.
Method& interpreted_twin(const Method& replaced) {
    static Mutex mutex;
    static auto& twins = *new std::unordered_map<const Method*, Method*>;  // Daemon threads outlive destructors.
    const MutexGuard guard(mutex);
    Method*& twin = twins[&replaced];
    if (twin == nullptr) {
        twin = &new_metadata<Method>();
        twin->holder = replaced.holder;
        twin->info = replaced.info;
        twin->code = replaced.code;
        twin->flags = replaced.flags;
        twin->argument_slots = replaced.argument_slots;
        twin->return_type = replaced.return_type;
        engine().prepare(*twin);
    }
    return *twin;
}

}  // namespace

Result<Slot> run_replaced_bytecode(JavaThread& thread) {
    Frame& frame = *thread.top_frame;
    return call_with_slots(thread, interpreted_twin(*frame.method), {frame.slots(), frame.method->argument_slots});
}

}  // namespace jmmvm::inline runtime
