#include "runtime/classes/class_builder.h"

#include <algorithm>
#include <vector>

#include "runtime/classes/class_loader.h"
#include "runtime/classes/core_classes.h"
#include "runtime/classes/injected_fields.h"
#include "runtime/classes/layout_report.h"
#include "vm/objects/class_group.h"
#include "vm/objects/field_layout.h"
#include "vm/objects/metadata.h"

namespace jmmvm::inline runtime {
namespace {

template <typename T>
std::span<T> copy_into(ClassGroup* group, std::span<const T> elements) {
    const std::span<T> copy = new_metadata_array<T>(elements.size(), group);
    std::ranges::copy(elements, copy.begin());
    return copy;
}

Class& allocate_class(ClassGroup* group, size_t vtable_capacity) {
    return *new (allocate_metadata(sizeof(Class) + vtable_capacity * sizeof(void*), group)) Class;
}

// `secondaries` are the class's non-primary supertypes, perhaps with repeats.
void fill_supertype_tables(Class& klass, bool may_be_primary, std::vector<Class*> secondaries) {
    if (klass.super != nullptr) klass.primary_supers = klass.super->primary_supers;
    const uint32_t depth = klass.super != nullptr ? klass.super->depth + 1 : 0;
    klass.depth = may_be_primary ? std::min(depth, Class::kPrimaryDepths) : Class::kPrimaryDepths;
    if (klass.is_primary()) {
        klass.primary_supers[klass.depth] = &klass;
    } else {
        secondaries.push_back(&klass);
    }
    // Newest first: a check more often asks for a specific type than for Serializable.
    std::ranges::sort(secondaries, std::greater<>());
    secondaries.erase(std::unique(secondaries.begin(), secondaries.end()), secondaries.end());
    secondaries.push_back(nullptr);
    klass.secondary_supers = copy_into<Class*>(group_of(&klass), secondaries).data();
}

std::vector<Class*> inherited_secondaries(Supertypes supertypes) {
    std::vector<Class*> secondaries;
    const auto inherit = [&](const Class& supertype) {
        for (Class* const* entry = supertype.secondary_supers; *entry != nullptr; ++entry)
            secondaries.push_back(*entry);
    };
    if (supertypes.super != nullptr) inherit(*supertypes.super);
    for (const Class* interface : supertypes.interfaces) inherit(*interface);
    return secondaries;
}

void add_fields(Class& klass) {
    const std::span<const InjectedField> injected =
        klass.loader->is_boot() ? injected_fields_of(klass.name) : std::span<const InjectedField>();
    klass.fields = new_metadata_array<Field>(klass.file->fields.size() + injected.size(), group_of(&klass));
    auto next = klass.fields.begin();
    for (const FieldInfo& info : klass.file->fields) {
        *next++ = {&klass, 0,         info.flags,      basic_type_of(info.descriptor),
                   false,  info.name, info.descriptor, info.attributes};
        klass.declares_final_fields |= info.flags.is_final() && !info.flags.is_static();
    }
    for (const InjectedField& field : injected) {
        const AccessFlags flags(AccessFlags::kPrivate);
        *next++ = {&klass, 0, flags, basic_type_of(field.descriptor), true, field.name, field.descriptor, {}};
    }
}

// JVMS 2.9.3
bool is_signature_polymorphic(const Method& method) {
    const std::string_view holder = method.holder->name;
    return method.flags.is_native() && method.flags.is_varargs() &&
           (holder == "java/lang/invoke/MethodHandle" || holder == "java/lang/invoke/VarHandle");
}

void add_methods(Class& klass) {
    klass.methods = new_metadata_array<Method>(klass.file->methods.size(), group_of(&klass));
    auto next = klass.methods.begin();
    for (const MethodInfo& info : klass.file->methods) {
        Method& method = *next++;
        method.holder = &klass;
        method.info = &info;
        method.code = &info.code;
        method.flags = info.flags;
        method.argument_slots = static_cast<uint16_t>(parameter_slot_count(info.descriptor) + !info.flags.is_static());
        method.kind = info.code.bytecode.empty() ? MethodKind::kNative : MethodKind::kBytecode;
        method.return_type = basic_type_of(return_descriptor(info.descriptor));
        method.is_constructor = info.name == "<init>";
        method.is_signature_polymorphic = is_signature_polymorphic(method);
        klass.declares_default_methods |= klass.is_interface() && !info.flags.is_abstract() && !info.flags.is_static();
    }
}

bool needs_vtable_entry(const MethodInfo& method) {
    return !method.flags.has_any(AccessFlags::kStatic | AccessFlags::kPrivate) && method.name.front() != '<';
}

void inherit_vtable(Class& klass) {
    if (klass.super == nullptr) return;
    klass.vtable_length = klass.super->vtable_length;
    std::copy_n(klass.super->vtable(), klass.vtable_length, klass.vtable());
}

// A method takes the entries of those that it overrides. There may be several, as package-private methods of the same
// name in different packages do not override each other.
void add_to_vtable(Class& klass, Method& method) {
    const uint32_t inherited_length = klass.super != nullptr ? klass.super->vtable_length : 0;
    for (uint32_t index = 0; index < inherited_length; ++index) {
        const Method& inherited = *klass.super->vtable()[index];
        if (inherited.name() != method.name() || inherited.descriptor() != method.descriptor()) continue;
        if (!can_override(klass, inherited)) continue;
        klass.vtable()[index] = &method;
        method.vtable_index = static_cast<int32_t>(index);
    }
    if (method.vtable_index != Method::kNoVtableIndex) return;
    method.vtable_index = static_cast<int32_t>(klass.vtable_length);
    klass.vtable()[klass.vtable_length++] = &method;
}

bool has_finalizer(const Class& klass) {
    const Method* finalize = klass.is_interface() ? nullptr : klass.find_declared_method("finalize", "()V");
    if (finalize == nullptr || finalize->flags.is_static()) return klass.super != nullptr && klass.super->has_finalizer;
    return finalize->code->bytecode.size() != 1;  // A lone `return` does nothing.
}

ReferenceStrength reference_strength(const Class& klass) {
    if (klass.super == nullptr) return ReferenceStrength::kNotAReference;
    if (klass.super->name == "java/lang/ref/Reference") {
        if (klass.name == "java/lang/ref/SoftReference") return ReferenceStrength::kSoft;
        if (klass.name == "java/lang/ref/WeakReference") return ReferenceStrength::kWeak;
        if (klass.name == "java/lang/ref/FinalReference") return ReferenceStrength::kFinal;
        if (klass.name == "java/lang/ref/PhantomReference") return ReferenceStrength::kPhantom;
    }
    return klass.super->reference_strength;
}

std::string_view copy_into(ClassGroup* group, std::string_view text) {
    return {copy_into<char>(group, std::span(text)).data(), text.size()};
}

}  // namespace

bool can_override(const Class& klass, const Method& inherited) {
    return !inherited.flags.is_package_private() || klass.is_in_same_runtime_package(*inherited.holder);
}

Class& build_class(std::unique_ptr<ClassFile> parsed, std::string_view name, ClassLoader& loader, ClassGroup* group,
                   Supertypes supertypes) {
    const ClassFile& file = *parsed;
    give_to_group(group, std::move(parsed));
    if (group != nullptr) group->count_class_file(file.bytes.size());
    const size_t inherited_entries = supertypes.super != nullptr ? supertypes.super->vtable_length : 0;
    Class& klass = allocate_class(group, inherited_entries + (file.flags.is_interface() ? 0 : file.methods.size()));
    klass.name = name == file.name ? file.name : copy_into(group, name);
    klass.flags = file.flags;
    klass.file = &file;
    klass.loader = &loader;
    klass.super = supertypes.super;
    klass.interfaces = copy_into(group, supertypes.interfaces);
    klass.resolved = static_cast<std::atomic<uint64_t>*>(allocate_metadata(file.pool.size() * sizeof(uint64_t), group));
    if (loader.is_boot() && name == "java/lang/Class") klass.kind = ClassKind::kMirror;
    klass.reference_strength = reference_strength(klass);
    fill_supertype_tables(klass, !klass.is_interface(), inherited_secondaries(supertypes));

    add_fields(klass);
    lay_out_instance_fields(klass, contended_policy(klass));

    add_methods(klass);
    inherit_vtable(klass);
    for (Method& method : klass.methods) {
        if (!klass.is_interface() && needs_vtable_entry(*method.info)) add_to_vtable(klass, method);
    }
    klass.has_finalizer = has_finalizer(klass);
    return klass;
}

Class& build_array_class(Class& component, Class& super, std::span<Class* const> supertypes) {
    const CoreClasses& core = core_classes();
    ClassGroup* group = group_of(&component);
    Class& klass = allocate_class(group, core.object->vtable_length);
    klass.name = copy_into(group, "[" + component.descriptor());
    klass.flags =
        AccessFlags((component.flags.bits() & AccessFlags::kPublic) | AccessFlags::kFinal | AccessFlags::kAbstract);
    klass.kind = component.is_primitive() ? ClassKind::kPrimitiveArray : ClassKind::kReferenceArray;
    klass.component = &component;
    klass.element_type = component.basic_type();
    klass.element_size = static_cast<uint8_t>(size_in_heap(klass.element_type));
    klass.loader = component.loader;
    klass.is_trusted = true;
    klass.state = ClassState::kInitialized;
    klass.interfaces = copy_into<Class*>(group, std::array{core.cloneable, core.serializable});

    // String[] is checked as a subclass of Object[], although reflection says that it extends Object.
    std::vector<Class*> secondaries(supertypes.begin(), supertypes.end());
    std::erase_if(secondaries, [](const Class* supertype) { return supertype->is_primary(); });
    klass.super = &super;
    fill_supertype_tables(klass, component.is_primary(), std::move(secondaries));
    klass.super = core.object;
    inherit_vtable(klass);
    return klass;
}

Class& build_primitive_class(BasicType type) {
    Class& klass = allocate_class(nullptr, 0);
    klass.name = primitive_name(type);
    klass.flags = AccessFlags(AccessFlags::kPublic | AccessFlags::kFinal | AccessFlags::kAbstract);
    klass.kind = ClassKind::kPrimitive;
    klass.element_type = type;
    klass.loader = &ClassLoader::boot();
    klass.is_trusted = true;
    klass.state = ClassState::kInitialized;
    fill_supertype_tables(klass, true, {});
    return klass;
}

}  // namespace jmmvm::inline runtime
