// Access control (JVMS 5.4.4). Each check throws IllegalAccessError.
#pragma once

#include "runtime/values/result.h"
#include "vm/objects/class.h"

namespace jmmvm::inline runtime {

Result<> check_class_access(JavaThread& thread, const Class& from, const Class& target);
Result<> check_supertype_access(JavaThread& thread, const Class& klass, const Class& supertype);

// `named` is the class through which the member was reached.
Result<> check_field_access(JavaThread& thread, Class& from, const Class& named, const Field& field);
Result<> check_method_access(JavaThread& thread, Class& from, const Class& named, const Method& method);

// A nest host, nest member or permitted subclass. Null if it cannot be loaded: only a VirtualMachineError is thrown.
Result<Class*> resolve_related_class(JavaThread& thread, Class& from, uint32_t index);

// A class whose claim to a nest fails is its own host, so only a VirtualMachineError is thrown.
Result<Class*> nest_host_of(JavaThread& thread, Class& klass);

// The classes that reflection generates, which may access anything and are not verified.
bool is_reflection_accessor(const Class& klass);

}  // namespace jmmvm::inline runtime
