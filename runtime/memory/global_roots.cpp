// The tables of global and weak roots.
#include "runtime/memory/global_roots.h"

#include <deque>
#include <vector>

#include "runtime/memory/root_tables.h"
#include "runtime/model_hooks.h"
#include "runtime/threads/mutex.h"
#include "vm/heap/root_visitor.h"

namespace jmmvm::inline runtime {
namespace {

class RootTable {
public:
    Object** add(Object* object) {
        const MutexGuard guard(mutex_);
        if (free_.empty()) return &roots_.emplace_back(object);
        Object** root = free_.back();
        free_.pop_back();
        *root = object;
        return root;
    }

    void remove(Object** root) {
        const MutexGuard guard(mutex_);
        *root = nullptr;
        free_.push_back(root);
    }

    // Needs no lock: a thread that holds it is running, so the world is not stopped.
    void visit(RootVisitor& visitor) {
        for (Object*& root : roots_) {
            if (root != nullptr) visitor.visit(root);
        }
    }

private:
    Mutex mutex_;
    std::deque<Object*> roots_;  // Growing moves none of them.
    std::vector<Object**> free_;
};

// Never destroyed, since daemon threads run on while the process exits.
RootTable& global_roots() {
    static auto& table = *new RootTable;
    return table;
}
RootTable& weak_roots() {
    static auto& table = *new RootTable;
    return table;
}

}  // namespace

Object** add_global_root(Object* object) {
    if (model_hooks != nullptr) model_hooks->shared_by_vm(object);
    return global_roots().add(object);
}
void remove_global_root(Object** root) { global_roots().remove(root); }
void visit_global_roots(RootVisitor& visitor) {
    global_roots().visit(visitor);
    if (model_hooks != nullptr) model_hooks->visit_strong_roots(visitor);
}

Object** add_weak_root(Object* object) {
    if (model_hooks != nullptr) model_hooks->shared_by_vm(object);
    return weak_roots().add(object);
}
void remove_weak_root(Object** root) { weak_roots().remove(root); }
void visit_weak_roots(RootVisitor& visitor) {
    weak_roots().visit(visitor);
    if (model_hooks != nullptr) model_hooks->visit_weak_roots(visitor);
}

}  // namespace jmmvm::inline runtime
