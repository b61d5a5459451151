#include "vm/objects/class_group.h"

#include <ranges>

#include "vm/heap/root_visitor.h"

namespace jmmvm::inline vm {

ClassGroup::~ClassGroup() {
    for (const std::function<void()>& action : release_actions_ | std::views::reverse) action();
    const std::lock_guard guard(metadata_mutex());
    arena_.release();
}

void ClassGroup::add_root(Object*& root) {
    const std::lock_guard guard(metadata_mutex());
    if (roots_.empty()) anchor_ = &root;
    roots_.push_back(&root);
}

Object** ClassGroup::new_root(Object* object) {
    Object*& root = new_metadata_in<Object*>(this, object);
    add_root(root);
    return &root;
}

void ClassGroup::visit_roots(RootVisitor& visitor) const {
    for (Object** root : roots_) visitor.visit(*root);
}

bool ClassGroup::note_use_of(const ClassGroup& other) {
    const std::lock_guard guard(metadata_mutex());
    return used_groups_.insert(&other).second;
}

void ClassGroup::on_release(std::function<void()> action) {
    const std::lock_guard guard(metadata_mutex());
    release_actions_.push_back(std::move(action));
}

size_t ClassGroup::size() const {
    const std::lock_guard guard(metadata_mutex());
    return arena_.size() + class_file_bytes_;
}

}  // namespace jmmvm::inline vm
