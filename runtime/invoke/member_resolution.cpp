// Resolution for method handles. Access to fields is left to Lookup, which checks it in Java.
#include "runtime/invoke/member_resolution.h"

#include <fmt/format.h>

#include "runtime/classes/class_loader.h"
#include "runtime/classes/core_classes.h"
#include "runtime/classes/linking.h"
#include "runtime/classes/resolution.h"
#include "runtime/invoke/linkers.h"
#include "runtime/values/exceptions.h"
#include "vm/classfile/attributes.h"

namespace jmmvm::inline runtime {
namespace {

Result<> check_interface_expectation(JavaThread& thread, const Class& named, bool expects_interface) {
    if (named.is_interface() == expects_interface) return {};
    return throw_new(thread, kIncompatibleClassChangeError,
                     expects_interface
                         ? fmt::format("Found class {}, but interface was expected", named.external_name())
                         : fmt::format("Found interface {}, but class was expected", named.external_name()));
}

std::string_view static_mismatch_message(ReferenceKind kind) {
    switch (kind) {
        case ReferenceKind::kInvokeStatic: return "Expected static method";
        case ReferenceKind::kInvokeVirtual: return "Expecting non-static method";
        case ReferenceKind::kInvokeInterface: return "Expected instance not static method";
        default: return "Expected non-static method";
    }
}

Result<> check_method_kind(JavaThread& thread, const Method& method, ReferenceKind kind) {
    if (method.flags.is_static() != (kind == ReferenceKind::kInvokeStatic)) {
        return throw_new(thread, kIncompatibleClassChangeError,
                         fmt::format("{} '{}'", static_mismatch_message(kind), method.source_signature()));
    }
    if (kind == ReferenceKind::kInvokeSpecial && method.flags.is_abstract()) {
        return throw_new(thread, kAbstractMethodError, fmt::format("'{}'", method.source_signature()));
    }
    return {};
}

}  // namespace

Result<Method*> resolve_handle_method(JavaThread& thread, Class* from, Class& named, NameAndType member,
                                      ReferenceKind kind) {
    Class& searched = named.is_array() ? *core_classes().object : named;
    if (!link_class(thread, searched)) return kThrown;
    if (kind == ReferenceKind::kInvokeVirtual || kind == ReferenceKind::kInvokeInterface) {
        if (!check_interface_expectation(thread, searched, kind == ReferenceKind::kInvokeInterface)) return kThrown;
    }
    const Result<Method*> method = resolve_method_in(thread, from, named, member);
    if (!method || !check_method_kind(thread, **method, kind)) return kThrown;
    if (method->is_signature_polymorphic) {
        if (Method* linker = linker_for(**method, member.descriptor)) return linker;
    }
    return method;
}

Result<HandleTarget> resolve_handle_target(JavaThread& thread, Class& from, uint32_t handle_index) {
    const MethodHandleRef handle = from.pool().method_handle(handle_index);
    const MemberRef member = from.pool().member(handle.member_index);
    const Result<Class*> named = resolve_class(thread, from, member.class_index);
    if (!named) return kThrown;

    if (is_field_kind(handle.kind)) {
        const Result<Field*> field = resolve_field_in(thread, nullptr, **named, {member.name, member.descriptor});
        if (!field) return kThrown;
        return HandleTarget{handle.kind, *named, *field, nullptr};
    }
    const bool expects_interface = from.pool().tag(handle.member_index) == ConstantTag::kInterfaceMethodref;
    if (!check_interface_expectation(thread, **named, expects_interface)) return kThrown;
    const Result<Method*> method =
        resolve_handle_method(thread, &from, **named, {member.name, member.descriptor}, handle.kind);
    if (!method) return kThrown;
    return HandleTarget{handle.kind, *named, nullptr, *method};
}

bool is_caller_sensitive(const Method& method) {
    return has_annotation(method.holder->pool(), method.info->attributes, kCallerSensitiveAnnotation) &&
           method.holder->loader->is_privileged();
}

}  // namespace jmmvm::inline runtime
