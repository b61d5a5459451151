// Between the VM's methods and fields and the java.lang.reflect objects that stand for them. Such an object names its
// member by the declaring class and a `slot`, which is an index into Class::methods or Class::fields.
#pragma once

#include <string_view>

#include "runtime/values/result.h"
#include "vm/objects/class.h"

namespace jmmvm::inline runtime {

// A new Constructor for a constructor, and a new Method for any other. Loads the classes in its signature.
Result<Object*> reflect_method(JavaThread& thread, Method& method);

// A new Field. Loads the field's type.
Result<Object*> reflect_field(JavaThread& thread, Field& field);

// These two reach no safepoint.
Method& method_of_reflected(const Object* method_or_constructor);
Field& field_of_reflected(const Object* field);

// A Class[] of the parameter types in a method descriptor, as code in `from` means them.
Result<Array*> parameter_mirrors(JavaThread& thread, Class& from, std::string_view method_descriptor);

// A final field that not even reflection may change: a static one, or one of a record or a hidden class.
bool is_trusted_final(const Field& field);

bool is_record(const Class& klass);

// As the source declared them: only InnerClasses says that a nested class is private, protected or static.
int32_t modifiers_of(const Class& klass);

}  // namespace jmmvm::inline runtime
