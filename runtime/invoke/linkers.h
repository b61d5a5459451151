// MethodHandle.invokeBasic and linkTo*, the two primitives on which the JDK builds all method handles. The first enters
// the code of its receiver's LambdaForm; the others enter the method named by their last argument, a MemberName.
//
// They take any arguments, and the collector must know which are references. So each gets a Method per descriptor.
#pragma once

#include <string_view>

#include "vm/objects/method.h"

namespace jmmvm::inline runtime {

// Null for the other signature polymorphic methods, such as invokeExact, which the JDK links. Reaches no safepoint.
Method* linker_for(const Method& polymorphic, std::string_view descriptor);

enum class LinkerKind : uint8_t { kInvokeBasic, kStatic, kSpecial, kVirtual, kInterface };

// For a method of MethodKind::kLinker.
LinkerKind linker_kind(const Method& linker);

// Where invokeBasic leads for this method handle.
Method* entry_of_method_handle(const Object* handle);

}  // namespace jmmvm::inline runtime
