// Everything outside the heap that a collection must know about.
#pragma once

#include "vm/heap/root_visitor.h"

namespace jmmvm::inline vm {

class RootSet {
public:
    RootSet() = default;
    RootSet(const RootSet&) = delete;
    RootSet& operator=(const RootSet&) = delete;
    virtual ~RootSet() = default;

    virtual void visit_strong(RootVisitor& visitor) = 0;
    virtual void visit_weak(RootVisitor& visitor) = 0;
    // Those of the strong roots that are in lock records. A biased header does not say whether its lock is held.
    virtual void visit_locked(RootVisitor& visitor) = 0;

    // The roots of all class groups and all compiled code. To a young collection they are strong. A full one follows
    // only those of the groups that it reaches (vm/objects/class_group.h), and clears those whose objects have died.
    virtual void visit_class_roots(RootVisitor& /*visitor*/) {}
    // What keeps groups alive beside the strong roots, such as the methods that threads are in. Only for marking: an
    // object may be shown twice, or through a copy of its root.
    virtual void visit_code_in_use(RootVisitor& /*visitor*/) {}
    // The field in which a ClassLoader object has the address of its metadata, or 0.
    virtual const Field* loader_metadata_field() const { return nullptr; }
};

// Makes a visitor of a lambda. It sees no null root.
template <typename Action>
class NonNullRootVisitor final : public RootVisitor {
public:
    explicit NonNullRootVisitor(Action action) : action_(action) {}

    void visit(Object*& root) override {
        if (root != nullptr) action_(root);
    }

private:
    Action action_;
};

}  // namespace jmmvm::inline vm
