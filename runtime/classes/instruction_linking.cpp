// The "Linking Exceptions" of JVMS 6.5: what an instruction demands of the entry that it has resolved.
#include <fmt/core.h>

#include "runtime/classes/dispatch.h"
#include "runtime/classes/initialization.h"
#include "runtime/classes/member_lookup.h"
#include "runtime/classes/resolution.h"
#include "runtime/values/exceptions.h"

namespace jmmvm::inline runtime {
namespace {

// Older class files may set their final fields in any method.
constexpr uint16_t kFirstVersionWithStrictFinals = 53;

Result<> check_final_field_update(JavaThread& thread, const Method& caller, const Field& field) {
    const bool is_static = field.flags.is_static();
    const bool is_own = field.holder == caller.holder;
    const bool in_initializer = is_static ? caller.is_class_initializer() : caller.is_constructor;
    if (is_own && (in_initializer || caller.holder->file->major_version < kFirstVersionWithStrictFinals)) return {};
    const std::string culprit =
        is_own ? fmt::format("method ({}) than the initializer method {} ", caller.name(),
                             is_static ? "<clinit>" : "<init>")
               : fmt::format("class ({}) than the field's declaring class", caller.holder->external_name());
    return throw_new(
        thread, kIllegalAccessError,
        fmt::format("Update to {} final field {}.{} attempted from a different {}", is_static ? "static" : "non-static",
                    field.holder->external_name(), field.name, culprit));
}

// `super.m()` searches from the direct superclass, whichever superclass the instruction names.
Result<Selector> link_special(JavaThread& thread, const Class& current, Selector resolved) {
    const Class& named = resolved.named_class();
    Method& method = resolved.method();
    const bool names_superclass = !named.is_interface() && &named != &current && current.is_subtype_of(named);
    const Class& start = names_superclass && !method.is_constructor ? *current.super : named;
    const bool needs_search = &start != &named || (method.holder->is_interface() && method.holder != &named);
    const Selection selection = needs_search ? select_special_method(start, method) : Selection{&method};
    if (selection.conflict != nullptr)
        return throw_conflicting_defaults(thread, *selection.method, *selection.conflict);
    if (selection.method == nullptr || selection.method->flags.is_abstract()) {
        return throw_new(thread, kAbstractMethodError, fmt::format("'{}'", method.source_signature()));
    }
    return Selector(named, *selection.method);
}

}  // namespace

Result<Field*> link_field_access(JavaThread& thread, const Method& caller, Opcode opcode, uint32_t index) {
    const Result<Field*> field = resolve_field(thread, *caller.holder, index);
    if (!field) return kThrown;
    const bool expects_static = opcode == Opcode::getstatic || opcode == Opcode::putstatic;
    if (field->flags.is_static() != expects_static) {
        return throw_new(thread, kIncompatibleClassChangeError,
                         fmt::format("Expected {} field {}.{}", expects_static ? "static" : "non-static",
                                     field->holder->external_name(), field->name));
    }
    const bool is_store = opcode == Opcode::putstatic || opcode == Opcode::putfield;
    if (is_store && field->flags.is_final() && !check_final_field_update(thread, caller, **field)) return kThrown;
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
