#include "runtime/classes/mirrors.h"

#include <utility>
#include <vector>

#include "runtime/classes/class_loader.h"
#include "runtime/classes/core_classes.h"
#include "runtime/classes/modules.h"
#include "runtime/jdk/release.h"
#include "runtime/locks/synchronizer.h"
#include "runtime/memory/allocation.h"
#include "runtime/model_hooks.h"
#include "runtime/values/strings.h"
#include "vm/classfile/attributes.h"
#include "vm/objects/class_group.h"
#include "vm/objects/field_layout.h"
#include "vm/objects/java_types.h"

namespace jmmvm::inline runtime {
namespace {

const KnownField<Object*> kClassLoader{"java/lang/Class", "classLoader"};
const KnownField<Object*> kComponentType{"java/lang/Class", "componentType"};
const KnownField<Object*> kClassData{"java/lang/Class", "classData"};

// A mirror is an instance of Class and may hold Strings, so the first few classes must wait for theirs.
bool are_mirrors_possible = false;
std::vector<Class*> waiting_classes;

// JVMS 4.7.2
Result<> set_constant_value(JavaThread& thread, Handle<> mirror, const Field& field, uint16_t index) {
    const ConstantPool& pool = field.holder->pool();
    Slot value{};
    if (field.type == BasicType::kReference) {
        const Result<Object*> string = intern_string(thread, pool.string(index));
        if (!string) return kThrown;
        value = Slot::of(*string);
    } else {
        value = slot_count(field.type) == 2 ? Slot::of(pool.bits64(index)) : Slot::of(pool.bits32(index));
    }
    with_java_type(field.type, [&]<typename T>() { mirror->set<T>(field.offset, value.as<T>()); });
    return {};
}

Result<> set_constant_values(JavaThread& thread, const Class& klass) {
    for (size_t position = 0; klass.file != nullptr && position < klass.file->fields.size(); ++position) {
        const std::optional<uint16_t> index = constant_value_index(klass.pool(), klass.file->fields[position]);
        if (index && !set_constant_value(thread, mirror_of(klass), klass.fields[position], *index)) return kThrown;
    }
    return {};
}

}  // namespace

Result<> create_mirror(JavaThread& thread, Class& klass, Handle<> protection_domain, Handle<> class_data) {
    if (!are_mirrors_possible) {
        waiting_classes.push_back(&klass);
        return {};
    }
    lay_out_static_fields(klass, core_classes().mirror->instance_size);
    const Result<Object*> mirror = allocate_mirror(thread, klass);
    if (!mirror) return kThrown;
    kClassLoader.set(*mirror, klass.loader->object().get());
    kMirrorModule.set(*mirror, module_object_for(klass));
    kMirrorProtectionDomain.set(*mirror, protection_domain.get());
    kClassData.set(*mirror, class_data.get());
    if (klass.is_array()) kComponentType.set(*mirror, klass.component->mirror);

    jdk_release().complete_mirror(*mirror, klass);
    klass.mirror = *mirror;
    if (ClassGroup* group = group_of(&klass)) group->add_root(klass.mirror);
    if (model_hooks != nullptr) model_hooks->shared_by_vm(*mirror);
    if (klass.file != nullptr) set_initial_prototype_header(klass);
    add_to_all_classes(klass);
    return set_constant_values(thread, klass);
}

Result<> create_first_mirrors(JavaThread& thread) {
    are_mirrors_possible = true;
    set_initial_prototype_header(*core_classes().mirror);
    for (Class* klass : std::exchange(waiting_classes, {})) {
        if (!create_mirror(thread, *klass)) return kThrown;
    }
    return {};
}

}  // namespace jmmvm::inline runtime
