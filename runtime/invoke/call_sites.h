// What the engines need for invokedynamic and the signature polymorphic methods of MethodHandle and VarHandle.
// Once linked, each such instruction is a plain call of one method.
#pragma once

#include <atomic>
#include <cstdint>

#include "runtime/values/handles.h"
#include "runtime/values/result.h"
#include "vm/objects/class.h"
#include "vm/objects/slot.h"

namespace jmmvm::inline runtime {

// Call `target` without dispatch or class initialisation, with the instruction's arguments (the receiver too, which the
// engine checks for null) and then the appendix if there is one. It returns what the instruction does, except that
// where the instruction is void, a value may come back to be dropped.
struct CallSite {
    Method* target;
    Object* const* appendix;  // A root, or null for none.
};

inline const CallSite* linked_call_site(const Method& caller, uint32_t bci) {
    const std::atomic<const CallSite*>* sites = caller.call_sites.load(std::memory_order_acquire);
    return sites == nullptr ? nullptr : sites[bci].load(std::memory_order_acquire);
}

// Links the instruction for good. `receiver` is that of a polymorphic invokevirtual, and lets a VarHandle site
// specialise; otherwise it is null.
Result<const CallSite*> link_call_site(JavaThread& thread, Method& caller, uint32_t bci, Handle<> receiver);

// For a frame of MethodKind::kLinker: the method to enter in its place, with the same leading arguments.
Result<Method*> linker_target(JavaThread& thread, const Method& linker, Slot* arguments);

// The value of a MethodType, MethodHandle or Dynamic constant, computed anew. resolve_constant caches it.
Result<Slot> compute_invoke_constant(JavaThread& thread, Class& from, uint32_t index);

}  // namespace jmmvm::inline runtime
