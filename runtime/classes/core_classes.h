// The classes that exist before any Java code runs.
#pragma once

#include "runtime/values/result.h"
#include "vm/classfile/descriptor.h"
#include "vm/forward.h"

namespace jmmvm::inline runtime {

struct CoreClasses {
    Class* object = nullptr;
    Class* cloneable = nullptr;
    Class* serializable = nullptr;
    Class* mirror = nullptr;  // java.lang.Class
    Class* string = nullptr;
    Class* throwable = nullptr;
    Class* thread = nullptr;
    Class* object_array = nullptr;
};

const CoreClasses& core_classes();

Class& primitive_class(BasicType type);  // void too.
Class& primitive_array_class(BasicType element_type);

// Also loads ClassLoader, Module, Reference and the wrapper classes.
Result<> load_core_classes(JavaThread& thread);

}  // namespace jmmvm::inline runtime
