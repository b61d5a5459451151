// Recognises the bootstrap methods whose work the VM does itself. Only the JDK may define classes in java.*, so the
// names say enough and those classes need not even be loaded.
#include "runtime/invoke/direct_links.h"

#include <array>

#include "vm/classfile/attributes.h"

namespace jmmvm::inline runtime {
namespace {

struct KnownBootstrap {
    std::string_view class_name;
    std::string_view name;
    std::string_view descriptor_tail;
    Result<Method*> (*link)(JavaThread&, const DynamicSite&);
};

constexpr std::string_view kDescriptorHead = "(Ljava/lang/invoke/MethodHandles$Lookup;Ljava/lang/String;";

constexpr std::array<KnownBootstrap, 6> kKnownBootstraps{{
    {"java/lang/invoke/LambdaMetafactory", "metafactory",
     "Ljava/lang/invoke/MethodType;Ljava/lang/invoke/MethodType;Ljava/lang/invoke/MethodHandle;"
     "Ljava/lang/invoke/MethodType;)Ljava/lang/invoke/CallSite;",
     link_lambda},
    {"java/lang/invoke/LambdaMetafactory", "altMetafactory",
     "Ljava/lang/invoke/MethodType;[Ljava/lang/Object;)Ljava/lang/invoke/CallSite;", link_lambda_with_flags},
    {"java/lang/invoke/StringConcatFactory", "makeConcatWithConstants",
     "Ljava/lang/invoke/MethodType;Ljava/lang/String;[Ljava/lang/Object;)Ljava/lang/invoke/CallSite;",
     link_concatenation},
    {"java/lang/runtime/ObjectMethods", "bootstrap",
     "Ljava/lang/invoke/TypeDescriptor;Ljava/lang/Class;Ljava/lang/String;[Ljava/lang/invoke/MethodHandle;)"
     "Ljava/lang/Object;",
     link_record_method},
    {"java/lang/runtime/SwitchBootstraps", "typeSwitch",
     "Ljava/lang/invoke/MethodType;[Ljava/lang/Object;)Ljava/lang/invoke/CallSite;", link_type_switch},
    {"java/lang/runtime/SwitchBootstraps", "enumSwitch",
     "Ljava/lang/invoke/MethodType;[Ljava/lang/Object;)Ljava/lang/invoke/CallSite;", link_enum_switch},
}};

bool matches(const KnownBootstrap& known, const MemberRef& method) {
    return method.class_name == known.class_name && method.name == known.name &&
           method.descriptor.starts_with(kDescriptorHead) &&
           method.descriptor.substr(kDescriptorHead.size()) == known.descriptor_tail;
}

}  // namespace

Result<Method*> link_dynamic_directly(JavaThread& thread, Class& caller, uint32_t index) {
    const ConstantPool& pool = caller.pool();
    const DynamicRef entry = pool.dynamic(index);
    BootstrapMethod bootstrap = bootstrap_method(*caller.file, entry.bootstrap_index);
    const MethodHandleRef handle = pool.method_handle(bootstrap.method_handle_index);
    if (handle.kind != ReferenceKind::kInvokeStatic || pool.tag(handle.member_index) != ConstantTag::kMethodref) {
        return nullptr;
    }
    for (const KnownBootstrap& known : kKnownBootstraps) {
        if (matches(known, pool.member(handle.member_index))) {
            return known.link(thread, {caller, entry.name, entry.descriptor, std::move(bootstrap.argument_indexes)});
        }
    }
    return nullptr;
}

}  // namespace jmmvm::inline runtime
