// Describing a method or field in a MemberName.
#include "runtime/invoke/member_name.h"

#include "runtime/classes/loading.h"
#include "runtime/invoke/member_resolution.h"
#include "runtime/reflection/reflected_members.h"
#include "runtime/values/exceptions.h"
#include "runtime/values/strings.h"

namespace jmmvm::inline runtime {
namespace {

void fill(Object* member_name, const void* member, const Class& klass, int32_t flags, ReferenceKind kind) {
    kMemberNameTarget.set(member_name, low_address(member));
    kMemberNameClass.set(member_name, klass.mirror);
    kMemberNameFlags.set(member_name, flags | static_cast<int32_t>(kind) << MemberFlags::kKindShift);
}

// The cheapest kind of call that does what was asked for.
ReferenceKind effective_kind(const Method& method, const Class& named, ReferenceKind requested) {
    using enum ReferenceKind;
    if (method.flags.is_static()) return kInvokeStatic;
    if (requested == kInvokeSpecial || method.is_constructor || !method.can_be_overridden()) return kInvokeSpecial;
    return method.holder->is_interface() && named.is_interface() ? kInvokeInterface : kInvokeVirtual;
}

// For a method it is the descriptor, which Java turns into a MethodType.
Result<Object*> type_of(JavaThread& thread, const Field* field, const Method* method) {
    if (method != nullptr) return new_string(thread, method->descriptor());
    const Result<Class*> type = load_type(thread, *field->holder, field->descriptor);
    if (!type) return kThrown;
    return type->mirror;
}

}  // namespace

void fill_member_name(Object* member_name, Method& method, Class& named, ReferenceKind kind) {
    const ReferenceKind call = effective_kind(method, named, kind);
    int32_t flags =
        method.flags.bits() | (method.is_constructor ? MemberFlags::kIsConstructor : MemberFlags::kIsMethod);
    if (is_caller_sensitive(method)) flags |= MemberFlags::kCallerSensitive;
    // To the JDK, a method that a class inherits from an interface is a virtual method of that class.
    const bool is_inherited = call == ReferenceKind::kInvokeVirtual && method.holder->is_interface();
    fill(member_name, &method, is_inherited ? named : *method.holder, flags, call);
}

void fill_member_name(Object* member_name, Method& method) {
    fill_member_name(member_name, method, *method.holder, ReferenceKind::kInvokeVirtual);
}

void fill_member_name(Object* member_name, Field& field, bool is_setter) {
    using enum ReferenceKind;
    const ReferenceKind getter = field.flags.is_static() ? kGetStatic : kGetField;
    const ReferenceKind setter = field.flags.is_static() ? kPutStatic : kPutField;
    int32_t flags = field.flags.bits() | MemberFlags::kIsField;
    if (is_trusted_final(field)) flags |= MemberFlags::kTrustedFinal;
    fill(member_name, &field, *field.holder, flags, is_setter ? setter : getter);
}

Result<> expand_member_name(JavaThread& thread, Handle<> member_name) {
    if (kMemberNameTarget.get(member_name.get()) == 0) return throw_new(thread, kInternalError, "nothing to expand");
    const bool is_field = flags_of_member_name(member_name.get()).has_any(MemberFlags::kIsField);
    const Field* field = is_field ? field_of_member_name(member_name.get()) : nullptr;
    const Method* method = is_field ? nullptr : method_of_member_name(member_name.get());

    if (kMemberNameClass.get(member_name.get()) == nullptr) {
        kMemberNameClass.set(member_name.get(), (is_field ? field->holder : method->holder)->mirror);
    }
    if (kMemberNameName.get(member_name.get()) == nullptr) {
        const Result<Object*> name = intern_string(thread, is_field ? field->name : method->name());
        if (!name) return kThrown;
        kMemberNameName.set(member_name.get(), *name);
    }
    if (kMemberNameType.get(member_name.get()) == nullptr) {
        const Result<Object*> type = type_of(thread, field, method);
        if (!type) return kThrown;
        kMemberNameType.set(member_name.get(), *type);
    }
    return {};
}

}  // namespace jmmvm::inline runtime
