// Allocating Java objects. Each of these may collect, and throws OutOfMemoryError if that does not help.
// New objects are zero but for their header.
#pragma once

#include <cstdint>
#include <span>

#include "runtime/values/handles.h"
#include "runtime/values/result.h"
#include "vm/classfile/descriptor.h"
#include "vm/forward.h"

namespace jmmvm::inline runtime {

// Checks neither that the class is concrete nor that it is initialised.
Result<Object*> allocate_instance(JavaThread& thread, Class& klass);

// These throw NegativeArraySizeException too.
Result<Array*> allocate_array(JavaThread& thread, Class& array_class, int32_t length);
Result<Array*> allocate_primitive_array(JavaThread& thread, BasicType element_type, int32_t length);
Result<Array*> allocate_array_of(JavaThread& thread, Class& component, int32_t length);
Result<Array*> allocate_multi_array(JavaThread& thread, Class& array_class, std::span<const int32_t> lengths);

// An instance of java.lang.Class of `mirrored.mirror_size` bytes, with kMirroredClassOffset filled in.
Result<Object*> allocate_mirror(JavaThread& thread, Class& mirrored);

}  // namespace jmmvm::inline runtime
