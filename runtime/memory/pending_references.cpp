// The hand-over of dead References. The list is written by a collection, or else by the one Reference Handler thread.
#include "runtime/memory/pending_references.h"

#include <atomic>

#include "runtime/memory/vm_heap.h"
#include "runtime/threads/safepoint.h"
#include "runtime/threads/scheduler.h"
#include "vm/heap/heap.h"

namespace jmmvm::inline runtime {
namespace {

std::atomic<uint32_t> is_announced = 0;  // Whether the list has anything, in a form that can be waited for.

}  // namespace

bool has_pending_references() { return is_announced.load() != 0; }

Object* take_pending_references() {
    is_announced.store(0);
    return std::exchange(vm_heap().pending_references(), nullptr);
}

void wait_for_pending_references(JavaThread& thread) {
    const SafeRegion safe(thread);
    while (!has_pending_references()) scheduler().wait(is_announced, 0, Deadline::never());
}

void announce_pending_references() {
    if (vm_heap().pending_references() != nullptr && is_announced.exchange(1) == 0) scheduler().wake_all(is_announced);
}

}  // namespace jmmvm::inline runtime
