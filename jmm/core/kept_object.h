// A reference that a model holds across collections, from outside any thread's stack. Unlike a global root of the VM,
// it does not make its object shared.
#pragma once

#include <deque>
#include <memory>
#include <vector>

#include "vm/forward.h"

namespace jmmvm::jmm {

struct KeptObjects {
    std::deque<Object*> roots;  // Growing moves none of them.
    std::vector<Object**> free;
};

class KeptObject {
public:
    KeptObject() = default;
    explicit KeptObject(Object* object);

    Object* get() const { return root_ == nullptr ? nullptr : *root_; }

private:
    struct Remove {
        void operator()(Object** root) const;
    };
    std::unique_ptr<Object*, Remove> root_;
};

}  // namespace jmmvm::jmm
