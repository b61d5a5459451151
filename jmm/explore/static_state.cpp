#include "jmm/explore/static_state.h"

#include <vector>

#include "jmm/library/code_kinds.h"
#include "jmm/memory/escape.h"
#include "runtime/classes/class_loader.h"
#include "vm/heap/reference_slots.h"

namespace jmmvm::jmm {
namespace {

constexpr size_t kMostObjects = 4096;

}  // namespace

void StaticState::find() {
    objects_.clear();
    std::vector<Object*> work;
    const auto reach = [&](Object* object) {
        // Classes, loaders, threads and method handles lead to the whole VM.
        if (object == nullptr || kind_of(object->klass()) == CodeKind::kBookkeeping) return;
        if (!object->klass().name.starts_with("java/lang/invoke/") && objects_.insert(object).second)
            work.push_back(object);
    };
    for (const Class* klass = newest_class(); klass != nullptr; klass = klass->previously_loaded) {
        if (klass->file == nullptr || klass->loader->is_boot() || kind_of(*klass) != CodeKind::kProgram) continue;
        for (const uint32_t offset : klass->static_reference_offsets) reach(klass->mirror->get<Object*>(offset));
    }
    while (!work.empty() && objects_.size() <= kMostObjects) {
        Object* object = work.back();
        work.pop_back();
        for_each_slot(object, [&](CompressedRef& slot) { reach(decompress(slot)); });
    }
    is_known_ = work.empty();
}

bool StaticState::contains(Variable variable) const {
    if (variable.is_native) return !objects_.empty();
    if (variable.base->klass().kind == ClassKind::kMirror)
        return kind_of(class_of_mirror(variable.base)) == CodeKind::kProgram;
    return is_known_ ? objects_.contains(variable.base) : !is_private(variable.base);
}

}  // namespace jmmvm::jmm
