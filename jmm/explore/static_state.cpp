#include "jmm/explore/static_state.h"

#include <algorithm>
#include <unordered_set>
#include <vector>

#include "jmm/library/code_kinds.h"
#include "runtime/classes/class_loader.h"
#include "runtime/classes/core_classes.h"
#include "vm/heap/reference_slots.h"

namespace jmmvm::jmm {
namespace {

// Classes, threads and method handles lead to the whole VM, and the others change only their caches.
bool is_constant(const Class& klass) {
    return kind_of(klass) == CodeKind::kBookkeeping || kind_of(klass) == CodeKind::kCaching ||
           klass.name.starts_with("java/lang/invoke/") || &klass == core_classes().string;
}

bool has_variables(const Object& object) {
    if (object.klass().is_array()) return static_cast<const Array&>(object).length() != 0;
    for (const Class* klass = &object.klass(); klass != nullptr && klass->name != "java/lang/Enum";
         klass = klass->super) {
        const auto is_variable = [](const Field& field) { return !field.flags.is_static() && !field.flags.is_final(); };
        if (klass->name == "java/lang/ThreadLocal" || std::ranges::any_of(klass->fields, is_variable)) return true;
    }
    return false;
}

}  // namespace

bool has_mutable_static_state() {
    std::unordered_set<const Object*> seen = {nullptr};
    std::vector<Object*> work;
    const auto reach = [&](Object* object) {
        if (seen.insert(object).second && !is_constant(object->klass())) work.push_back(object);
    };
    for (const Class* klass = newest_class(); klass != nullptr; klass = klass->previously_loaded) {
        if (klass->file == nullptr || klass->loader->is_boot() || kind_of(*klass) != CodeKind::kProgram) continue;
        for (const Field& field : klass->fields) {
            // javac's own fields, such as an enum's $VALUES, never change.
            if (!field.flags.is_static() || field.flags.has_any(AccessFlags::kSynthetic)) continue;
            if (!field.flags.is_final()) return true;
            if (field.type == BasicType::kReference) reach(klass->mirror->get<Object*>(field.offset));
        }
    }
    while (!work.empty()) {
        Object* object = work.back();
        work.pop_back();
        if (has_variables(*object)) return true;
        for_each_slot(object, [&](CompressedRef& slot) { reach(decompress(slot)); });
    }
    return false;
}

}  // namespace jmmvm::jmm
