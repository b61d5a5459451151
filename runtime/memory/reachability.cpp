// Eden cannot be walked from one object to the next, so finding objects means following references from the roots.
#include "runtime/memory/reachability.h"

#include <vector>

#include "runtime/classes/class_loader.h"
#include "runtime/classes/unloading.h"
#include "runtime/engine.h"
#include "runtime/frames/stack_walk.h"
#include "runtime/memory/root_tables.h"
#include "runtime/memory/vm_heap.h"
#include "runtime/threads/safepoint.h"
#include "vm/heap/heap.h"
#include "vm/heap/live_map.h"
#include "vm/heap/reference_slots.h"
#include "vm/heap/root_visitor.h"

namespace jmmvm::inline runtime {
namespace {

class Search final : public RootVisitor {
public:
    void visit(Object*& root) override { reach(root); }

    void finish(const std::function<void(Object*)>& show) {
        while (!pending_.empty()) {
            Object* object = pending_.back();
            pending_.pop_back();
            show(object);
            for_each_slot(object, [this](CompressedRef& slot) { reach(decompress(slot)); });
        }
    }

private:
    void reach(Object* object) {
        if (object != nullptr && seen_.try_mark(object)) pending_.push_back(object);
    }

    LiveMap seen_{vm_heap().generations().region};
    std::vector<Object*> pending_;
};

}  // namespace

void visit_strong_roots(const LockedThreads& threads, RootVisitor& visitor) {
    for (JavaThread* thread : threads.all()) visit_thread_roots(*thread, visitor);
    for (Class* klass = newest_class(); klass != nullptr; klass = klass->previously_loaded) {
        if (group_of(klass) == nullptr) visitor.visit(klass->mirror);
    }
    visit_global_roots(visitor);
}

void visit_class_roots(RootVisitor& visitor) {
    visit_group_roots(visitor);
    engine().visit_roots(visitor);
}

void visit_code_in_use(const LockedThreads& threads, RootVisitor& visitor) {
    for (const JavaThread* thread : threads.all()) {
        for (const Frame& frame : JavaFrames(*thread)) {
            Object* anchor = anchor_of(frame.method);
            visitor.visit(anchor);
        }
    }
    unloading_listener().visit_code_in_use(threads, visitor);
    mark_pinned_groups(visitor);
}

void for_each_reachable_object(const LockedThreads& threads, const std::function<void(Object*)>& visit) {
    Search search;
    visit_strong_roots(threads, search);
    visit_class_roots(search);
    search.finish(visit);
}

}  // namespace jmmvm::inline runtime
