#include "jmm/core/kept_object.h"

#include "jmm/core/execution.h"

namespace jmmvm::jmm {

KeptObject::KeptObject(Object* object) {
    auto& [roots, free] = execution.kept_objects;
    if (free.empty()) free.push_back(&roots.emplace_back());
    root_.reset(free.back());
    free.pop_back();
    *root_ = object;
}

void KeptObject::Remove::operator()(Object** root) const {
    *root = nullptr;
    execution.kept_objects.free.push_back(root);
}

}  // namespace jmmvm::jmm
