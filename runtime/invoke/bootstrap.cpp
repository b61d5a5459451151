// The VM's calls up into MethodHandleNatives, for call sites and for constants (JVMS 5.4.3.5 and 5.4.3.6).
// The Java side wraps what a bootstrap method throws in BootstrapMethodError.
#include "runtime/invoke/bootstrap.h"

#include <span>

#include "runtime/classes/core_classes.h"
#include "runtime/classes/initialization.h"
#include "runtime/classes/mirrors.h"
#include "runtime/classes/resolution.h"
#include "runtime/classes/unloading.h"
#include "runtime/frames/calls.h"
#include "runtime/invoke/member_name.h"
#include "runtime/invoke/member_resolution.h"
#include "runtime/invoke/signature.h"
#include "runtime/jdk/release.h"
#include "runtime/memory/allocation.h"
#include "runtime/model_hooks.h"
#include "runtime/values/boxing.h"
#include "runtime/values/exceptions.h"
#include "runtime/values/strings.h"
#include "vm/bytecode/instruction.h"
#include "vm/classfile/attributes.h"

namespace jmmvm::inline runtime {
namespace {

constexpr std::string_view kNatives = "java/lang/invoke/MethodHandleNatives";
const KnownMethod kLinkMethod{kNatives, "linkMethod",
                              "(Ljava/lang/Class;ILjava/lang/Class;Ljava/lang/String;Ljava/lang/Object;"
                              "[Ljava/lang/Object;)Ljava/lang/invoke/MemberName;"};
const KnownMethod kLinkMethodHandleConstant{kNatives, "linkMethodHandleConstant",
                                            "(Ljava/lang/Class;ILjava/lang/Class;Ljava/lang/String;Ljava/lang/Object;)"
                                            "Ljava/lang/invoke/MethodHandle;"};

// The name and type of a member or dynamic entry, as Java objects: a String, and a MethodType or Class.
class JavaNameAndType {
public:
    explicit JavaNameAndType(JavaThread& thread) : thread_(thread), name_(thread, nullptr), type_(thread, nullptr) {}

    Result<> resolve(Class& from, std::string_view name, std::string_view descriptor) {
        const Result<Object*> type = resolve_type_object(from, descriptor);
        if (!type) return kThrown;
        type_.set(*type);
        const Result<Object*> text = intern_string(thread_, name);
        if (!text) return kThrown;
        name_.set(*text);
        return {};
    }

    Handle<> name() const { return name_; }
    Handle<> type() const { return type_; }

private:
    Result<Object*> resolve_type_object(Class& from, std::string_view descriptor) {
        if (descriptor.front() == '(') return resolve_method_type(thread_, from, descriptor);
        const Result<Class*> type = resolve_type(thread_, from, descriptor);
        if (!type) return kThrown;
        return type->mirror;
    }

