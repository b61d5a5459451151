// Loading the classes of a descriptor, and converting to and from MethodType.
#include "runtime/invoke/signature.h"

#include "runtime/classes/access.h"
#include "runtime/classes/core_classes.h"
#include "runtime/classes/loading.h"
#include "runtime/classes/mirrors.h"
#include "runtime/frames/calls.h"
#include "runtime/memory/allocation.h"

namespace jmmvm::inline runtime {
namespace {

const KnownField<Object*> kReturnType{"java/lang/invoke/MethodType", "rtype"};
const KnownField<Array*> kParameterTypes{"java/lang/invoke/MethodType", "ptypes"};
const KnownMethod kFindMethodHandleType{"java/lang/invoke/MethodHandleNatives", "findMethodHandleType",
                                        "(Ljava/lang/Class;[Ljava/lang/Class;)Ljava/lang/invoke/MethodType;"};

}  // namespace

std::string Signature::descriptor() const {
    std::string text = "(";
    for (const Class* parameter : parameters) text += parameter->descriptor();
    return text + ")" + result->descriptor();
}

Result<Class*> resolve_type(JavaThread& thread, Class& from, std::string_view field_descriptor) {
    const Result<Class*> type = load_type(thread, from, field_descriptor);
    if (!type) return kThrown;
    const Class& element = type->bottom_class();
    if (!element.is_primitive() && !check_class_access(thread, from, element)) return kThrown;
    return type;
}

Result<Signature> resolve_signature(JavaThread& thread, Class& from, std::string_view method_descriptor) {
    Signature signature;
    for (const std::string_view parameter : parameter_descriptors(method_descriptor)) {
        const Result<Class*> type = resolve_type(thread, from, parameter);
        if (!type) return kThrown;
        signature.parameters.push_back(*type);
    }
    const Result<Class*> result = resolve_type(thread, from, return_descriptor(method_descriptor));
    if (!result) return kThrown;
    signature.result = *result;
    return signature;
}

Result<Object*> resolve_method_type(JavaThread& thread, Class& from, std::string_view method_descriptor) {
    const Result<Signature> signature = resolve_signature(thread, from, method_descriptor);
    if (!signature) return kThrown;
    const Result<Array*> array =
        allocate_array_of(thread, *core_classes().mirror, static_cast<int32_t>(signature->parameters.size()));
    if (!array) return kThrown;
    const Rooted<Array> parameters(thread, *array);
    for (int32_t i = 0; i < parameters->length(); ++i) parameters->put(i, signature->parameters[i]->mirror);
    return call<Object*>(thread, kFindMethodHandleType, mirror_of(*signature->result), parameters);
}

Signature signature_of_method_type(const Object* method_type) {
    Signature signature{{}, &class_of_mirror(kReturnType.get(method_type))};
    const Array* parameters = kParameterTypes.get(method_type);
    for (int32_t i = 0; i < parameters->length(); ++i) {
        signature.parameters.push_back(&class_of_mirror(parameters->at(i)));
    }
    return signature;
}

}  // namespace jmmvm::inline runtime
