// The native methods of java.lang.invoke: the JDK's calls down into the VM.
#include <string>

#include "runtime/classes/core_classes.h"
#include "runtime/classes/linking.h"
#include "runtime/classes/resolution.h"
#include "runtime/invoke/member_name.h"
#include "runtime/invoke/member_resolution.h"
#include "runtime/invoke/signature.h"
#include "runtime/memory/allocation.h"
#include "runtime/memory/memory_access.h"
#include "runtime/natives/builtins.h"
#include "runtime/reflection/reflected_members.h"
#include "runtime/values/boxing.h"
#include "runtime/values/exceptions.h"
#include "runtime/values/strings.h"

namespace jmmvm::inline runtime {
namespace {

const KnownField<Object*> kCallSiteTarget{"java/lang/invoke/CallSite", "target"};

constexpr int32_t kPublicLookupMode = 0x20;  // Lookup.UNCONDITIONAL

// From a Method, Constructor or Field. Java takes a MemberName left empty for a signature polymorphic method.
Result<> init(JavaThread& thread, Handle<> member_name, Handle<> reflected) {
    if (reflected->klass().name == "java/lang/reflect/Field") {
        fill_member_name(member_name.get(), field_of_reflected(reflected.get()), false);
        return {};
    }
    Method& method = method_of_reflected(reflected.get());
    if (method.is_signature_polymorphic) return {};
    if (!link_class(thread, *method.holder)) return kThrown;
    fill_member_name(member_name.get(), method);
    return {};
}

// MemberName.type is a Class, a MethodType or the descriptor itself.
std::string descriptor_of(const Object* type) {
    if (&type->klass() == core_classes().mirror) return class_of_mirror(type).descriptor();
    if (&type->klass() == core_classes().string) return to_modified_utf8(type);
    return signature_of_method_type(type).descriptor();
}

Result<> resolve_member(JavaThread& thread, Handle<> member_name, Class* from) {
    const MemberFlags flags = flags_of_member_name(member_name.get());
    const Object* mirror = kMemberNameClass.get(member_name.get());
    const Object* name_object = kMemberNameName.get(member_name.get());
    const Object* type = kMemberNameType.get(member_name.get());
    if (mirror == nullptr || name_object == nullptr || type == nullptr) {
        return throw_new(thread, kIllegalArgumentException, "nothing to resolve");
    }
    Class& named = class_of_mirror(mirror);
    const std::string name = to_modified_utf8(name_object);
    const std::string descriptor = descriptor_of(type);

    if (flags.has_any(MemberFlags::kIsField)) {
        if (named.is_primitive()) return throw_new(thread, kNoSuchFieldError, "field resolution failed");
        const Result<Field*> field = resolve_field_in(thread, nullptr, named, {name, descriptor});
        if (!field) return kThrown;
        fill_member_name(member_name.get(), **field, flags.kind() >= ReferenceKind::kPutField);
        return {};
    }
    if (!named.is_primitive() && name != "<clinit>") {
        const Result<Method*> method = resolve_handle_method(thread, from, named, {name, descriptor}, flags.kind());
        if (!method) return kThrown;
        // invokeExact and its like have no code of their own: the JDK makes invokers for them.
        if (!method->is_signature_polymorphic) {
            fill_member_name(member_name.get(), **method, named, flags.kind());
            return {};
        }
    }
    return throw_new(thread, kNoSuchMethodError, "method resolution failed");
}

Result<Object*> resolve(JavaThread& thread, Handle<> member_name, Handle<> caller, int32_t lookup_mode,
                        bool is_speculative) {
    if (kMemberNameTarget.get(member_name.get()) != 0) return member_name.get();
    // The public lookup only poses as Object, and must not bind the boot loader with loader constraints.
    const bool has_caller = !caller.is_null() && lookup_mode != kPublicLookupMode;
    Class* from = has_caller ? &class_of_mirror(caller.get()) : nullptr;
    if (resolve_member(thread, member_name, from)) return member_name.get();
    if (!is_speculative || !is_pending(thread, kLinkageError)) return kThrown;
    take_pending_exception(thread);
    return nullptr;
}

int64_t field_offset(Object* member_name) { return field_of_member_name(member_name)->offset; }

Object* static_field_base(Object* member_name) { return field_of_member_name(member_name)->holder->mirror; }

// Only the JDK's assertions ask. They want {offset, class} for a field, and for a method {index, MemberName} with a
// negative index where a call takes no dispatch.
Result<Object*> member_vm_info(JavaThread& thread, Handle<> member_name) {
    const MemberFlags flags = flags_of_member_name(member_name.get());
    const bool is_field = flags.has_any(MemberFlags::kIsField);
    int64_t index = -1;
    if (is_field) {
        index = field_offset(member_name.get());
    } else if (flags.kind() == ReferenceKind::kInvokeVirtual || flags.kind() == ReferenceKind::kInvokeInterface) {
        index = std::max(method_of_member_name(member_name.get())->vtable_index, 0);
    }
    const Result<Array*> array = allocate_array(thread, *core_classes().object_array, 2);
    if (!array) return kThrown;
    const Rooted<Array> info(thread, *array);
    const Result<Object*> boxed_index = box(thread, BasicType::kLong, Slot::of(index));
    if (!boxed_index) return kThrown;
    info->put(0, *boxed_index);
    info->put(1, is_field ? kMemberNameClass.get(member_name.get()) : member_name.get());
    return info.get();
}

// Also for assertions: it lists the VM's own copies of the JDK's constants, and here that list is empty.
int32_t named_constant() { return 0; }

// Compiled code reads a call site's target at each call, so changing it is one store and there is no context to clear.
template <AccessMode kMode>
void set_call_site_target(JavaThread& thread, Object* site, Object* target) {
    HardwareMemory::store(thread, {site, kCallSiteTarget.offset()}, target, kMode);
}

const Builtins kMethodHandleNatives{
    "java/lang/invoke/MethodHandleNatives",
    {
        builtin<nothing_to_do>("registerNatives"),
        builtin<init>("init"),
        builtin<expand_member_name>("expand"),
        builtin<resolve>("resolve"),
        builtin<field_offset>("objectFieldOffset"),
        builtin<field_offset>("staticFieldOffset"),
        builtin<static_field_base>("staticFieldBase"),
        builtin<member_vm_info>("getMemberVMInfo"),
        builtin<named_constant>("getNamedCon"),
        builtin<set_call_site_target<AccessMode::kOrdered>>("setCallSiteTargetNormal"),
        builtin<set_call_site_target<AccessMode::kVolatile>>("setCallSiteTargetVolatile"),
        builtin<nothing_to_do>("clearCallSiteContext"),
    }};

// These bodies are reached only by reflection and JNI, since bytecode links each call separately.
Result<> refuse_invoke(JavaThread& thread) {
    const std::string name(thread.top_frame->method->name());
    return throw_new(thread, kUnsupportedOperationException,
                     "MethodHandle." + name + " cannot be invoked reflectively");
}

const Builtins kMethodHandle{"java/lang/invoke/MethodHandle",
                             {builtin<refuse_invoke>("invoke"), builtin<refuse_invoke>("invokeExact")}};

}  // namespace
}  // namespace jmmvm::inline runtime
