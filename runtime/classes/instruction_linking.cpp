// The "Linking Exceptions" of JVMS 6.5: what an instruction demands of the entry that it has resolved.
#include "runtime/classes/instruction_linking.h"

#include <fmt/format.h>

#include "runtime/classes/dispatch.h"
#include "runtime/classes/initialization.h"
#include "runtime/classes/member_lookup.h"
#include "runtime/classes/resolution.h"
#include "runtime/values/exceptions.h"

namespace jmmvm::inline runtime {
namespace {

constexpr uint16_t kFirstVersionWithStrictFinals = 53;

bool may_update_final_field(const Method& caller, const Field& field) {
    const bool in_initializer = field.flags.is_static() ? caller.is_class_initializer() : caller.is_constructor;
    return field.holder == caller.holder && (in_initializer || !has_strict_final_fields(*caller.holder));
}

bool is_static_access(Opcode opcode) { return opcode == Opcode::getstatic || opcode == Opcode::putstatic; }

Thrown throw_final_field_update(JavaThread& thread, const Method& caller, const Field& field) {
    const bool is_static = field.flags.is_static();
    const bool is_own = field.holder == caller.holder;
    const std::string culprit =
        is_own ? fmt::format("method ({}) than the initializer method {} ", caller.name(),
                             is_static ? "<clinit>" : "<init>")
               : fmt::format("class ({}) than the field's declaring class", caller.holder->external_name());
    return throw_new(
        thread, kIllegalAccessError,
        fmt::format("Update to {} final field {}.{} attempted from a different {}", is_static ? "static" : "non-static",
                    field.holder->external_name(), field.name, culprit));
}

Result<Selector> link_special(JavaThread& thread, const Class& current, Selector resolved) {
    const Method& method = resolved.method();
    const Selection selection = select_for_invokespecial(current, resolved);
    if (selection.conflict != nullptr)
        return throw_conflicting_defaults(thread, *selection.method, *selection.conflict);
    if (selection.method == nullptr || selection.method->flags.is_abstract()) {
        return throw_new(thread, kAbstractMethodError, fmt::format("'{}'", method.source_signature()));
    }
    return Selector(resolved.named_class(), *selection.method);
}

}  // namespace

bool has_strict_final_fields(const Class& klass) { return klass.file->major_version >= kFirstVersionWithStrictFinals; }

bool can_access_field(const Method& caller, Opcode opcode, const Field& field) {
    const bool is_store = opcode == Opcode::putstatic || opcode == Opcode::putfield;
    return field.flags.is_static() == is_static_access(opcode) &&
           (!is_store || !field.flags.is_final() || may_update_final_field(caller, field));
}

// `super.m()` searches from the direct superclass, whichever superclass the instruction names.
Selection select_for_invokespecial(const Class& current, Selector resolved) {
    const Class& named = resolved.named_class();
    Method& method = resolved.method();
    const bool names_superclass = !named.is_interface() && &named != &current && current.is_subtype_of(named);
    const Class& start = names_superclass && !method.is_constructor ? *current.super : named;
    const bool needs_search = &start != &named || (method.holder->is_interface() && method.holder != &named);
    return needs_search ? select_special_method(start, method) : Selection{&method};
}

Result<Field*> link_field_access(JavaThread& thread, const Method& caller, Opcode opcode, uint32_t index) {
    const Result<Field*> field = resolve_field(thread, *caller.holder, index);
    if (!field) return kThrown;
    const bool expects_static = is_static_access(opcode);
    if (field->flags.is_static() != expects_static) {
        return throw_new(thread, kIncompatibleClassChangeError,
                         fmt::format("Expected {} field {}.{}", expects_static ? "static" : "non-static",
                                     field->holder->external_name(), field->name));
    }
    if (!can_access_field(caller, opcode, **field)) return throw_final_field_update(thread, caller, **field);
    if (expects_static && !initialize_class(thread, *field->holder)) return kThrown;
    return field;
}

Result<Class*> link_new(JavaThread& thread, Class& from, uint32_t index) {
    const Result<Class*> klass = resolve_class(thread, from, index);
    if (!klass) return kThrown;
    if (klass->flags.has_any(AccessFlags::kAbstract | AccessFlags::kInterface)) {
        return throw_new(thread, kInstantiationError, klass->external_name());
    }
    if (klass->kind == ClassKind::kMirror) return throw_new(thread, kIllegalAccessError, klass->external_name());
    if (!initialize_class(thread, **klass)) return kThrown;
    return klass;
}

Result<Selector> link_invocation(JavaThread& thread, const Method& caller, Opcode opcode, uint32_t index) {
    const Result<Selector> selector = resolve_method(thread, *caller.holder, index);
    if (!selector) return kThrown;
    const Method& method = selector->method();
    const bool expects_static = opcode == Opcode::invokestatic;
    if (method.flags.is_static() != expects_static) {
        const char* expected =
            opcode == Opcode::invokevirtual ? "Expecting non-static" : "Expected instance not static";
        return throw_new(
            thread, kIncompatibleClassChangeError,
            fmt::format("{} method '{}'", expects_static ? "Expected static" : expected, method.source_signature()));
    }
    if (opcode == Opcode::invokespecial) return link_special(thread, *caller.holder, *selector);
    if (expects_static && !initialize_class(thread, *method.holder)) return kThrown;
    return selector;
}

}  // namespace jmmvm::inline runtime
