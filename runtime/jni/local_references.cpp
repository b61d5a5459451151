// The stack of JNI local references.
#include "runtime/jni/local_references.h"

#include "vm/heap/root_visitor.h"

namespace jmmvm::inline runtime {

Object** LocalReferences::add(Object* object) {
    // What an outer frame has freed is left alone: a reference put there would outlive this frame.
    const size_t outer_free = frames_.empty() ? 0 : frames_.back().free;
    Object** root = nullptr;
    if (free_.size() > outer_free) {
        root = free_.back();
        free_.pop_back();
    } else {
        if (used_ == roots_.size()) roots_.push_back(nullptr);
        root = &roots_[used_++];
    }
    *root = object;
    return root;
}

void LocalReferences::remove(Object** root) {
    if (*root == nullptr) return;  // Deleted twice.
    *root = nullptr;
    free_.push_back(root);
}

void LocalReferences::pop_frames_to(size_t depth) {
    const FrameStart start = frames_[depth];
    while (used_ > start.used) roots_[--used_] = nullptr;
    free_.resize(start.free);
    frames_.resize(depth);
}

void LocalReferences::visit(RootVisitor& visitor) {
    for (size_t i = 0; i < used_; ++i) visitor.visit(roots_[i]);
}

}  // namespace jmmvm::inline runtime
