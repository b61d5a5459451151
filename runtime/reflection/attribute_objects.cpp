// Annotations and generic signatures as Java objects.
#include "runtime/reflection/attribute_objects.h"

#include "runtime/values/new_objects.h"
#include "runtime/values/strings.h"
#include "vm/classfile/attributes.h"

namespace jmmvm::inline runtime {

Result<Array*> attribute_bytes(JavaThread& thread, const Class& holder, Attributes attributes, std::string_view name) {
    const std::optional<Bytes> body = attributes.find(holder.pool(), name);
    if (!body) return nullptr;
    return new_byte_array(thread, *body);
}

Result<Object*> signature_string(JavaThread& thread, const Class& holder, Attributes attributes) {
    const std::optional<std::string_view> signature = generic_signature(holder.pool(), attributes);
    if (!signature) return nullptr;
    return new_string(thread, *signature);
}

}  // namespace jmmvm::inline runtime
