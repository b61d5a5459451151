// Resolving constant pool entries (JVMS 5.4.3), and the linking checks that instructions add to it (JVMS 6.5).
//
// Class::resolved caches each entry's outcome: a Class*, a Field*, a Selector or a `const Slot*`. Threads may race to
// resolve an entry, and then all use the first result. A LinkageError is remembered, and a copy is thrown again.
#pragma once

#include <atomic>
#include <bit>
#include <cstdint>

#include "runtime/values/result.h"
#include "vm/bytecode/opcodes.h"
#include "vm/objects/class.h"
#include "vm/objects/slot.h"

namespace jmmvm::inline runtime {

// Null, or a Selector of 0 bits, while unresolved.
template <typename T>
T if_resolved(const Class& from, uint32_t index) {
    return std::bit_cast<T>(from.resolved[index].load(std::memory_order_acquire));
}

Result<Class*> resolve_class(JavaThread& thread, Class& from, uint32_t index);
Result<Field*> resolve_field(JavaThread& thread, Class& from, uint32_t index);
Result<Selector> resolve_method(JavaThread& thread, Class& from, uint32_t index);

// Anything that ldc loads. The slot lasts as long as the class, and is a root if it holds a reference.
Result<const Slot*> resolve_constant(JavaThread& thread, Class& from, uint32_t index);

// Resolution by name, with access checks on behalf of `from` unless that is null. For method handles too.
Result<Field*> resolve_field_in(JavaThread& thread, Class* from, Class& named, NameAndType member);
Result<Method*> resolve_method_in(JavaThread& thread, Class* from, Class& named, NameAndType member);

// All that an instruction does before it can run. For a static member or `new`, that includes initialize_class.
Result<Field*> link_field_access(JavaThread& thread, const Method& caller, Opcode opcode, uint32_t index);
Result<Class*> link_new(JavaThread& thread, Class& from, uint32_t index);

// For all invokes but invokedynamic. For invokespecial the selector holds the method to run. If the method is
// signature polymorphic, go on with link_call_site.
Result<Selector> link_invocation(JavaThread& thread, const Method& caller, Opcode opcode, uint32_t index);

}  // namespace jmmvm::inline runtime
