#include "jit/compiler/frontend/linked_entries.h"

#include "runtime/classes/class_loader.h"
#include "runtime/classes/core_classes.h"
#include "runtime/classes/instruction_linking.h"
#include "runtime/classes/member_lookup.h"
#include "runtime/classes/resolution.h"
#include "runtime/values/exceptions.h"
#include "vm/objects/class.h"

namespace jmmvm::jit {
namespace {

// The class that the name means to code in `from`, if that is settled.
Class* loaded_class(const Class& from, std::string_view name) {
    if (name.starts_with('[')) {
        const std::string_view component = name.substr(1);
        if (basic_type_of(component) != BasicType::kReference) return &primitive_array_class(basic_type_of(component));
        const Class* element = loaded_class(from, class_name_of_descriptor(component));
        return element == nullptr ? nullptr : element->array_class.load(std::memory_order_acquire);
    }
    if (Class* klass = from.loader->find(name)) return klass;
    // No other loader may define a class in java.*.
    return name.starts_with("java/") ? ClassLoader::boot().find(name) : nullptr;
}

// Links that cannot fail an access check: the JDK's own, and those of a class to itself.
template <typename Member>
Member* look_up_unlinked(const Class& from, uint32_t index,
                         Member* (*lookup)(const Class&, std::string_view, std::string_view)) {
    const MemberRef reference = from.pool().member(index);
    const Class* named = linked_class(from, reference.class_index);
    Member* member = named == nullptr ? nullptr : lookup(*named, reference.name, reference.descriptor);
    return member != nullptr && (from.loader->is_boot() || (member->holder == &from && named == &from)) ? member
                                                                                                        : nullptr;
}

}  // namespace

Class* linked_class(const Class& from, uint32_t index) {
    Class* klass = if_resolved<Class*>(from, index);
    return klass == nullptr && from.loader->is_boot() ? loaded_class(from, from.pool().class_name(index)) : klass;
}

Field* linked_field(const Method& from, const Instruction& access) {
    Field* field = if_resolved<Field*>(*from.holder, access.pool_index());
    if (field == nullptr) field = look_up_unlinked(*from.holder, access.pool_index(), lookup_field);
    return field != nullptr && can_access_field(from, access.opcode(), *field) ? field : nullptr;
}

std::optional<Selector> linked_method(const Method& from, const Instruction& invoke) {
    const Class& holder = *from.holder;
    auto selector = if_resolved<Selector>(holder, invoke.pool_index());
    if (selector.bits() == 0) {
        const Method* method = look_up_unlinked(holder, invoke.pool_index(), lookup_method);
        if (method == nullptr) return std::nullopt;
        const Class& named = *linked_class(holder, holder.pool().member(invoke.pool_index()).class_index);
        const bool expects_interface = holder.pool().tag(invoke.pool_index()) == ConstantTag::kInterfaceMethodref;
        if (named.is_interface() != expects_interface) return std::nullopt;
        selector = Selector(named, *method);
    }
    if (selector.method().flags.is_static() != (invoke.opcode() == Opcode::invokestatic)) return std::nullopt;
    if (invoke.opcode() != Opcode::invokespecial) return selector;
    const auto [method, conflict] = select_for_invokespecial(holder, selector);
    if (method == nullptr || conflict != nullptr || method->flags.is_abstract()) return std::nullopt;
    return Selector(selector.named_class(), *method);
}

Stamp declared_stamp(const Class& from, std::string_view descriptor) {
    if (basic_type_of(descriptor) != BasicType::kReference) return Stamp::of(basic_type_of(descriptor));
    Class* klass = loaded_class(from, class_name_of_descriptor(descriptor));
    // The verifier lets any reference pass for an interface (JVMS 4.10.1.2).
    if (klass == nullptr || klass->is_interface()) return {};
    return Stamp::instance_of(klass->bottom_class().is_interface() ? *core_classes().object_array : *klass);
}

// A failure is remembered, and thrown when the instruction runs (JVMS 5.4).
void link_ahead(JavaThread& thread, Method& method) {
    Class& holder = *method.holder;
    const ConstantPool& pool = holder.pool();
    const auto is_loaded = [&](uint32_t index) { return loaded_class(holder, pool.class_name(index)) != nullptr; };
    const auto needs_no_loader = [&](uint32_t index) {
        return if_resolved<Class*>(holder, index) != nullptr || holder.loader->find(pool.class_name(index)) != nullptr;
    };
    for (const Instruction instruction : Instructions(method.code->bytecode)) {
        const OperandFormat format = instruction.info().format;
        if (format < OperandFormat::kNarrowConstant || format > OperandFormat::kDimensions) continue;
        const uint32_t index = instruction.pool_index();
        const ConstantTag tag = pool.tag(index);
        if (tag == ConstantTag::kString) {
            static_cast<void>(resolve_constant(thread, holder, index));
        } else if (tag == ConstantTag::kClass) {
            if (is_loaded(index) && needs_no_loader(index)) static_cast<void>(resolve_class(thread, holder, index));
        } else if (is_field_access(instruction.opcode())) {
            if (needs_no_loader(pool.member(index).class_index))
                static_cast<void>(resolve_field(thread, holder, index));
        } else if (tag == ConstantTag::kMethodref || tag == ConstantTag::kInterfaceMethodref) {
            if (needs_no_loader(pool.member(index).class_index))
                static_cast<void>(resolve_method(thread, holder, index));
        }
        take_pending_exception(thread);
    }
}

}  // namespace jmmvm::jit
