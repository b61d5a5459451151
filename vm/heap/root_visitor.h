// How the collector is shown the references that live outside the heap.
#pragma once

#include "vm/forward.h"

namespace jmmvm::inline vm {

class RootVisitor {
public:
    RootVisitor() = default;
    RootVisitor(const RootVisitor&) = delete;
    RootVisitor& operator=(const RootVisitor&) = delete;
    virtual ~RootVisitor() = default;

    // The root may be null. The visitor may change it, and clears a weak root whose object has died. A walk must show
    // each root exactly once, since a compacting visitor would move it twice.
    virtual void visit(Object*& root) = 0;
};

}  // namespace jmmvm::inline vm
