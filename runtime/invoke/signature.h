// Descriptors with their classes loaded, and the java.lang.invoke.MethodType objects that stand for them.
#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "runtime/values/result.h"
#include "vm/objects/class.h"

namespace jmmvm::inline runtime {

struct Signature {
    std::vector<Class*> parameters;
    Class* result = nullptr;

    std::string descriptor() const;
    bool operator==(const Signature&) const = default;
};

// As JVMS 5.4.3.5 resolves a method type: each class is loaded and must be accessible to `from`.
Result<Class*> resolve_type(JavaThread& thread, Class& from, std::string_view field_descriptor);
Result<Signature> resolve_signature(JavaThread& thread, Class& from, std::string_view method_descriptor);

Result<Object*> resolve_method_type(JavaThread& thread, Class& from, std::string_view method_descriptor);
Signature signature_of_method_type(const Object* method_type);

}  // namespace jmmvm::inline runtime
