// Methods that C++ implements.
#pragma once

#include <cstdint>
#include <string_view>

#include "runtime/values/result.h"
#include "vm/forward.h"
#include "vm/objects/method.h"
#include "vm/objects/slot.h"

namespace jmmvm::inline runtime {

// The arguments are the locals of the method's own frame, which is the thread's top one, so they are roots.
using NativeFunction = Result<Slot> (*)(JavaThread& thread, Slot* arguments);

struct NativeMethod {
    NativeFunction function;
    // It cannot throw, block or reach a safepoint, so an engine may call it without a frame.
    bool is_leaf = false;
    uint16_t argument_slots = 0;  // How many it reads.
    std::string_view name;
    std::string_view descriptor;  // Empty if the name says enough.
};

// Every method of MethodKind::kNative has one once its class is linked. JNI may replace it at any time, except for a
// leaf. The engine takes a synchronized method's lock.
inline const NativeMethod& native_of(const Method& method) { return *method.native.load(std::memory_order_acquire); }

// Part of linking: gives each native and abstract method its function, and replaces the bytecode of those boot methods
// that the VM implements itself.
void bind_native_methods(Class& klass);

}  // namespace jmmvm::inline runtime
