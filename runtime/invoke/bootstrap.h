// The general way to link a call site: ask java.lang.invoke.MethodHandleNatives, which runs the bootstrap method or
// builds an invoker, and answers with a method to call and an appendix to pass it.
#pragma once

#include <cstdint>

#include "runtime/invoke/call_sites.h"

namespace jmmvm::inline runtime {

// The index is that of the instruction's InvokeDynamic entry.
Result<CallSite> link_by_bootstrap_method(JavaThread& thread, Class& caller, uint32_t index);

// For MethodHandle.invoke and invokeExact, and the access methods of VarHandle.
Result<CallSite> link_by_invoker(JavaThread& thread, Class& caller, const Method& polymorphic,
                                 std::string_view descriptor);

}  // namespace jmmvm::inline runtime
