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
