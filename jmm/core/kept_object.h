// A reference that a model holds across collections, from outside any thread's stack.
#pragma once

#include <memory>

#include "runtime/memory/global_roots.h"

namespace jmmvm::jmm {

class KeptObject {
public:
    KeptObject() = default;
    explicit KeptObject(Object* object) : root_(add_global_root(object)) {}

    Object* get() const { return root_ == nullptr ? nullptr : *root_; }

private:
    struct Remove {
        void operator()(Object** root) const { remove_global_root(root); }
    };
    std::unique_ptr<Object*, Remove> root_;
};

}  // namespace jmmvm::jmm
