// The natives that read or write many variables. They promise no atomicity, so under a model they are plain reads and
// writes of one variable after another. `original` is the runtime's own native, which also makes the checks.
#pragma once

#include <cstdint>

#include "jmm/memory/variable.h"
#include "runtime/natives/native_method.h"
#include "runtime/values/handles.h"

namespace jmmvm::jmm {

// Whether a native that is given this object may not touch it behind the models' back. Null stands for no object.
bool is_programs_shared_data(const Object* object);

// A thread-safe class's writes are not modelled. But an array that it returns, as String.split does, may be published
// by a race like any other, so its elements are recorded as written now. Does nothing for another object or callee.
void record_fresh_array(Object* object);

// Tells a search that a native may have changed the array, which is private or the library's own.
void note_unmodelled_change(Object* array);

Result<Slot> copy_elements(JavaThread& thread, Slot* arguments, NativeFunction original);    // System.arraycopy
Result<Slot> clone_variables(JavaThread& thread, Slot* arguments, NativeFunction original);  // Object.clone

// Unsafe's copyMemory0 and copySwapMemory0, and setMemory0.
Result<Slot> copy_memory(JavaThread& thread, Slot* arguments, NativeFunction original);
Result<Slot> set_memory(JavaThread& thread, Slot* arguments, NativeFunction original);

// The getters and setters of java.lang.reflect.Array.
Result<Slot> get_element(JavaThread& thread, Slot* arguments, NativeFunction original);
Result<Slot> set_element(JavaThread& thread, Slot* arguments, NativeFunction original);

// See ModelHooks::before_reading_region.
bool read_region(Handle<Array> array, int32_t start, int32_t count, void* to);
bool write_region(Handle<Array> array, int32_t start, int32_t count, const void* from);

// A system call is about to read these bytes outside the heap, or has written them.
void model_native_bytes(uintptr_t address, size_t size, bool is_write);

}  // namespace jmmvm::jmm
