// Array classes (JVMS 5.3.3). Arrays are covariant: for each supertype S of T, S[] is a supertype of T[] (JLS 4.10.3).
#include <vector>

#include "runtime/classes/class_builder.h"
#include "runtime/classes/core_classes.h"
#include "runtime/classes/loading.h"
#include "runtime/classes/mirrors.h"
#include "runtime/classes/unloading.h"
#include "runtime/values/exceptions.h"

namespace jmmvm::inline runtime {
namespace {

// The deepest primary supertype other than the class itself; null for Object and primitives.
Class* primary_supertype(const Class& klass) {
    const Class* deepest = nullptr;
    for (const Class* supertype : klass.primary_supers) {
        if (supertype != nullptr && supertype != &klass) deepest = supertype;
    }
    return const_cast<Class*>(deepest);
}

}  // namespace

Result<Class*> array_class_of(JavaThread& thread, Class& component) {
    if (Class* existing = component.array_class.load(std::memory_order_acquire)) return existing;
    if (!check_native_stack(thread)) return kThrown;

    const CoreClasses& core = core_classes();
    Class* component_super = primary_supertype(component);
    const Result<Class*> super = component_super != nullptr ? array_class_of(thread, *component_super) : core.object;
    if (!super) return kThrown;
    std::vector<Class*> supertypes{core.cloneable, core.serializable};
    for (Class* const* entry = super->secondary_supers; *entry != nullptr; ++entry) supertypes.push_back(*entry);
    for (Class* const* entry = component.secondary_supers; *entry != nullptr; ++entry) {
        if (*entry == &component) continue;
        const Result<Class*> supertype = array_class_of(thread, **entry);
        if (!supertype) return kThrown;
        supertypes.push_back(*supertype);
    }

    if (!make_room_for_class(thread, *component.loader)) return kThrown;
    Class& created = build_array_class(component, **super, supertypes);
    if (!create_mirror(thread, created)) return kThrown;
    Class* first = nullptr;
    return component.array_class.compare_exchange_strong(first, &created) ? &created : first;
}

}  // namespace jmmvm::inline runtime