    JavaThread& thread_;
    Rooted<> name_;
    Rooted<> type_;
};

Result<Object*> resolve_boxed_constant(JavaThread& thread, Class& from, uint16_t index) {
    const Result<const Slot*> value = resolve_constant(thread, from, index);
    if (!value) return kThrown;
    return box(thread, loadable_type(from.pool(), index), **value);
}

// The JDK takes null for no arguments, a lone one as it is where that cannot be mistaken, and otherwise an Object[].
Result<Object*> resolve_static_arguments(JavaThread& thread, Class& from, std::span<const uint16_t> indexes) {
    if (indexes.empty()) return nullptr;
    const Result<Array*> array =
        allocate_array(thread, *core_classes().object_array, static_cast<int32_t>(indexes.size()));
    if (!array) return kThrown;
    const Rooted<Array> arguments(thread, *array);
    for (int32_t i = 0; i < arguments->length(); ++i) {
        const Result<Object*> argument = resolve_boxed_constant(thread, from, indexes[i]);
        if (!argument) return kThrown;
        arguments->put(i, *argument);
    }
    Object* first = arguments->at(0);
    return indexes.size() == 1 && first != nullptr && !first->klass().is_array() ? first : arguments.get();
}

// Resolves the parts of a Dynamic or InvokeDynamic entry in the order of JVMS 5.4.3.6, and hands them to `upcall`.
template <typename Upcall, typename... Extra>
Result<Object*> run_bootstrap_method(JavaThread& thread, Class& from, uint32_t index, Upcall upcall,
                                     const Extra&... extra) {
    const DynamicRef entry = from.pool().dynamic(index);
    const BootstrapMethod bootstrap = bootstrap_method(*from.file, entry.bootstrap_index);
    const Result<Object*> resolved_handle = resolve_boxed_constant(thread, from, bootstrap.method_handle_index);
    if (!resolved_handle) return kThrown;
    const Rooted<> handle(thread, *resolved_handle);

    JavaNameAndType member(thread);
    if (!member.resolve(from, entry.name, entry.descriptor)) return kThrown;
    const Result<Object*> resolved_arguments = resolve_static_arguments(thread, from, bootstrap.argument_indexes);
    if (!resolved_arguments) return kThrown;
    const Rooted<> arguments(thread, *resolved_arguments);
    return upcall(thread,
                  {mirror_of(from), static_cast<int32_t>(index), handle, member.name(), member.type(), arguments},
                  extra...);
}

// Calls `upcall(appendix_box)`, which returns a MemberName and leaves the appendix in the one-element array.
template <typename Upcall>
Result<CallSite> link_with_appendix(JavaThread& thread, const Class& caller, Upcall upcall) {
    const Result<Array*> array = allocate_array(thread, *core_classes().object_array, 1);
    if (!array) return kThrown;
    const Rooted<Array> appendix_box(thread, *array);
    const Result<Object*> invoker = upcall(appendix_box);
    if (!invoker) return kThrown;
    Method* target = method_of_member_name(*invoker);
    keep_loaded(&caller, target);
    if (!initialize_class(thread, *target->holder)) return kThrown;
    Object* appendix = appendix_box->at(0);
    return CallSite{target, appendix == nullptr ? nullptr : add_group_root(group_of(&caller), appendix)};
}

Result<Object*> compute_method_handle(JavaThread& thread, Class& from, uint32_t index) {
    // Java would find these errors too, but JVMS 5.4.3.5 wants them as resolution reports them.
    const Result<HandleTarget> target = resolve_handle_target(thread, from, index);
    if (!target) return kThrown;
    const MemberRef reference = from.pool().member(from.pool().method_handle(index).member_index);
    JavaNameAndType member(thread);
    if (!member.resolve(from, reference.name, reference.descriptor)) return kThrown;
    return call<Object*>(thread, kLinkMethodHandleConstant, mirror_of(from), static_cast<int32_t>(target->kind),
                         mirror_of(*target->named), member.name(), member.type());
}

Result<Slot> as_slot(Result<Object*> object) {
    if (!object) return kThrown;
    return Slot::of(*object);
}

Result<Slot> compute_dynamic_constant(JavaThread& thread, Class& from, uint32_t index) {
    // A constant among its own arguments recurses without running Java code, and must overflow (JVMS 5.4.3.6).
    if (!check_native_stack(thread)) return kThrown;
    const Result<Object*> value = run_bootstrap_method(thread, from, index, jdk_release().link_dynamic_constant);
    if (!value || basic_type_of(from.pool().dynamic(index).descriptor) == BasicType::kReference) return as_slot(value);
    const std::optional<TypedValue> primitive = unbox(*value);
    if (!primitive) return throw_new(thread, kInternalError, "a primitive constant came back without its wrapper");
    return primitive->value;
}

}  // namespace

Result<CallSite> link_by_bootstrap_method(JavaThread& thread, Class& caller, uint32_t index) {
    return link_with_appendix(thread, caller, [&](Handle<> appendix_box) {
        return run_bootstrap_method(thread, caller, index, jdk_release().link_call_site, appendix_box);
    });
}

Result<CallSite> link_by_invoker(JavaThread& thread, Class& caller, const Method& polymorphic,
                                 std::string_view descriptor) {
    JavaNameAndType member(thread);
    if (!member.resolve(caller, polymorphic.name(), descriptor)) return kThrown;
    return link_with_appendix(thread, caller, [&](Handle<> appendix_box) {
        return call<Object*>(thread, kLinkMethod, mirror_of(caller),
                             static_cast<int32_t>(ReferenceKind::kInvokeVirtual), mirror_of(*polymorphic.holder),
                             member.name(), member.type(), appendix_box);
    });
}

Result<Slot> compute_invoke_constant(JavaThread& thread, Class& from, uint32_t index) {
    const VmAction action;
    switch (from.pool().tag(index)) {
        case ConstantTag::kMethodType:
            return as_slot(resolve_method_type(thread, from, from.pool().method_type(index)));
        case ConstantTag::kMethodHandle: return as_slot(compute_method_handle(thread, from, index));
        default: return compute_dynamic_constant(thread, from, index);
    }
}

}  // namespace jmmvm::inline runtime
